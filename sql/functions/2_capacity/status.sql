-- The department's status, with its reason and its end. An advisory or a diversion ends by itself; closed never does.

-- A steady time (see clock.sql), so that a diversion keeps its length when the clock jumps. Null if it has no end.
create function status_ends_ms(d departments) returns bigint language sql stable as $$
    select case when d.status in ('advisory', 'divert') then milliseconds(d.until) - d.until_jumped end
$$;

create function status_document(d departments, jumped bigint) returns jsonb language sql stable as $$
    select case when d.lapsed then '{"status": "open", "reason": null, "until": null}'
                else jsonb_build_object('status', d.status, 'reason', d.reason,
                                        'until', iso(d.until + span_of(jumped - d.until_jumped))) end
$$;

-- It goes by the daemon's steady time: the database's own clock may just have jumped, with nobody the wiser yet.
create function end_lapsed_statuses(c caller) returns void language plpgsql as $$
declare
    d departments;
    ended timestamptz;
begin
    for d in update departments due set lapsed = true where not lapsed and status_ends_ms(due) <= c.steady returning *
    loop
        ended := least(now(), time_of(status_ends_ms(d) + (select jumped from clock)));
        perform append_event(caller_from('{}', jsonb_build_object('at', ended)), 'capacity.reported', d.drill, null,
                             null, jsonb_build_object('status', 'open', 'lapsed', d.status));
    end loop;
end
$$;

-- Takes a report's `status`, `reason` and `until`. A replay from before a lapse finds things as they were then.
create function change_status(c caller, of_drill boolean, args jsonb) returns void language plpgsql as $$
declare
    d departments := (select d from departments d where drill = of_drill);
begin
    if d.lapsed and (c.spool is null or status_ends_ms(d) <= c.steady) then
        d := jsonb_populate_record(d, status_document(d, null) || '{"lapsed": false}');
    end if;
    if args ->> 'status' <> d.status then
        d := jsonb_populate_record(d, '{"reason": null, "until": null, "lapsed": false}');
    end if;
    d := jsonb_populate_record(d, only_members(args, '{status,reason,until}'));
    if args ? 'until' then
        d.until_jumped := jumped_at_receipt(c);
        d.lapsed := false;
    end if;
    -- A replay was promised, and must not lose its numbers over this.
    if c.spool is null and args ->> 'until' is not null then
        if d.status = 'open' then
            perform refuse('invalid', 'needs a status of advisory, divert or closed; the hospital is open', '/until');
        elsif status_ends_ms(d) <= c.steady then
            perform refuse('invalid', 'must be in the future; to end it now, send the status open', '/until');
        end if;
    end if;
    update departments
    set (status, reason, until, until_jumped, lapsed)
        = (d.status, d.reason, case when d.status <> 'open' then d.until end, d.until_jumped, d.lapsed)
    where drill = of_drill;
end
$$;
