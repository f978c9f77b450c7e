-- Moves, admissions and departures from registration, and their cancellations. Each function gives the message back,
-- with what it established.

create function with_topic(m registration_messages, topic text) returns registration_messages
language plpgsql immutable as $$
begin
    m.topics := array_union(m.topics, array[topic]);
    return m;
end
$$;

-- Of a message that records a departure. A move does so only if it is an inpatient's.
create function is_admission(m registration_messages) returns boolean language sql immutable as $$
    select adt_kind(m) in ('admit', 'move')
$$;

-- The listed room that PV1-3 names, with or without its unit and its bed; or else all three.
create function adt_location(m registration_messages) returns text language sql stable as $$
    select coalesce(
        (select name from unnest(array[concat(unit, room, bed), concat(room, bed), unit || room, room])
                          with ordinality as t (spelling, n)
         join locations on location_key(name) = location_key(spelling) order by n, position limit 1),
        nullif(concat_ws(' ', unit, room, nullif(bed, room)), ''))
    from jsonb_to_record(m.said -> 'location') as parts (unit text, room text, bed text)
$$;

-- `always` is for a move. Any other message only fills a blank, and only with a room.
create function take_adt_location(c caller, m registration_messages, p patients, fit text, always boolean)
returns registration_messages language plpgsql as $$
declare
    location text := adt_location(m);
    last registration_messages := last_adt_on(p, 'location');
begin
    if not m.said ? 'location' or p.status not in ('inbound', 'arrived', 'departed')
       or (p.status = 'departed' and (p.outcome = 'admitted' and m.said ->> 'class' = 'inpatient') is not true)
       or (not always and (fit <> 'ours' or p.stamps ? 'location' or not m.said -> 'location' ? 'room'))
       or is_adt_outdated(m, p, 'location') or is_adt_backdated(m, p, 'location') then
        return m;
    elsif p.status = 'departed' and location is distinct from p.destination then
        perform require_this_visit(m, fit);
        perform record_change(c, 'patient.updated', p,
                              jsonb_populate_record(p, jsonb_build_object('destination', location)),
                              jsonb_build_object('to', location), '{"members": ["destination"]}');
        -- So that an undo of the departure still takes it away.
        update undo_steps set after = after || jsonb_build_object('destination', location)
        where patient = p.id and step_kind(seq) = 'departure' and after ->> 'outcome' = 'admitted';
    elsif p.status <> 'departed' and location is distinct from p.location then
        if not m.accepted and is_dated_before(m.happened_at, stamp_time(p, 'location'))
           and (last.id is null or p.location is distinct from adt_location(last)) then
            return m; -- staff have moved them since
        end if;
        perform require_this_visit(m, fit);
        c.at := greatest(p.first_at, least(m.happened_at, m.received_at));
        perform change_details(c, p, jsonb_build_object('location', location));
    end if;
    return case when fit = 'ours' then with_topic(m, 'location') else m end;
end
$$;

create function undo_departure(c caller, m registration_messages, p patients) returns patients language plpgsql as $$
begin
    if step_kind(last_step(p.id)) is distinct from 'departure' then
        perform adt_doubt(m, 'merged_since');
        perform refuse('wrong_state', 'This record was merged after the departure. Undo the merge first.');
    end if;
    perform command_undo(c, jsonb_build_object('id', p.id));
    return patient_by_id(p.id);
end
$$;

-- An admission on the visit's own number often repeats the time at which they came.
create function adt_departure_time(m registration_messages, p patients, outcome text) returns timestamptz
language sql stable as $$
    select greatest(door_time(p), least(m.received_at, case
        when outcome <> 'admitted' or m.said ->> 'class' is distinct from 'inpatient' and adt_kind(m) <> 'admit'
        then least(coalesce(m.ended_at, m.happened_at), case when m.happened_at is not null then m.recorded_at end)
        when m.began_at > door_time(p) + window_registration_lag() then least(m.began_at, m.happened_at)
        else m.happened_at end))
$$;

