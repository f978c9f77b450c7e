-- A paper log: each row is a notification, an arrival and a departure, as far as it has them.

-- Paper has no ids, but an untagged row that agrees with a record in unit, colour and minute is that record.
create function record_of_same_call(i intake, said jsonb, taken uuid[]) returns uuid language plpgsql stable as $$
begin
    return (select id from patients
            where first_at >= (i.caller).at and first_at < (i.caller).at + make_interval(mins => 1)
              and incident = i.incident and untagged and status <> 'merged' and is_untaken(id, taken)
              and created_seq < i.before_seq and unit_key is not distinct from said ->> 'unit_key'
              and field_triage is not distinct from said ->> 'field_triage'
            order by complaint_key is distinct from said ->> 'complaint_key', created_seq limit 1);
end
$$;

create function match_row(i intake, e entry, taken uuid[]) returns entry language plpgsql stable as $$
declare
    load patients[] := load_to_match(i);
    rule match_rule;
begin
    foreach rule in array enum_range(rule) loop
        -- As in any request, only a full tag may speak of one record twice.
        e.record := choose_record(rule, i, e, load, case when rule = 'full_tag' then '{}' else taken end);
        if rule = 'short_tag' and not e.said ? 'tag' then
            e.record := record_of_same_call(i, e.said, taken);
        end if;
        e.rule := case when e.record is not null then rule end;
        exit when e.record is not null;
    end loop;
    return e;
end
$$;

create function row_intake(log intake, at text, arrival boolean) returns intake language plpgsql stable as $$
begin
    log.arrival := arrival;
    return intake_at(log, at::timestamptz);
end
$$;

create function import_departure(i intake, line jsonb, of_id uuid) returns void language plpgsql as $$
declare
    p patients := patient_by_id(of_id);
begin
    if p.status = 'arrived' and line -> 'entry' ? 'outcome' then
        perform command_depart(
            (intake_at(i, greatest((line ->> 'departed_at')::timestamptz, p.arrived_at))).caller,
            jsonb_build_object('id', p.id, 'outcome', line #> '{entry,outcome}'));
    end if;
end
$$;

create function import_row(log intake, line jsonb, taken uuid[]) returns entry language plpgsql as $$
declare
    i intake := row_intake(log, coalesce(line ->> 'at', line ->> 'arrived_at'), not line ? 'at');
    said jsonb := (line -> 'entry') - 'outcome' || only_members(line, '{eta}');
    at_door constant text[] := '{hospital_triage,location}';
    e entry;
    arrival entry;
begin
    -- An export's ids mean nothing in another ledger or incident, let alone another hospital.
    if (surviving_patient(as_id(said ->> 'patient'))).incident is distinct from log.incident then
        said := said - 'patient';
    end if;
    e := new_entry(i, said, '/' || (line ->> 'row'));
    i := with_trip(i, said, array[e]);
    e := match_row(i, e, taken);
    e.said := case when i.arrival then said else said - at_door end;
    e := record_entry(i, e, taken);
    perform note_call(i, said) where not i.arrival;
    if flag_entry(i, e) then
        perform warn('possible_duplicate', e.pointer,
                     format('row %s may be someone who already has a record; both are kept', line -> 'row'));
    end if;
    if line ? 'arrived_at' and not i.arrival then
        arrival := e;
        arrival.said := only_members(said, at_door);
        arrival.rule := 'named';
        perform record_entry(row_intake(log, line ->> 'arrived_at', true), arrival, taken);
    end if;
    perform import_departure(log, line, e.record);
    return e;
end
$$;

create function remembered_record(of_incidents uuid[], of_digest text) returns uuid language plpgsql stable as $$
begin
    return (surviving_patient((select patient from imported_rows
                               where incident = any (of_incidents) and digest = of_digest limit 1))).id;
end
$$;

create function import_rows(c caller, into_incident incidents, args jsonb) returns jsonb language plpgsql as $$
declare
    log intake := intake_for(c, false, into_incident.drill, into_incident.id);
    lineage uuid[] := incident_lineage(array[into_incident.id]);
    line jsonb;
    n integer;
    e entry;
    records uuid[] := '{}';
    created integer := 0;
    counts jsonb;
    seq_before bigint := log_seq();
begin
    log.imported := true;
    log.before_seq := seq_before + 1;
    -- Whom remembered rows stand for is settled first, so that no new row takes one of them.
    records := array(select remembered_record(lineage, value ->> 'digest') from jsonb_array_elements(args -> 'rows'));
    for line, n in select * from jsonb_array_elements(args -> 'rows') with ordinality loop
        continue when records[n] is not null;
        e := import_row(log, line, records);
        records[n] := e.record;
        created := created + (e.rule is null)::integer;
        insert into imported_rows values (into_incident.id, line ->> 'digest', e.record);
    end loop;
    counts := jsonb_build_object('created', created, 'matched', cardinality(records) - created);
    if log_seq() > seq_before then
        perform mark_as_different(records);
        perform append_event(c, 'incident.imported', log.drill, log.incident, null, counts);
    end if;
    return counts || jsonb_build_object(
        'skipped', args -> 'skipped', 'warnings', '[]'::jsonb,
        'patients', to_jsonb(array(select patient_view(c, surviving_patient(id)) from unnest(records) as id)));
end
$$;

-- A dry run does it all, and takes it back.
create function command_import(c caller, args jsonb) returns answer language plpgsql as $$
declare
    result jsonb;
    warnings text;
begin
    begin
        result := import_rows(c, incident_or_refuse(args ->> 'id'), args);
        if (args ->> 'dry_run')::boolean then
            warnings := current_setting('intaked.warnings');
            raise sqlstate 'IK002';
        end if;
    exception when sqlstate 'IK002' then
        perform set_config('intaked.warnings', warnings, true);
    end;
    return (200, result);
end
$$;
