-- The capacity ledger.

-- Unknown counts as yellow; gray and black take no place.
create function place_for(triage text) returns text language sql immutable as $$
    select case triage when 'unknown' then 'yellow' when 'gray' then null when 'black' then null else triage end
$$;

-- Adds a patient to the counters, or with -1 takes them off.
create function tally(p patients, sign integer) returns void language plpgsql as $$
begin
    update ledger
    set inbound = inbound + sign * (p.status = 'inbound')::integer,
        recent = recent + sign * (p.dated_at > horizon)::integer,
        since_report = since_report + sign * (p.dated_at > horizon and p.took_seq > since_seq)::integer
    where drill = p.drill and colour = p.place;
end
$$;

-- Those still in the counters who have since become 12 hours old.
create function aged_places(l ledger) returns setof patients language sql stable as $$
    select * from patients
    where drill = l.drill and place = l.colour and dated_at > l.horizon and dated_at <= now() - interval '12 hours'
$$;

create function recount(of_drill boolean, of_colour text) returns void language plpgsql as $$
declare
    edge moment := now() - interval '12 hours';
begin
    update ledger l
    set horizon = edge,
        (recent, since_report) = (select count(*), count(*) filter (where took_seq > l.since_seq) from patients
                                  where drill = of_drill and place = of_colour and dated_at > edge)
    where drill = of_drill and colour = of_colour;
end
$$;

create function capacity_document(of_drill boolean) returns jsonb language plpgsql stable as $$
declare
    s site;
    d departments;
    document jsonb;
    oldest timestamptz;
    on_preset boolean;
begin
    select * into s from site;
    select * into d from departments where drill = of_drill;
    select jsonb_object_agg(l.colour, jsonb_build_object(
               'available', case when d.status = 'closed' then 0 else greatest(0, n.offered - n.committed) end,
               'offered', n.offered, 'committed', n.committed, 'over', greatest(0, n.committed - n.offered),
               'inbound', l.inbound)),
           case when count(l.reported_at) = 3 then min(l.reported_at) end, bool_or(not fresh)
    into document, oldest, on_preset
    from ledger l,
    lateral (select coalesce(l.reported_at > now() - interval '12 hours', false) as fresh) as report,
    lateral (select case when fresh then l.offered else (s.preset ->> l.colour)::integer end as offered,
                    case when fresh then l.since_report - count(*) filter (where took_seq > l.since_seq)
                         else l.recent - count(*) end as committed
             from aged_places(l)) as n
    where l.drill = of_drill;
    return document || jsonb_build_object(
        'hospital', s.hospital, 'drill', of_drill, 'status', d.status,
        'source', case when on_preset then 'preset' else 'staff' end, 'reported_at', iso(oldest),
        'stale', coalesce(oldest < now() - s.stale_minutes * interval '1 minute', true), 'degraded', false,
        'services', d.services, 'beds', d.beds, 'note', d.note, 'seq', log_seq());
end
$$;

create function available_places(capacity jsonb) returns jsonb language sql immutable as $$
    select jsonb_build_object('red', capacity #> '{red,available}', 'yellow', capacity #> '{yellow,available}',
                              'green', capacity #> '{green,available}')
$$;

-- A merge patch of a flat object: null removes a member, or all of them.
create function patched(object jsonb, patch jsonb) returns jsonb language sql immutable as $$
    select case when patch is null then object when patch = 'null' then '{}'
                else jsonb_strip_nulls(coalesce(object, '{}') || patch) end
$$;

create function command_report_capacity(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    seen bigint := args ->> 'as_of_seq';
    report bigint;
begin
    if seen > log_seq() then
        perform refuse('invalid', 'is ahead of the log: send the seq of the capacity that you read', '/as_of_seq');
    elsif args - 'drill' - 'as_of_seq' = '{}' then
        return (200, capacity_document(of_drill));
    end if;
    -- The note is free text, and staff may well mention a patient in it.
    report := append_event(c, 'capacity.reported', of_drill, null, null, args - 'drill' - 'note',
                           only_members(args, '{note}'));
    update departments
    set status = coalesce(args ->> 'status', status),
        services = patched(services, args -> 'services'),
        beds = patched(beds, args -> 'beds'),
        note = case when args ? 'note' then args ->> 'note' else note end
    where drill = of_drill;
    update ledger
    set offered = (args ->> colour)::integer, reported_at = least(now(), c.at), report_seq = report,
        since_seq = coalesce(seen, report)
    where drill = of_drill and args ? colour;
    perform count_undone_since(of_drill, array(select jsonb_object_keys(args)), seen) where seen is not null;
    perform recount(drill, colour) from ledger where drill = of_drill and args ? colour;
    perform confirm_polls(c, of_drill);
    return (200, capacity_document(of_drill));
end
$$;

-- Those who are here now, by colour.
create function query_census(c caller, args jsonb) returns answer language sql stable as $$
    select 200, coalesce(jsonb_object_agg(triage, n), '{}') from (
        select triage, count(*) as n from patients
        where status = 'arrived' and drill = ledger_to_search(args) and arrived_at > now() - interval '24 hours'
        group by triage) as here
$$;
