-- Staff say afterwards how someone came: on this trip, with this unit, or on their own.

-- Whether the door took them for someone whom the unit had listed, with no tag to go by.
create function took_listed_record(p patients) returns boolean language sql stable as $$
    select exists (select from undo_steps s join events e using (seq)
                   where s.patient = p.id and s.before -> 'listed' = 'true' and e.type = 'patient.arrived'
                     and e.data -> 'rule' = '4')
        or (p.stamps ? 'trip' and exists (select from patients where merged_into = p.id and listed and trip = p.trip))
$$;

create function took_count(p patients) returns boolean language sql immutable as $$
    select is_placeholder(p) and p.arrived_at is not null and p.trip is not null and is_announced(p)
$$;

-- The door had wrongly taken them for one of a trip's count. That one is still expected, then, and they came
-- unannounced, which is also what an undo of their arrival now goes by.
create function with_count_given_back(i intake, p patients) returns patients language plpgsql as $$
declare
    counted intake := intake_at(i, p.last_notified_at);
    as_counted jsonb := case when p.age = 'peds' then only_members(to_jsonb(p), '{age,age_group}') else '{}' end;
    given uuid[];
begin
    counted.arrival := false;
    counted.trip := trip_by_id(p.trip);
    -- Only an emptying closes it now: it was this arrival that made it seem complete.
    counted.trip := jsonb_populate_record(counted.trip, jsonb_build_object('ended_at', (counted.trip).emptied_at));
    counted.names_trip := false;
    given := add_placeholders(counted, jsonb_build_object(p.counted_as, 1),
                              as_counted || jsonb_strip_nulls(jsonb_build_object('eta', iso(p.eta))));
    update patients set groups = p.groups, owners = p.owners where id = any (given);

    delete from undo_steps
    where seq in (select seq from undo_steps where patient = p.id)
      and (step_kind(seq) = 'merge' or (step_kind(seq) = 'arrival' and patient <> p.id));
    update undo_steps set before = null where patient = p.id and step_kind(seq) = 'arrival';
    return jsonb_populate_record(p, jsonb_build_object(
        'counted_as', null, 'notified_at', null, 'last_notified_at', null, 'eta', null, 'field_triage', null,
        'groups', '[]'::jsonb, 'owners', array[(i.caller).credential])
        || case when as_counted = '{}' then '{}' else '{"age": null, "age_group": null}' end::jsonb);
end
$$;

-- Someone with no color took a red count, for want of another. If they are then found to be green, it was not theirs.
create function is_not_the_red(old patients, p patients) returns boolean language sql immutable as $$
    select took_count(p) and p.stamps ? 'trip'
       and (old.hospital_triage is null and p.hospital_triage = 'green' and p.counted_as = 'red') is true
$$;

-- `i` with the trip that a change puts them on: the same as before if it says nothing of that, and none if it takes
-- them off.
create function with_changed_trip(i intake, old patients, p patients, args jsonb) returns intake language plpgsql as $$
declare
    call jsonb := jsonb_strip_nulls(only_members(to_jsonb(p), '{unit,unit_key,agency,field_triage,hospital_triage}'));
    e entry := new_entry(i, call, '');
begin
    if args ->> 'trip' is not null then
        i.trip := surviving_trip(as_id(args ->> 'trip'));
        i.names_trip := true;
        perform refuse('invalid', 'is not the id of a trip in this ledger', '/trip')
        where (i.trip).drill is distinct from p.drill;
    elsif args ? 'trip' or (came_on_their_own(p) and not is_own_way(old.mode)) then
        return i;
    elsif unit_number(p.unit_key) is not null and (p.trip is null or not is_same_unit(old.unit_key, p.unit_key))
          and args ? 'unit' and p.status in ('inbound', 'arrived', 'departed') then
        i.arrival := p.arrived_at is not null;
        i.trip := (with_trip(intake_at(i, coalesce(door_time(p), (i.caller).at)), call, array[e])).trip;
        if (i.trip).created_seq is null and door_time(p) >= (i.caller).at - window_longest_ride() then
            i := with_trip(i, call, array[e]);
        end if;
    else
        i.trip := trip_by_id(p.trip);
    end if;
    return i;
end
$$;

create function off_trip(p patients) returns patients language sql stable as $$
    select jsonb_populate_record(p, '{"trip": null, "unit": null, "unit_key": null, "agency": null}')
$$;

-- After the other changes of a PATCH, which made `p` of `old`.
create function change_ride(around intake, old patients, p patients, args jsonb) returns void language plpgsql as $$
declare
    i intake := with_changed_trip(around, old, p, args);
    moves boolean := (i.trip).id is distinct from p.trip;
    gives_back boolean := (moves and took_count(p)) or is_not_the_red(old, p);
    seq_before bigint := log_seq();
    loose patients := p;
    new patients;
begin
    if moves and took_listed_record(p) then
        perform refuse('wrong_state', 'They were taken for a patient whom this ambulance announced. Undo their last '
                                      'step, so that the other is expected again, and then record them anew.');
    elsif gives_back then
        loose := with_count_given_back(i, p);
    end if;
    new := case when not moves then loose when (i.trip).id is null then off_trip(loose) else on_trip(i, loose) end;
    if moves and i.names_trip and came_on_their_own(new) and not args ? 'mode' then
        new.mode := null;
    end if;
    if moves or gives_back then
        new := record_change(i.caller, 'patient.updated', p, new, '{}', '{"members": ["trip"]}');
    end if;
    if p.status = 'inbound' and ((moves and (i.trip).created_seq is null) or (p.eta is not null and args ? 'eta')) then
        perform note_call(case when moves then intake_at(i, p.last_notified_at) else i end,
                          jsonb_strip_nulls(jsonb_build_object('eta', p.eta)));
    end if;
    update trips set named = true where i.names_trip and new.arrived_at is not null and id = new.trip;
    perform settle_placeholders(i, old, new, '{}', null);
    perform settle_trip(i.caller, new.trip) where new.arrived_at is not null;
    -- One undo takes back the pairing and the trip.
    update undo_steps set before = patient_snapshot(case when gives_back then off_trip(loose) else p end)
    where i.names_trip and patient = p.id and seq > seq_before;

    new := patient_by_id(p.id);
    if (i.names_trip or gives_back) and new.arrived_at is not null and not is_announced(new)
       and exists (select from trip_patients(new.trip) where status = 'inbound' or not_aboard) then
        perform warn('not_paired', '/trip', 'still expects someone, but it can''t be told whether this is them');
        perform flag_duplicates(i, new.id, true);
    end if;
end
$$;
