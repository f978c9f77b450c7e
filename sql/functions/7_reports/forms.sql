-- Forms, as the sheets of daemon/formats/sheets/sheet.h. With no incident a form is blank.

-- A form names its date once. Only a time on another day repeats it.
create function time_in_period(t timestamptz, period tstzrange) returns text language sql stable as $$
    select case when local_time(t)::date = local_time(lower(period))::date then local_text(t, 'HH24:MI')
                else local_text(t) end
$$;

create function hics254(i incidents, period tstzrange) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'title', 'HICS 254: Disaster victim and patient tracking',
        'columns', '["FIELD TAG NUMBER", "MEDICAL RECORD NUMBER", "NAME (LAST, FIRST)", "SEX", "BIRTH DATE", "AGE",
                     "TRIAGE CATEGORY", "ARRIVED", "PROCEDURES (LOCATION, TIME)", "DISPOSITION",
                     "DISPOSITION TIME"]'::jsonb,
        'widths', '[15, 11, 26, 6, 12, 6, 13, 11, 22, 15, 15]'::jsonb,
        'shown', array(select id from counted_patients(i.id) where arrived_at is not null),
        'rows', to_jsonb(array(
            select jsonb_build_array(
                tag, mrn, name, upper(sex), birth_date, age,
                case triage when 'red' then 'Immediate' when 'yellow' then 'Delayed' when 'green' then 'Minor'
                            when 'gray' then 'Expectant' when 'black' then 'Expired' end,
                time_in_period(arrived_at, period),
                (select string_agg(texts ->> 'location' || ' ' || time_in_period(at, period), ', ' order by at, seq)
                 from events join event_texts using (seq) where patient = p.id),
                initcap(outcome), time_in_period(departed_at, period))
            from counted_patients(i.id) p where arrived_at is not null order by arrived_at, created_seq)))
$$;

-- The kind of bed is read from where staff said that the patient went.
create function bed_kind(destination text) returns text language sql immutable as $$
    select case when destination ~* '\m([a-z]?icu|ccu|critical|intensive)\M' then 'critical care'
                when destination ~* '\m(peds?|pa?ediatrics?)\M' then 'pediatric'
                when destination ~* '\m(ward|floor|med|medical|surg|surgical|surgery)\M' then 'medical/surgical'
                else 'bed not stated' end
$$;

create function hics259(i incidents) returns jsonb language sql stable as $$
    with seen as (
        select age_group, array[
            'Patients seen',
            case when outcome is null then 'Still in the department' when outcome = 'died' then 'Expired'
                 else initcap(outcome) end,
            case when outcome = 'admitted' then 'Admitted: ' || bed_kind(destination) end,
            case when outcome is null and hospital_triage is null then 'Waiting to be seen' end] as lines
        from counted_patients(i.id) where arrived_at is not null)
    select jsonb_build_object(
        'title', 'HICS 259: Hospital casualty and fatality report',
        'columns', '["CATEGORY", "ADULT", "PEDIATRIC", "AGE NOT KNOWN", "TOTAL"]'::jsonb,
        'rows', to_jsonb(array(
            select case when i.id is null then jsonb_build_array(line, null, null, null, null)
                        else jsonb_build_array(line, count(*) filter (where age_group = 'adult'),
                                               count(*) filter (where age_group = 'pediatric'),
                                               count(lines) filter (where age_group is null), count(lines)) end
            from unnest(array['Patients seen', 'Waiting to be seen', 'Still in the department', 'Admitted',
                              'Admitted: critical care', 'Admitted: medical/surgical', 'Admitted: pediatric',
                              'Admitted: bed not stated', 'Discharged', 'Transferred', 'Left', 'Expired'])
                 with ordinality as t (line, n)
            left join seen on line = any (lines) group by line, n order by n)))
$$;

-- A position's log is its own events, and all that its holder did under that name while holding it.
create function events_of_position(i incidents, of_position text) returns setof events language sql stable as $$
    with log as (select * from events where incident = any (incident_lineage(array[i.id]))),
    terms as (select data ->> 'holder' as holder, seq as first, lead(seq) over (order by seq) as last from log
              where type in ('position.taken', 'position.vacated') and data ->> 'position' = of_position)
    select * from log
    where data ->> 'position' = of_position
       or exists (select from terms where lower(holder) = lower(actor) and seq between first and coalesce(last, seq))
$$;

-- Who held one position, or with null all of them, each with its title.
create function position_holders(i incidents, of_position text) returns text language sql stable as $$
    select string_agg(concat(data ->> 'holder',
                             case when of_position is null then ' (' || (data ->> 'title') || ')' end),
                      ', ' order by seq)
    from events
    where incident = any (incident_lineage(array[i.id])) and type = 'position.taken'
      and data ->> 'position' = coalesce(of_position, data ->> 'position')
$$;

-- The events of one position's log, or with null of the hospital's.
create function activity_events(i incidents, period tstzrange, of_position text) returns setof events
language sql stable as $$
    select * from incident_timeline(i, period) where of_position is null and i.id is not null
    union all
    select * from events
    where of_position is null and incident = any (incident_lineage(array[i.id]))
      and type in ('patient.arrived', 'patient.diverted', 'patient.departed', 'patient.undone')
    union all
    select * from events_of_position(i, of_position) where of_position is not null
