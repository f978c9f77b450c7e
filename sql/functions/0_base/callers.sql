-- Who is asking.

-- A replay may come from a daemon that has yet to learn of a jump. One that is dated in the future was spooled by a
-- wrong clock, and all that is known is that it came after the last event that its daemon had seen.
create function as_replayed(c caller, who jsonb) returns caller language plpgsql stable as $$
begin
    c.spool := coalesce(who ->> 'spool', '');
    c.seen := coalesce(case when c.seen <= (select max(seq) from events) then c.seen end, 0);
    -- It may have seen events that a failover then dropped, whose numbers others now have.
    c.seen := least(c.seen, (select min((data ->> 'to')::bigint) from events
                             where type = 'log.rewound' and (data ->> 'from')::bigint >= c.seen));
    if is_future(time_of(c.steady + (select least(jumped, (who ->> 'jumped')::bigint) from clock))) then
        c.steady := coalesce((select received_ms from events where seq = c.seen),
                             (select milliseconds(now()) - jumped from clock));
    end if;
    c.received := time_of(c.steady + (select greatest(jumped, (who ->> 'jumped')::bigint) from clock));
    return c;
end
$$;

create function caller_from(who jsonb, args jsonb) returns caller language plpgsql stable as $$
declare
    present constant timestamptz := date_trunc('milliseconds', now());
    c caller;
begin
    c := ((who ->> 'id')::uuid, coalesce(who ->> 'name', 'intaked'), who ->> 'role', null, not args ? 'at',
          coalesce((who ->> 'received_at')::timestamptz, present), null, (who ->> 'seen')::bigint, null, null);
    if c.role = 'field' then
        c.bound_to := (select unit_key from credentials where id = c.credential);
    end if;
    c.steady := milliseconds(c.received) - (who ->> 'jumped')::bigint;
    if c.steady is null then
        c.steady := milliseconds(c.received) - (select jumped from clock);
    end if;
    if who ? 'spooled' then
        c := as_replayed(c, who);
    elsif c.received < present - window_request_waits() then
        c.received := present; -- the clock has just jumped
    end if;
    c.received := least(c.received, present);
    c.at := coalesce((args ->> 'at')::timestamptz, c.received);
    return c;
end
$$;

create function is_hospital(c caller) returns boolean language sql immutable as $$
    select c.role in ('staff', 'admin')
$$;

create function sees_only_own(c caller) returns boolean language sql immutable as $$
    select c.role in ('field', 'peer')
$$;
