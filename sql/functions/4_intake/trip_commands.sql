-- What staff do to a trip as a whole.

create function command_empty_trip(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t trips := trip_or_refuse(c, args ->> 'id');
begin
    if trip_state(t) = 'cancelled' then
        perform refuse('wrong_state', 'This trip is cancelled. If it came after all, record the arrivals.');
    end if;
    perform end_trip(c, t, true) where t.emptied_at is null;
    perform turn_away(c, jsonb_build_object('id', id), 'cancelled') from trip_patients(t.id) p
    where not_aboard and is_mere_green(p);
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
    standing jsonb := ride;
    p patients;
begin
    if was_changed_since(c, t, 'eta') or (c.spool is not null and t.eta is not null and predates(c, t.last_notified_at))
    then
        standing := standing - 'eta';
    end if;
    if was_changed_since(c, t, 'unit') then
        standing := standing - 'unit' - 'unit_key';
    end if;
    if standing <> '{}' then
        t := jsonb_populate_record(t, standing);
        update trips set (eta, unit, unit_key, unit_number, dated_at)
                       = (t.eta, t.unit, t.unit_key, unit_number(t.unit_key), greatest(dated_at, t.eta))
        where id = t.id;
        perform log_trip(c, 'updated', t, only_members(standing, '{eta}'));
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
