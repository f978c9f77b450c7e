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

create function is_fresh(l ledger) returns boolean language sql stable as $$
    select coalesce(l.reported_at > now() - interval '12 hours', false)
$$;

create function places_document(l ledger, preset jsonb, closed boolean, any_aged boolean) returns jsonb
language plpgsql stable as $$
declare
    offered integer := case when is_fresh(l) then l.offered else (preset ->> l.colour)::integer end;
    committed integer := case when is_fresh(l) then l.since_report else l.recent end;
begin
    if any_aged then
        committed := committed - (select count(*) from aged_places(l) where not is_fresh(l) or took_seq > l.since_seq);
    end if;
    return jsonb_build_object('available', case when closed then 0 else greatest(0, offered - committed) end,
                              'offered', offered, 'committed', committed, 'over', greatest(0, committed - offered),
                              'inbound', l.inbound);
end
$$;

-- Every answer about a patient carries one, so it reads all that it needs in a single statement.
create function capacity_document(of_drill boolean) returns jsonb language plpgsql stable as $$
declare
    r record;
    places jsonb := '{}';
    oldest timestamptz := 'infinity';
    on_preset boolean := false;
begin
    for r in select l, exists (select from aged_places(l)) as any_aged, (select s from site s),
                    (select d from departments d where drill = of_drill)
             from ledger l where drill = of_drill
    loop
        places := places || jsonb_build_object(
            (r.l).colour, places_document(r.l, (r.s).preset, (r.d).status = 'closed', r.any_aged));
        oldest := least(oldest, coalesce((r.l).reported_at, '-infinity'));
        on_preset := on_preset or not is_fresh(r.l);
    end loop;
    return places || jsonb_build_object(
        'hospital', (r.s).hospital, 'drill', of_drill, 'status', (r.d).status,
        'source', case when on_preset then 'preset' else 'staff' end, 'reported_at', iso(nullif(oldest, '-infinity')),
        'stale', oldest < now() - (r.s).stale_minutes * interval '1 minute', 'degraded', false,
        'services', (r.d).services, 'beds', (r.d).beds, 'note', (r.d).note, 'seq', log_seq());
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
