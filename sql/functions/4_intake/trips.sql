-- Reading trips, and what staff do to one as a whole.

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
        'overdue', coalesce(t.ended_at is null and trip_due_at(t) < now(), false),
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

create function command_empty_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_or_refuse(c, args ->> 'id');
begin
    if trip_state(t) = 'cancelled' then
        perform refuse('wrong_state', 'This trip is cancelled. If it came after all, record the arrivals.');
    end if;
    perform end_trip(c, t, true) where t.emptied_at is null;
    return trip_answer(c, t.id);
end
$$;

create function command_cancel_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_or_refuse(c, args ->> 'id');
begin
    if trip_state(t) <> 'inbound' then
        perform refuse('wrong_state',
                       format('Only an inbound trip can be cancelled, and this one is %s.', trip_state(t)));
    end if;
    perform end_trip(c, t, false);
    return trip_answer(c, t.id);
end
$$;

-- The same as changing each of its patients who are on the way.
create function command_change_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_or_refuse(c, args ->> 'id');
    ride jsonb := only_members(args, '{eta,unit,unit_key}');
    p patients;
begin
    if ride <> '{}' then
        t := jsonb_populate_record(t, ride);
        update trips set (eta, unit, unit_key, unit_number, dated_at)
                       = (t.eta, t.unit, t.unit_key, unit_number(t.unit_key), greatest(dated_at, t.eta))
        where id = t.id;
        perform log_trip(c, 'updated', t, only_members(args, '{eta}'));
    end if;
    for p in select * from trip_patients(t.id) order by created_seq loop
        p := change_details(c, p, case when p.status = 'inbound' then ride else ride - 'eta' end);
        if args ? 'acknowledged' and (p.status = 'inbound' or p.not_aboard) then
            perform acknowledge_patient(c, p, (args ->> 'acknowledged')::boolean);
        end if;
    end loop;
    return trip_answer(c, t.id);
end
$$;

create function other_trip_or_refuse(c caller, t trips, args jsonb, member text) returns trips
language plpgsql stable as $$
declare
    other trips := trip_or_refuse(c, args ->> member, '/' || member);
begin
    if other.id = t.id then
        perform refuse('wrong_state', 'These are one and the same trip. Name another.');
    elsif other.drill <> t.drill then
        perform refuse('wrong_state', 'One of these is a drill''s trip and the other is real. They can''t be one.');
    end if;
    return other;
end
$$;

-- Two calls counted the same people. So each placeholder of one side goes into someone of its color on the other.
create function merge_counted_twice(i intake, placeholders uuid[], others uuid[], step bigint) returns void
language plpgsql as $$
declare
    p patients;
    spare patients;
begin
    for p in select * from patients o
    where id = any (others) and is_of_load(i, o) order by listed desc, created_seq loop
        continue when exists (select from undo_steps where seq = step and after ->> 'merged_into' = p.id::text);
        spare := choose_placeholder(array(
            select o from patients o
            where id = any (placeholders) and is_placeholder(o) and untagged and (status = 'inbound' or not_aboard)
              and not exists (select from undo_steps where seq = step and after ->> 'merged_into' = o.id::text)),
            load_colour(p), p.sex, p.age_group);
        perform merge_records(i.caller, spare, p, step) where spare.id is not null;
    end loop;
end
$$;

create function command_join_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    loser trips := trip_or_refuse(c, args ->> 'id');
    survivor trips := other_trip_or_refuse(c, loser, args, 'into');
    i intake := intake_for(c, false, survivor.drill, survivor.incident);
    moved uuid[] := array(select id from trip_patients(loser.id) order by created_seq);
    stayed uuid[] := array(select id from trip_patients(survivor.id));
    joining bigint := log_trip(c, 'joined', loser, jsonb_build_object('into', survivor.id));
    p patients;
begin
    i.trip := survivor;
    for p in select * from patients where id = any (moved) order by created_seq loop
        perform remember_step(joining, p, record_change(
            c, 'patient.updated', p, jsonb_populate_record(p, jsonb_build_object('trip', survivor.id)), '{}',
            '{"members": ["trip"]}'));
    end loop;
    perform merge_counted_twice(i, moved, stayed, joining), merge_counted_twice(i, stayed, moved, joining);
    update trips set merged_into = survivor.id, step = joining where id = loser.id;
    if loser.last_notified_at is not null then
        perform note_call(intake_at(i, loser.last_notified_at),
                          jsonb_strip_nulls(only_members(to_jsonb(loser), '{eta,unit,unit_key,agency}')));
    end if;
    return trip_answer(c, survivor.id);
end
$$;

-- With `from`, these are two ambulances. Without, nobody on this one is anyone whom they are flagged with.
-- Taking it back leaves alone the pairs that were answered for one by one.
create function command_keep_trip_apart(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_or_refuse(c, args ->> 'id');
    other_trip trips := case when args ? 'from' then other_trip_or_refuse(c, t, args, 'from') end;
    are_apart boolean := coalesce((args ->> 'apart')::boolean, true);
    pair record;
begin
    update trips set apart = array_except(apart, array[t.id, other_trip.id])
                             || case when are_apart then array_remove(array[t.id, other_trip.id], id) end
    where id in (t.id, other_trip.id) and other_trip.id is not null;
    perform log_trip(c, 'kept_apart', t, jsonb_build_object('from', other_trip.id, 'apart', are_apart));
    for pair in select distinct least(p.id, o.id) as one, greatest(p.id, o.id) as another
                from trip_patients(t.id) p join duplicate_flags f on f.patient = p.id, lateral patient_by_id(f.other) o
                where f.kept_apart <> are_apart and flag_holds(f.reason, p, o)
                  and (other_trip.id is null or o.trip = other_trip.id)
                  and (are_apart or (select data ? 'by_trip' from events
                                     where patient = p.id and type = 'patient.kept_apart'
                                       and data ->> 'from' = o.id::text order by seq desc limit 1))
    loop
        perform set_apart(c, patient_by_id(pair.one), patient_by_id(pair.another), are_apart, '{"by_trip": true}');
    end loop;
    return trip_answer(c, t.id);
end
$$;

-- Takes back a join, by the id of the trip that was joined to another; or else an emptying or a cancellation. Those
-- whom staff have answered for since stay as they are.
create function command_undo_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_by_id(as_id(args ->> 'id'));
    p patients;
begin
    perform trip_or_refuse(c, args ->> 'id');
    if t.step is null then
        perform refuse('nothing_to_undo', 'This trip has no emptying, cancellation or join to take back.');
    end if;
    perform log_trip(c, 'undone', t, jsonb_build_object('undid', t.step));
    if t.merged_into is not null then
        perform undo_whole_step(c, t.step);
    end if;
    for p in select * from trip_patients(t.id) o
             where (select data ->> 'with_trip' from events where seq = last_step(o.id)) = t.step::text
             order by created_seq
    loop
        perform undo_whole_step(c, last_step(p.id));
    end loop;
    update trips set emptied_at = case when t.merged_into is not null then emptied_at end, step = null where id = t.id;
    return trip_answer(c, t.id);
end
$$;
