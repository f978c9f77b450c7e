-- Staff say afterwards how someone came: on this trip, with this unit, or on their own.

-- The door had taken them for one of a trip's count. That one is still expected, then.
create function with_count_given_back(i intake, p patients) returns patients language plpgsql as $$
declare
    counted intake := intake_at(i, p.last_notified_at);
    given uuid[];
begin
    if not is_placeholder(p) or p.arrived_at is null or p.trip is null or not is_announced(p) then
        return p;
    end if;
    counted.arrival := false;
    counted.trip := trip_by_id(p.trip);
    -- Only an emptying closes it now: it was this arrival that made it seem complete.
    counted.trip := jsonb_populate_record(counted.trip, jsonb_build_object('ended_at', (counted.trip).emptied_at));
    counted.names_trip := false;
    given := add_placeholders(counted, jsonb_build_object(p.counted_as, 1),
                              jsonb_strip_nulls(jsonb_build_object('eta', iso(p.eta))));
    update patients set groups = p.groups, owners = p.owners where id = any (given);
    return jsonb_populate_record(p, jsonb_build_object(
        'counted_as', null, 'notified_at', null, 'last_notified_at', null, 'eta', null, 'groups', '[]'::jsonb,
        'owners', array[(i.caller).credential],
        'field_triage', case when p.hospital_triage is null and not p.untagged then null else p.field_triage end));
end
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
    seq_before bigint := log_seq();
    new patients := p;
begin
    if (i.trip).id is distinct from p.trip then
        new := with_count_given_back(i, p);
        new := case when (i.trip).id is null then off_trip(new) else on_trip(i, new) end;
        if i.names_trip and came_on_their_own(new) and not args ? 'mode' then
            new.mode := null;
        end if;
        new := record_change(i.caller, 'patient.updated', p, new, '{}', '{"members": ["trip"]}');
        perform note_call(intake_at(i, p.last_notified_at), jsonb_strip_nulls(jsonb_build_object('eta', p.eta)))
        where p.status = 'inbound' and (i.trip).created_seq is null;
    end if;
    update trips set named = true where i.names_trip and new.arrived_at is not null and id = new.trip;
    perform settle_placeholders(i, old, new, '{}', null);
    perform settle_trip(i.caller, new.trip) where new.arrived_at is not null;
    -- One undo takes back the pairing and the trip.
    update undo_steps set before = patient_snapshot(p) where i.names_trip and patient = p.id and seq > seq_before;

    new := patient_by_id(p.id);
    if i.names_trip and new.arrived_at is not null and not is_announced(new) and (trip_by_id(new.trip)).ended_at is null
    then
        perform warn('not_paired', '/trip', 'still expects someone, but it can''t be told whether this is them');
        perform flag_duplicates(i, new.id, true);
    end if;
end
$$;
