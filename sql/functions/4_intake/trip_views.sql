-- Reading trips.

-- The others that may be this very ambulance: called in again, under another name, or with no unit at all.
create function trips_maybe_the_same(t trips) returns uuid[] language plpgsql stable as $$
declare
    alike trips[];
begin
    if t.ended_at is not null then
        return '{}';
    elsif t.unit_key is not null then
        alike := array(select o from trips_numbered(t.unit_number, t.notified_at - window_longest_ride()) o
                       where drill = t.drill and (ended_at is null or is_at_the_door(o, t.notified_at))
                         and not units_differ(unit_key, t.unit_key));
    else
        alike := array(select distinct trip_by_id(twin.trip)
                       from trip_patients(t.id) p, duplicate_flags f, lateral patient_by_id(f.other) twin
                       where f.patient = p.id and p.status = 'inbound' and not f.kept_apart
                         and flag_holds(f.reason, p, twin));
    end if;
    return array(select id from unnest(alike) where unit_number is not null and id <> all (t.apart || t.id)
                 order by created_seq);
end
$$;

create function trip_document(c caller, t trips) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', t.id, 'incident', t.incident, 'drill', t.drill, 'unit', t.unit, 'agency', t.agency,
        'state', trip_state(t),
        'eta', iso(t.eta), 'notified_at', iso(t.notified_at), 'arrived_at', iso(t.arrived_at),
        'emptied_at', case when trip_state(t) = 'empty' then iso(coalesce(t.emptied_at, t.last_arrival_at)) end,
        'overdue_at', case when t.ended_at is null then iso(trip_due_at(t)) end,
        'overdue', coalesce(t.ended_at is null and (trip_due_at(t) < now() or is_future(t.last_notified_at)), false),
        'patients', coalesce(jsonb_agg(id order by created_seq), '[]'),
        'not_aboard', coalesce(jsonb_agg(id order by created_seq) filter (where not_aboard), '[]'),
        'unannounced', coalesce(jsonb_agg(id order by created_seq) filter (
            where arrived_at is not null and counted_as is null and not is_announced(p)), '[]'),
        'may_be_same_as', case when sees_only_own(c) then '{}' else trips_maybe_the_same(t) end)
    from trip_patients(t.id) p where is_own_patient(c, p)
$$;

create function is_own_trip(c caller, t trips) returns boolean language sql stable as $$
    select exists (select from trip_patients(t.id) p where is_own_patient(c, p))
$$;

create function trip_or_refuse(c caller, of_id text, pointer text default null) returns trips
language plpgsql stable as $$
declare
    t trips := surviving_trip(as_id(of_id));
begin
    if t.id is null and pointer is not null then
        perform refuse('invalid', 'is not the id of a trip', pointer);
    elsif t.id is null or (sees_only_own(c) and not is_own_trip(c, t)) then
        perform refuse('not_found', 'No trip of yours has this id. List the trips to find it.');
    end if;
    return t;
end
$$;

create function trip_answer(c caller, of_id uuid) returns answer language sql stable as $$
    select 200, trip_document(c, surviving_trip(of_id))
$$;

create function query_trip(c caller, args jsonb) returns answer language sql stable as $$
    select 200, trip_document(c, trip_or_refuse(c, args ->> 'id'))
$$;

-- With no incident: the recent ones, and all that still have someone on the way or not aboard. The newest come first.
create function query_trips(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_incidents uuid[] := incidents_to_search(args);
    of_drill boolean := ledger_to_search(args);
    of_states text[] := texts_of(args -> 'state');
    unanswered uuid[] := array(select trip from patients where not_aboard and drill = of_drill);
    before_seq bigint := args ->> 'cursor';
    page_size integer := coalesce((args ->> 'limit')::integer, 1000);
    page trips[] := array(
        select t from trips t
        where drill = of_drill and merged_into is null and is_own_trip(c, t)
          and ((of_incidents is not null and incident = any (of_incidents))
               or (of_incidents is null
                   and (dated_at > now() - window_recent_trips() or ended_at is null or id = any (unanswered))))
          and (of_states is null or trip_state(t) = any (of_states))
          and (before_seq is null or created_seq < before_seq)
        order by created_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'trips', to_jsonb(array(select trip_document(c, t) from unnest(page[:page_size]) t)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size), 'seq', log_seq()));
end
$$;

-- The units that have come lately, each once under its fullest spelling, the latest first.
create function query_units(c caller, args jsonb) returns answer language sql stable as $$
    with spellings as (
        select unit_key, min(unit) as unit, max(created_seq) as last_seq from trips
        where unit_number is not null and merged_into is null and dated_at > now() - window_known_units()
        group by unit_key),
    fullest as (select fullest_units(array_agg(unit_key)) as keys from spellings)
    select 200, jsonb_build_object('units', to_jsonb(array(
        select min(unit) filter (where unit_key = keys ->> unit_key) from spellings, fullest
        group by keys ->> unit_key order by max(last_seq) desc limit 100)))
$$;
