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

-- Takes out a trip's id that nothing has, or that is in the other ledger. A trip implies its incident.
create function with_usable_trip(args jsonb) returns jsonb language plpgsql as $$
declare
    t trips;
begin
    if not args ? 'trip' then
        return args;
    end if;
    t := surviving_trip(as_id(args ->> 'trip'));
    if t.id is not null and not (args ?| '{drill,incident}' and t.drill <> ledger_to_search(args)) then
        return jsonb_build_object('incident', t.incident) || args;
    end if;
    perform warn('unread', '/trip', 'is not the id of a trip in this ledger; kept as unread');
    return jsonb_set(args - 'trip', '{shared}', with_unread(args -> 'shared', 'trip', args -> 'trip'));
end
$$;

-- With neither `drill` nor `incident`, a request that is only about a drill's patients, by id, is in that drill.
create function open_intake(c caller, arrival boolean, args jsonb) returns intake language plpgsql as $$
declare
    named incidents := incident_named(c, args);
    of_drill boolean := coalesce(named.drill, (args ->> 'drill')::boolean);
    i intake;
begin
    if of_drill is null and args #> '{patients,0}' ? 'patient' then
        select bool_and(coalesce((patient_by_id(as_id(said ->> 'patient'))).drill, false)) into of_drill
        from jsonb_array_elements(args -> 'patients') as said;
    end if;
    i := intake_for(c, arrival, coalesce(of_drill, false), named.id);
    if args ? 'trip' then
        i.trip := surviving_trip(as_id(args ->> 'trip'));
        i.names_trip := true;
    end if;
    return i;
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

-- Gives each entry its record. Those who are known are written first, and then the counts are compared: a color that
-- changes may free a placeholder for another entry. `counts` comes back as it is to be taken.
create function record_listed(i intake, inout entries entry[], inout counts jsonb) language plpgsql as $$
begin
    if has_unmatched(entries) then
        entries := match_in_load(i, entries, load_to_match(i));
    end if;
    entries := record_entries(i, entries, only_matched => true);
    if counts is not null then
        counts := recount_load(i, counts);
    end if;
    if has_unmatched(entries) and (counts is not null or cardinality(entries) > 1) then
        entries := match_in_load(i, entries, load_to_match(i));
    end if;
    entries := record_entries(i, entries, only_matched => false);
end
$$;

create function warn_of_trip(i intake, call jsonb) returns void language plpgsql as $$
begin
    if is_closed_trip(i) then
        perform warn('trip_closed', '', 'This ambulance is already empty. Anyone new is recorded as not aboard.')
        where i.names_trip or exists (select from trip_patients((i.trip).id) where not_aboard);
    elsif (i.trip).created_seq is null and (i.trip).unit_number is not null and not is_additional(call) then
        perform warn('may_be_same_trip', '/unit', 'is on a new trip, which may be one that was already called in')
        from unnest(trips_maybe_the_same(trip_by_id((i.trip).id))) as other
        where (trip_by_id(other)).ended_at is null limit 1;
    end if;
end
$$;

-- New placeholders of one color and age are alike, so once one of them resembles nobody, neither do the rest.
create function flag_placeholders(i intake, ids uuid[]) returns boolean language plpgsql as $$
declare
    p patients;
    of_id uuid;
    clear text[] := '{}';
    flagged boolean := false;
begin
    foreach of_id in array ids loop
        p := patient_by_id(of_id);
        continue when concat(p.counted_as, p.age) = any (clear);
        if flag_duplicates(i, of_id, false) then
            flagged := true;
        else
            clear := clear || concat(p.counted_as, p.age);
        end if;
    end loop;
    return flagged;
end
$$;

create function flag_new_records(i intake, entries entry[], placeholders uuid[], shared jsonb) returns void
language plpgsql as $$
declare
    e entry;
begin
    perform mark_as_different(case when is_additional(shared) then array(select id from trip_patients((i.trip).id)) end
                              || records_of(entries) || placeholders);
    foreach e in array entries loop
        if flag_entry(i, e) then
            perform warn_of_duplicates(e.pointer);
        end if;
    end loop;
    if placeholders <> '{}' and not is_additional(shared) then
        if flag_placeholders(i, placeholders) then
            perform warn_of_duplicates('/counts');
        end if;
    end if;
end
$$;

-- `records` has the record of each listed patient, in order, and then with `counts` the rest of the load.
create function take_in(i intake, args jsonb, out of_trip uuid, out records uuid[]) language plpgsql as $$
declare
    shared jsonb := args -> 'shared';
    call jsonb := case when i.arrival then args #> '{patients,0}' when args ? 'counts'
                       then shared || jsonb_build_object('counts', args -> 'counts') else shared end;
    entries entry[] := match_by_tags(i, entries_of(i, args));
    listing record;
    counted uuid[] := '{}';
    placeholders uuid[] := '{}';
begin
    perform warn('other_unit', '/unit', 'is not the unit that this device is bound to. The hospital has the report, '
                                        'but this device won''t see or change those patients')
    where not may_own_unit(i.caller, call ->> 'unit_key');
    i := with_trip(i, call, entries);
    listing := record_listed(i, entries, case when not is_additional(shared) then args -> 'counts' end);
    records := records_of(listing.entries);
    if args ? 'counts' then
        select * into counted, placeholders from top_up(i, coalesce(listing.counts, args -> 'counts'), shared, records);
        perform mark_children(i.caller, records || counted, args -> 'pediatric') where args ? 'pediatric';
    end if;
    if i.arrival then
        update trips set named = true where i.names_trip and id = (i.trip).id and not named;
        perform settle_trip(i.caller, (patient_by_id(records[1])).trip);
    else
        of_trip := note_call(i, call);
        perform warn_of_trip(i, call) where of_trip is not null;
    end if;
    perform flag_new_records(i, listing.entries, placeholders, shared);

    records := records || counted;
    -- Too large to keep with each of them.
    if args ? 'unread_once' then
        update patients set unread = (args -> 'unread_once') || unread where id = records[1];
    end if;
end
$$;

-- Whom a notification has added, and which placeholders it has made more urgent.
create function news_since(after_seq bigint) returns jsonb language plpgsql stable as $$
begin
    return (select jsonb_build_object(
                'added', coalesce(jsonb_agg(patient order by seq) filter (where data -> 'new' = 'true'), '[]'),
                'recounted', coalesce(jsonb_agg(jsonb_build_object('patient', patient, 'from', data -> 'from'))
                                      filter (where data ? 'recounted'), '[]'))
            from events where seq > after_seq);
end
$$;

create function command_notify(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_trip(with_usable_incident(args));
    i intake := open_intake(c, false, usable);
    seq_before bigint := log_seq();
    taken record := take_in(i, usable);
    first patients := patient_by_id(taken.records[1]);
    of_incident uuid := coalesce(i.incident, first.incident);
begin
    return (201, jsonb_build_object(
        'incident', of_incident, 'incident_name', (select name from incidents where id = of_incident),
        'trip', coalesce(taken.of_trip, first.trip),
        'patients', to_jsonb(array(select patient_view(c, patient_by_id(id)) from unnest(taken.records) as id)),
        'warnings', '[]'::jsonb, 'capacity', capacity_document(i.drill)) || news_since(seq_before));
end
$$;

create function command_arrive(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_trip(with_usable_incident(args));
    i intake := open_intake(c, true, usable);
    before_seq bigint := log_seq();
    ids uuid[] := (take_in(i, usable)).records;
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
