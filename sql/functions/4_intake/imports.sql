-- One row of a paper log, which is a notification, an arrival and a departure, as far as it has their times. A row with
-- no time of a call or an arrival is found by its `near`, which is never shown as a time of its own.

-- Those of these records that other rows of the log stand for.
create function taken_by_rows(of_task bigint, ids uuid[]) returns uuid[] language plpgsql stable as $$
begin
    return array(select record from task_items where record = any (ids) and task + 0 = of_task);
end
$$;

-- Paper has no ids, but an untagged row that agrees with a record in unit, colour and minute is that record.
create function record_of_same_call(i intake, said jsonb, of_task bigint) returns uuid language plpgsql stable as $$
declare
    alike uuid[] := array(
        select id from patients p
        where first_at >= (i.caller).at and first_at < (i.caller).at + make_interval(mins => 1)
          and incident = i.incident and untagged and status <> 'merged' and is_from_elsewhere(p, i.before_seq)
          and unit_key is not distinct from said ->> 'unit_key'
          and field_triage is not distinct from said ->> 'field_triage'
        order by complaint_key is distinct from said ->> 'complaint_key', created_seq);
    taken uuid[] := taken_by_rows(of_task, alike);
begin
    return (select id from unnest(alike) as id where is_untaken(id, taken) limit 1);
end
$$;

-- The hospital's own forms know a patient by MRN, and may lack the tag.
create function record_of_same_mrn(i intake, said jsonb, of_task bigint) returns uuid language plpgsql stable as $$
declare
    alike uuid[] := array(
        select id from patients p
        where mrn_key = said ->> 'mrn_key' and mrn_key ~ '[1-9]' and incident = i.incident and is_counted(p)
          and (untagged or not said ? 'tag') and not details_disagree(p, said ->> 'sex', said ->> 'age_group'));
begin
    return case when cardinality(alike) = 1 and taken_by_rows(of_task, alike) = '{}' then alike[1] end;
end
$$;

create function match_row(i intake, e entry, is_timed boolean, of_task bigint) returns entry
language plpgsql stable as $$
declare
    taken uuid[] := taken_by_rows(of_task, array(select id from unnest(e.candidates)) || e.named);
    load patients[] := '{}';
    rule match_rule;
begin
    foreach rule in array enum_range(rule) loop
        if rule = 'unit_load' then
            load := load_to_match(i);
            taken := taken_by_rows(of_task, array(select id from unnest(load)));
        end if;
        -- As in any request, only a full tag may speak of one record twice.
        e.record := choose_record(rule, i, e, load, case when rule = 'full_tag' then '{}' else taken end);
        if rule = 'short_tag' and e.record is null and e.said ? 'mrn_key' then
            e.record := record_of_same_mrn(i, e.said, of_task);
            e.rule := case when e.record is not null then 'named' end;
        end if;
        if rule = 'short_tag' and e.record is null and is_timed and not e.said ? 'tag' then
            e.record := record_of_same_call(i, e.said, of_task);
        end if;
        e.rule := coalesce(e.rule, case when e.record is not null then rule end);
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

create function import_row(log intake, line jsonb, of_task bigint) returns entry language plpgsql as $$
declare
    i intake := row_intake(log, coalesce(line ->> 'at', line ->> 'arrived_at', line ->> 'near'),
                           line ? 'arrived_at' and not line ? 'at');
    is_timed constant boolean := line ?| '{at,arrived_at}';
    said jsonb := (line -> 'entry') - 'outcome' - 'to' || only_members(line, '{eta}');
    at_door constant text[] := '{hospital_triage,location}';
    e entry;
    arrival entry;
    taken uuid[] := '{}';
begin
    -- An export's ids mean nothing in another ledger or incident, let alone another hospital.
    if (surviving_patient(as_id(said ->> 'patient'))).incident is distinct from log.incident then
        said := said - 'patient';
    end if;
    e := new_entry(i, said, '/' || (line ->> 'row'));
    i := with_trip(i, said, array[e]);
    e := match_row(i, e, is_timed, of_task);
    if e.record is not null or (i.trip).created_seq is not null then
        taken := taken_by_rows(of_task, array(select id from unnest(
            trip_placeholders((i.trip).id) || trip_placeholders((patient_by_id(e.record)).trip))));
    end if;
    if is_timed then
        e.said := case when i.arrival then said else said - at_door end;
        e := record_entry(i, e, taken);
        perform note_call(i, said) where not i.arrival;
    else
        e := record_untimed_row(log, i, e, line, taken);
    end if;
    if flag_entry(i, e) then
        perform warn_of_row('possible_duplicate', line, 'may be someone who already has a record; both are kept');
    end if;
    if line ? 'arrived_at' and not i.arrival then
        arrival := e;
        arrival.said := only_members(said, at_door);
        arrival.rule := 'named';
        perform record_entry(row_intake(log, line ->> 'arrived_at', true), arrival, taken);
    end if;
    perform import_departure(log, with_waiting_outcome(line, e.was), e.record);
    return e;
end
$$;
