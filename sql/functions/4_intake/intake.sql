-- Notifications and arrivals. Neither is ever refused for a detail: what can't be used goes into `unread`.

create function with_unread(members jsonb, name text, value jsonb) returns jsonb language sql immutable as $$
    select members || jsonb_build_object(
        'unread', coalesce(members -> 'unread', '{}') || jsonb_build_object(name, value))
$$;

-- Takes out an incident id that nothing has, and a `drill` that contradicts one.
create function with_usable_incident(args jsonb) returns jsonb language plpgsql as $$
declare
    i incidents;
    name text;
begin
    if as_id(args ->> 'incident') is null then
        return args;
    end if;
    i := surviving_incident(as_id(args ->> 'incident'));
    name := case when i.id is null then 'incident' when i.drill <> (args ->> 'drill')::boolean then 'drill' end;
    if name is null then
        return args;
    end if;
    perform warn('unread', '/' || name, case name when 'incident' then 'is not the id of an incident; kept as unread'
                              else 'contradicts the incident, whose id decides; kept as unread' end);
    return jsonb_set(args - name, '{shared}', with_unread(args -> 'shared', name, args -> name));
end
$$;

-- With neither `drill` nor `incident`, a request that is only about a drill's patients, by id, is in that drill.
create function open_intake(c caller, arrival boolean, args jsonb) returns intake language plpgsql as $$
declare
    named incidents := incident_named(c, args);
    of_drill boolean := coalesce(named.drill, (args ->> 'drill')::boolean);
begin
    if of_drill is null and args #> '{patients,0}' ? 'patient' then
        select bool_and(coalesce((patient_by_id(as_id(entry ->> 'patient'))).drill, false)) into of_drill
        from jsonb_array_elements(args -> 'patients') as entry;
    end if;
    return intake_for(c, arrival, coalesce(of_drill, false), named.id);
end
$$;

-- Each listed patient, together with what the request says of all of them.
create function entries_of(i intake, args jsonb) returns entry[] language plpgsql as $$
declare
    entries entry[] := '{}';
    said jsonb;
    pointer text;
begin
    for n in 0 .. jsonb_array_length(args -> 'patients') - 1 loop
        said := args -> 'patients' -> n;
        pointer := case when i.arrival then '' else '/patients/' || n end;
        if said ? 'unread' and args -> 'shared' ? 'unread' then
            said := jsonb_set(said, '{unread}', (args #> '{shared,unread}') || (said -> 'unread'));
        end if;
        said := (args -> 'shared') || said;
        if said ? 'patient' and (patient_by_id(as_id(said ->> 'patient'))).drill is distinct from i.drill then
            perform warn('unread', pointer || '/patient', 'is not the id of a patient in this ledger; kept as unread');
            said := with_unread(said - 'patient', 'patient', said -> 'patient');
        end if;
        entries := entries || new_entry(i, said, pointer);
    end loop;
    return with_twins(entries);
end
$$;

-- Writes those that are not written yet; with `only_matched`, only those that have a record.
create function record_entries(i intake, entries entry[], only_matched boolean) returns entry[] language plpgsql as $$
declare
    taken uuid[] := records_of(entries);
begin
    for n in 1 .. cardinality(entries) loop
        continue when entries[n].written or (only_matched and entries[n].record is null);
        entries[n] := record_entry(i, with_record_of_twin(entries[n], entries), taken);
        taken := taken || entries[n].record;
    end loop;
    return entries;
end
$$;

-- Returns the record of each listed patient, in order, and then with `counts` the rest of the load.
create function take_in(i intake, args jsonb) returns uuid[] language plpgsql as $$
declare
    entries entry[] := entries_of(i, args);
    unit text := entries[1].said ->> 'unit_key';
    e entry;
    records uuid[];
    counted uuid[] := '{}';
    placeholders uuid[] := '{}';
begin
    entries := match_entries(i, entries, load_to_match(i, unit));
    if is_partly_matched(entries) then
        entries := record_entries(i, entries, only_matched => true);
        entries := match_entries(i, entries, load_to_match(i, unit), '{unit_load}');
    end if;
    entries := record_entries(i, entries, only_matched => false);
    records := records_of(entries);
    if args ? 'counts' then
        select * into counted, placeholders from top_up(i, args -> 'counts', args -> 'shared', records);
    end if;

    perform mark_as_different(records || placeholders);
    foreach e in array entries loop
        if flag_entry(i, e) then
            perform warn_of_duplicates(e.pointer);
        end if;
    end loop;
    if placeholders <> '{}' and not is_additional(args -> 'shared') then
        perform warn_of_duplicates('/counts') from unnest(placeholders) as id
        having bool_or(flag_duplicates(i, id, false));
    end if;

    records := records || counted;
    -- Too large to keep with each of them.
    if args ? 'unread_once' then
        update patients set unread = (args -> 'unread_once') || unread where id = records[1];
    end if;
    return records;
end
$$;

create function command_notify(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_incident(args);
    i intake := open_intake(c, false, usable);
    ids uuid[] := take_in(i, usable);
    of_incident uuid := coalesce(i.incident, (patient_by_id(ids[1])).incident);
begin
    return (201, jsonb_build_object(
        'incident', of_incident, 'incident_name', (select name from incidents where id = of_incident),
        'patients', to_jsonb(array(select patient_view(c, patient_by_id(id)) from unnest(ids) as id)),
        'warnings', '[]'::jsonb, 'capacity', capacity_document(i.drill)));
end
$$;

create function command_arrive(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_incident(args);
    i intake := open_intake(c, true, usable);
    before_seq bigint := log_seq();
    ids uuid[] := take_in(i, usable);
    again boolean := exists (select from events where seq > before_seq and type = 'patient.rescanned');
begin
    if again then
        perform warn('already_arrived', '', concat(
            'This patient had already arrived; the first time is kept.',
            ' They are recorded as ' || (patient_by_id(ids[1])).outcome || '; if that is wrong, undo it.'));
    end if;
    return (case when again then 200 else 201 end, jsonb_build_object(
        'patient', patient_view(c, patient_by_id(ids[1])), 'warnings', '[]'::jsonb,
        'capacity', capacity_document(i.drill)));
end
$$;