-- The outcome is the emergency department's. So the end of a stay on a ward says that they were admitted, and changes
-- nothing for someone who is recorded so.
create function take_adt_departure(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    admits boolean := is_admission(m);
    outcome text := case when not admits and m.said ->> 'outcome' = 'died' then 'died'
                         when admits or m.said ->> 'class' = 'inpatient' then 'admitted' else m.said ->> 'outcome' end;
    last registration_messages := last_adt_on(p, 'status');
    destination text := case when admits then adt_location(m)
                             when m.said ->> 'class' is distinct from 'inpatient' then m.said ->> 'to' end;
    left_at timestamptz;
begin
    if is_adt_outdated(m, p, 'status') or (not admits and m.said ? 'stays')
       or (last.said = m.said and last.recorded_at = m.recorded_at and not m.accepted) then
        return m;
    elsif p.status = 'departed' and (outcome is null or outcome = p.outcome
                                     or (outcome = 'admitted' and p.outcome = 'died')
                                     or (outcome <> 'died' and is_admission(departing_adt(p)))) then
        return case when fit = 'ours' and adt_kind(m) in ('admit', 'discharge') then with_topic(m, 'status') else m end;
    end if;
    perform require_this_visit(m, fit);
    perform adt_doubt(m, 'class') where admits and m.said ->> 'class' <> 'inpatient';
    left_at := coalesce(case when p.outcome is null then p.departed_at end, adt_departure_time(m, p, outcome));
    if p.status = 'departed' then
        perform adt_doubt(m, 'other_outcome') where p.outcome is not null;
        destination := coalesce(destination, case when p.outcome is null then p.destination end);
        p := undo_departure(c, m, p);
    elsif p.status <> 'arrived' then
        perform adt_doubt(m, 'not_arrived');
        perform refuse('wrong_state', 'This patient has not arrived. Record the arrival first.');
    end if;
    c.at := left_at;
    perform command_depart(c, jsonb_strip_nulls(jsonb_build_object('id', p.id, 'outcome', outcome, 'to', destination)));
    m.step := last_step(p.id);
    m.reason := case when outcome is null and m.said ? 'disposition' then 'unknown_disposition' else m.reason end;
    return case when admits then with_topic(with_topic(m, 'status'), 'location') else with_topic(m, 'status') end;
end
$$;

-- A13 takes back a discharge, and A07 an admission. Neither takes back the other.
create function take_adt_return(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    recorded_by registration_messages := departing_adt(p);
    of_admission boolean := adt_kind(m) <> 'cancel_discharge';
    class text := m.said ->> 'class';
begin
    if is_adt_outdated(m, p, 'status') then
        return m;
    elsif p.status = 'departed' and (case
        when of_admission then p.outcome = 'admitted'
        else (p.outcome = 'admitted' and (class = 'inpatient' or is_admission(recorded_by))) is not true end)
    then
        if recorded_by.id is null and not m.accepted and is_dated_before(m.happened_at, p.departed_at) then
            return m;
        end if;
        perform require_this_visit(m, fit);
        perform adt_doubt(m, case when of_admission and class <> 'emergency' then 'class'
                                  when recorded_by.id is null and (p.outcome in ('admitted', 'died')
                                                                   or class = 'inpatient')
                                  then 'departed' end);
        p := undo_departure(c, m, p);
        -- They are no longer dead, but had left for a ward.
        if not of_admission and class = 'inpatient' then
            perform command_depart(c, jsonb_build_object('id', p.id, 'outcome', 'admitted'));
            m.step := last_step(p.id);
        end if;
    end if;
    return case when fit = 'ours' then with_topic(m, 'status') else m end;
end
$$;

-- With nothing left of the registration that tied a person to this tag, what it said of them goes.
create function withdraw_registration(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    new patients := without_adt_identity(p);
    ids uuid[] := array(select id from adt_history(p) h where retired_mrns is null or adt_kind(h) <> 'cancel');
begin
    if new.mrn_key = any (adt_mrn_keys(m)) or exists (select from adt_history(p) where of_this_visit) then
        return m;
    end if;
    perform require_this_visit(m, fit) where names_and_mrns(new) <> names_and_mrns(p);
    perform save_identity(c, p, new);
    update registration_messages set state = 'cancelled' where id = any (ids);
    m.retired_mrns := adt_mrn_keys(m) || array_except(mrn_keys_of(p), mrn_keys_of(new));
    return m;
end
$$;

-- A11 cancels the admission, if there is one, and otherwise the registration. The person is here either way.
create function take_adt_cancellation(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    departure registration_messages := departing_adt(p);
    visit registration_messages[] := array(select h from adt_history(p) h
                                           where is_same_visit(m.said, h.said) is not false);
    numbered boolean := exists (select from unnest(visit) h where is_same_visit(m.said, h.said));
    cancelled uuid[] := array(select id from unnest(visit));
    of_admission boolean := is_admission(departure) and departure.id = any (cancelled);
begin
    fit := case when numbered then 'ours' else fit end;
    if fit in ('other', 'earlier') or (not m.accepted and exists (
           select from unnest(visit) h where adt_kind(h) in ('register', 'admit') and recorded_at > m.recorded_at)) then
        return m;
    elsif departure.id = any (cancelled) or (p.outcome = 'admitted' and m.said ->> 'class' = 'inpatient') then
        perform require_this_visit(m, fit);
        perform adt_doubt(m, 'departed') where of_admission is not true;
        p := undo_departure(c, m, p);
    end if;
    if of_admission or m.said ->> 'class' = 'inpatient' then
        cancelled := array(select id from unnest(visit)
                           where number >= departure.number or said ->> 'class' = 'inpatient');
    end if;
    if fit = 'ours' then
        update registration_messages set of_this_visit = false where id = any (cancelled);
        m := case when of_admission or m.said ->> 'class' = 'inpatient' then with_topic(m, 'status') else m end;
    end if;
    if cancelled = '{}' and exists (select from adt_history(p)) then
        return m;
    end if;
    perform require_this_visit(m, fit) where exists (select from unnest(visit) where of_this_visit);
    return withdraw_registration(c, m, p, fit);
end
$$;