$$;

create function activity_text(e events) returns text language sql stable as $$
    select concat_ws(' ', case when e.patient is not null and strpos(sentence, tag) = 0 then tag end, sentence)
    from (select event_sentence(e) as sentence, e.data ->> 'tag' as tag) as said
$$;

create function ics214(i incidents, period tstzrange, args jsonb) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'title', 'ICS 214: Activity log',
        'facts', jsonb_build_array(
            jsonb_build_array('Position', coalesce(args ->> 'position_title',
                                                   case when i.id is not null then 'Receiving hospital' end)),
            jsonb_build_array(case when args ? 'position' or i.id is null then 'Name' else 'Roster' end,
                              position_holders(i, args ->> 'position'))),
        'columns', '["TIME", "ACTIVITY", "BY"]'::jsonb,
        'widths', '[12, 90, 22]'::jsonb,
        'rows', to_jsonb(array(select jsonb_build_array(time_in_period(at, period), activity_text(e), actor)
                               from activity_events(i, period, args ->> 'position') e order by at, seq)))
$$;

create function transport_log(i incidents, period tstzrange) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'title', 'Medical transportation information log',
        'facts', log_header_facts(i, null),
        'columns', '["NO.", "METTAG #", "AGE", "PRIORITY/COLOR", "CHIEF COMPLAINT", "DESTINATION", "AMBULANCE",
                     "TIME"]'::jsonb,
        'widths', '[5, 16, 7, 18, 38, 22, 15, 9]'::jsonb,
        'rows', to_jsonb(array(
            select jsonb_build_array(
                row_number() over (order by first_at, created_seq), tag, age, initcap(load_colour(p)), complaint,
                case when status = 'diverted' then destination else (select hospital ->> 'name' from site) end,
                unit, time_in_period(first_at, period))
            from counted_patients(i.id) p where notified_at is not null or unit is not null
            order by first_at, created_seq)))
$$;

create function with_blank_lines(sheet jsonb) returns jsonb language sql immutable as $$
    select sheet || jsonb_build_object('rows', to_jsonb(array(
        select jsonb_set(to_jsonb(array_fill(null::text, array[jsonb_array_length(sheet -> 'columns')])), '{0}',
                         coalesce(to_jsonb(case when sheet #>> '{columns,0}' = 'NO.' then n end), 'null'))
        from generate_series(1, 25) as n)))
$$;

create function form_names() returns text[] language sql immutable as $$
    select '{hics254,hics259,ics214,transport-log}'::text[]
$$;

create function query_form(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := case when args ? 'id' then incident_or_refuse(args ->> 'id') end;
    period tstzrange := case when args ? 'id' then incident_period(i) end;
    sheet jsonb := case args ->> 'form' when 'hics254' then hics254(i, period) when 'hics259' then hics259(i)
                                        when 'ics214' then ics214(i, period, args)
                                        when 'transport-log' then transport_log(i, period) end;
begin
    if sheet is null then
        perform refuse('not_found', format('The forms are %s.', array_to_string(form_names(), ', ')));
    elsif i.id is not null and c.role <> 'admin' and args ->> 'form' not in ('hics254', 'hics259') then
        perform refuse('forbidden', 'Staff may open hics254 and hics259. An incident''s other forms are for admin.');
    elsif sheet -> 'rows' = '[]' then
        sheet := with_blank_lines(sheet);
    end if;
    return (200, sheet || jsonb_build_object(
        'title', concat(case when i.drill then 'DRILL. ' end, sheet ->> 'title'),
        'facts', jsonb_build_array(
            jsonb_build_array('Incident', i.name),
            jsonb_build_array('Hospital', (select hospital ->> 'name' from site)),
            jsonb_build_array('Date', local_text(lower(period), 'YYYY-MM-DD')),
            jsonb_build_array('Operational period', local_text(lower(period)) || ' to ' || local_text(upper(period))),
            jsonb_build_array('Prepared by', case when i.id is not null then c.name || ', ' || local_text(now()) end))
            || coalesce(sheet -> 'facts', '[]')));
end
$$;

create function query_transport_sheet(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := surviving_incident((incidents_to_search(args))[1]);
begin
    return (200, (transport_log(i, null) - 'rows') || jsonb_build_object(
        'title', concat(case when ledger_to_search(args) then 'DRILL. ' end, 'The region''s transport log'),
        'facts', to_jsonb(array[['Incident', i.name],
                                ['Date', local_text(coalesce(i.declared_at, now()), 'YYYY-MM-DD')]])
                 || log_header_facts(i, own_hospital() ->> 'name'),
        'rows', to_jsonb(array(
            select jsonb_build_array(row_number() over (order by created_seq), tag, said ->> 'age', initcap(triage),
                                     said ->> 'complaint', hospital_name(hospital), shared ->> 'unit',
                                     time_in_period(sent_at, tstzrange(coalesce(i.declared_at, now()), null)))
            from transports_found(c, args) where status = 'sent' order by created_seq))));
end
$$;
