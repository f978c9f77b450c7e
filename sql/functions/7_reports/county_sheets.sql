-- The county's situation report and a poll's results, as the sheets of daemon/formats/sheets/sheet.h.

create function source_text(source text) returns text language sql immutable as $$
    select case source when 'staff' then 'answered by its staff' when 'radio' then 'given by radio'
                       when 'standing' then 'its standing numbers' when 'precommitment' then 'its pre-commitment'
                       when 'last_heard' then 'as last heard' when 'plan' then 'the plan''s numbers' else source end
$$;

create function colour_row(destination text, line text, counts jsonb) returns jsonb language sql immutable as $$
    select jsonb_build_array(destination, line, counts -> 'red', counts -> 'yellow', counts -> 'green',
                             counts -> 'gray', counts -> 'black', counts -> 'unknown', total_of(counts))
$$;

create function tally_rows(destination text, tally jsonb) returns setof jsonb language sql immutable as $$
    select colour_row(destination, 'All patients', tally -> 'by_triage')
    union all
    select colour_row(destination, line ->> 'text', line -> 'by_triage')
    from jsonb_array_elements(tally -> 'outcomes') as line
$$;

create function hospital_rows(hospital jsonb) returns setof jsonb language sql immutable as $$
    select line from concat(hospital ->> 'name',
                            case when hospital -> 'reachable' = 'false' then ' (transport log only)' end) as name,
    lateral (select tally_rows(name, hospital)
             union all
             select colour_row(name, title, hospital -> member)
             from (values ('load', 'Load'), ('offered', 'Offered: ' || source_text(hospital ->> 'offered_source')),
                          ('over', 'Over what it offered')) as parts (member, title)
             where hospital -> member <> 'null') as lines (line)
$$;

create function requests_text(i incidents) returns text language sql stable as $$
    select string_agg(format('%s %s (%s filled)', quantity, upper(type), filled), ', ' order by created_seq)
    from resource_requests where incident = i.id and status <> 'cancelled'
$$;

-- The daemon fills in the level, from `incident`.
create function query_situation_sheet(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := incident_to_review(args);
    report jsonb := county_report(i, args -> 'heard');
begin
    return (200, jsonb_build_object(
        'title', concat(case when i.drill then 'DRILL. ' end, 'County situation report'),
        'incident', report -> 'incident',
        'facts', to_jsonb(array[
            ['Incident', i.name], ['As of', local_text(now())],
            ['Prepared by', concat_ws(', ', c.name, own_hospital() ->> 'name')],
            ['Status', capitalised(replace(i.status, '_', ' '))], ['Level', null],
            ['Declared', local_text(i.declared_at)], ['Nature', i.kind], ['Location', i.location],
            ['Hazards', array_to_string(hazard_list(nullif(i.hazards, 'null')), ', ')],
            ['Size-up', places_text(i.estimate)], ['Requested', requests_text(i)], ['Patients', report ->> 'patients']])
            || to_jsonb(array(select jsonb_build_array('Note', note -> 'detail')
                              from jsonb_array_elements(report -> 'notes') as note)),
        'columns', '["DESTINATION", "LINE", "RED", "YELLOW", "GREEN", "GRAY", "BLACK", "NO COLOR", "TOTAL"]'::jsonb,
        'widths', '[34, 34, 8, 9, 8, 8, 8, 10, 8]'::jsonb,
        'rows', array(select tally_rows('Whole county', report)
                      union all
                      select hospital_rows(hospital) from jsonb_array_elements(report -> 'hospitals') as hospital
                      union all
                      select tally_rows(other ->> 'name', other)
                      from jsonb_array_elements(report -> 'other_destinations') as other
                      union all
                      select tally_rows('Not transported', report -> 'scene'))));
end
$$;

create function worksheet_row(line jsonb, opened_at timestamptz) returns jsonb language sql stable as $$
    select jsonb_build_array(
        line -> 'name',
        case line ->> 'state' when 'waiting' then 'Waiting' when 'timed_out' then 'No answer'
                              when 'confirmed' then case when line -> 'late' = 'true' then 'Answered late'
                                                         else 'Answered' end end,
        time_in_period((line ->> 'answered_at')::timestamptz, tstzrange(opened_at, null)),
        capitalised(source_text(line ->> 'source')),
        line #> '{answer,red}', line #> '{answer,yellow}', line #> '{answer,green}',
        line #> '{sent,red}', line #> '{sent,yellow}', line #> '{sent,green}',
        case when line -> 'radio' = 'false' and line -> 'reachable' = 'false' then 'Could not be asked' end)
$$;

create function query_poll_sheet(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    poll jsonb := (query_region_poll(c, args)).body;
    opened_at timestamptz := poll ->> 'opened_at';
    lines jsonb[] := array(select jsonb_array_elements(poll -> 'hospitals'));
begin
    lines := lines || jsonb_build_object('name', 'Total', 'answer', poll -> 'total', 'sent',
                                         places_total(array(select line -> 'sent' from unnest(lines) as line)));
    return (200, jsonb_build_object(
        'title', concat(case when poll -> 'drill' = 'true' then 'DRILL. ' end, 'Hospital availability worksheet'),
        'facts', array[['Incident', poll ->> 'incident_name'], ['Polled', local_text(opened_at)],
                       ['Deadline', local_text((poll ->> 'deadline')::timestamptz)], ['As of', local_text(now())]],
        'columns', '["HOSPITAL", "RESULT", "ANSWERED AT", "NUMBERS", "RED OFFERED", "YELLOW OFFERED", "GREEN OFFERED",
                     "RED SENT", "YELLOW SENT", "GREEN SENT", "NOTE"]'::jsonb,
        'widths', '[24, 14, 12, 22, 10, 10, 10, 8, 9, 8, 18]'::jsonb,
        'rows', array(select worksheet_row(line, opened_at) from unnest(lines) as line)));
end
$$;
