-- Staff say how many they can take.

-- A reporter who was looking between a step and its undo did not see the place that the undo took back.
create function count_undone_since(of_drill boolean, colours text[], seen bigint) returns void language sql as $$
    update patients p set took_seq = e.seq from events e
    where e.seq > seen and e.type = 'patient.undone' and (e.data ->> 'retook')::boolean
      and (e.data ->> 'undid')::bigint <= seen
      and p.id = e.patient and p.drill = of_drill and p.place = any (colours) and p.took_seq <= seen
$$;

-- A patch of services or beds, less what a later one has set. Null in place of a patch removes all.
create function patch_before(patch jsonb, later jsonb, stored jsonb) returns jsonb language sql immutable as $$
    select coalesce(jsonb_object_agg(key, case when patch = 'null' then patch else value end), '{}')
    from jsonb_each(case when patch = 'null' then stored else patch end) where later <> 'null' and not later ? key
$$;

-- What is left of a replayed report after those that were received later.
create function still_standing(c caller, of_drill boolean, args jsonb) returns jsonb language plpgsql stable as $$
declare
    department jsonb := (select to_jsonb(d) from departments d where drill = of_drill);
    later jsonb;
    map text;
begin
    for later in select e.data || coalesce((select texts from event_texts where seq = e.seq), '{}') from events e
                 where type = 'capacity.reported' and drill = of_drill and came_after(c, e, e.received_ms)
                   and not e.data ? 'lapsed' order by seq
    loop
        args := args - array(select jsonb_object_keys(later - '{services,beds,as_of_seq}'::text[]));
        -- A reason and an end go with their status, and a replayed status must not drop later ones.
        args := case when later ? 'status' then args - 'reason' - 'until'
                     when args ? 'status' then args || only_members(later, '{reason,until}') else args end;
        foreach map in array '{services,beds}'::text[] loop
            continue when not (args ? map and later ? map);
            args := args || jsonb_build_object(map, patch_before(args -> map, later -> map, department -> map));
            args := case when args -> map = '{}' then args - map else args end;
        end loop;
    end loop;
    return args;
end
$$;

-- A replayed report takes the place in the log that it would have had. It answers no later poll. It counts those who
-- were recorded after it was received, and those whom another daemon's spool hid from the reporter.
create function backdate_report(c caller, l ledger, keeps_since_seq boolean) returns void language plpgsql as $$
declare
    taken bigint[];
    unknown bigint[];
begin
    select array_agg(e.seq),
           array_agg(e.seq) filter (where came_after(c, e, e.received_ms) or (e.replayed_by <> c.spool and c.seen > 0))
    into taken, unknown
    from patients p join events e on e.seq = p.took_seq
    where p.drill = l.drill and p.place = l.colour and p.took_seq > c.seen and not keeps_since_seq;
    l.since_seq := least(l.since_seq, (select min(seq) - 1 from unnest(unknown) as seq));
    update ledger
    set since_seq = l.since_seq,
        known_seqs = array(select seq from unnest(taken) as seq where seq > l.since_seq except select unnest(unknown)),
        report_seq = least(report_seq, (select min(e.seq) from polls join events e on e.seq = opened_seq
                                        where opened_seq > c.seen and came_after(c, e, e.received_ms)))
    where drill = l.drill and colour = l.colour;
end
$$;

create function command_report_capacity(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    seen bigint := args ->> 'as_of_seq';
    report bigint;
begin
    if c.spool is not null then
        args := still_standing(c, of_drill, args);
    end if;
    if seen > log_seq() then
        perform refuse('invalid', 'is ahead of the log: send the seq of the capacity that you read', '/as_of_seq');
    elsif args - 'drill' - 'as_of_seq' = '{}' then
        return (200, capacity_document(of_drill));
    end if;
    perform end_lapsed_statuses(c);
    perform change_status(c, of_drill, args) where args ?| '{status,reason,until}';
    -- The note and the reason are free text, and staff may well mention a patient in them.
    report := append_event(c, 'capacity.reported', of_drill, null, null, args - 'drill' - 'note' - 'reason',
                           only_members(args, '{note,reason}'));
    update departments
    set services = merge_patched(services, args -> 'services'),
        beds = merge_patched(beds, args -> 'beds'),
        note = case when args ? 'note' then args ->> 'note' else note end
    where drill = of_drill;
    update ledger
    set offered = (args ->> colour)::integer, reported_at = c.received, jumped = jumped_at_receipt(c),
        report_seq = report, since_seq = coalesce(seen, report), known_seqs = '{}'
    where drill = of_drill and args ? colour;
    perform backdate_report(c, l, seen is not null) from ledger l
    where c.spool is not null and drill = of_drill and args ? colour;
    perform keep_places_taken(l) from ledger l, clock
    where drill = of_drill and args ? colour and since_seq < clock.jump_seq;
    perform count_undone_since(of_drill, array(select jsonb_object_keys(args)), seen) where seen is not null;
    perform recount_places(drill, colour) from ledger where drill = of_drill and args ? colour;
    perform confirm_polls(c, of_drill);
    return (200, capacity_document(of_drill));
end
$$;

-- Those who are here now, by colour.
create function query_census(c caller, args jsonb) returns answer language sql stable as $$
    select 200, coalesce(jsonb_object_agg(triage, n), '{}') from (
        select triage, count(*) as n from patients
        where status = 'arrived' and drill = ledger_to_search(args) and arrived_at > now() - window_census()
        group by triage) as here
$$;
