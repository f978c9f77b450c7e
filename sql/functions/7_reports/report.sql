-- The after-action report. docs/review.md defines each measure. One with no data is null.

-- For those who may read the event's texts.
create function event_sentence(e events) returns text language sql stable as $$
    select concat_ws(': ', event_summary(e.type, e.data),
                     (select nullif(concat_ws('; ', texts ->> 'text', texts ->> 'note',
                                              case when e.patient is null then texts ->> 'reason' end), '')
                      from event_texts where seq = e.seq))
$$;

create function counted_patients(of_incident uuid) returns setof patients language sql stable as $$
    select * from patients p where incident = of_incident and is_counted(p)
$$;

create function minutes_between(earlier timestamptz, later timestamptz) returns double precision
language sql immutable as $$
    select extract(epoch from later - earlier)::double precision / 60
$$;

create function rounded(value double precision) returns numeric language sql immutable as $$
    select trim_scale(round(value::numeric, 3))
$$;

create function median_and_p90(minutes double precision[]) returns jsonb language sql immutable as $$
    select jsonb_build_object('median', rounded(percentile_cont(0.5) within group (order by value)),
                              'p90', rounded(percentile_cont(0.9) within group (order by value)), 'of', count(value))
    from unnest(minutes) as value having count(value) > 0
$$;

create function count_out_of(count bigint, out_of bigint) returns jsonb language sql immutable as $$
    select case when out_of > 0 then jsonb_build_object('count', count, 'of', out_of) end
$$;

create function count_each(words text[], found text[]) returns jsonb language sql immutable as $$
    select jsonb_object_agg(word, coalesce(cardinality(array_positions(found, word)), 0)) from unnest(words) as word
$$;

create function count_by_colour(colours text[]) returns jsonb language sql immutable as $$
    select count_each('{red,yellow,green,gray,black,unknown}', colours)
$$;

-- Null for someone who came unannounced.
create function notice_minutes(p patients) returns double precision language sql immutable as $$
    select case when is_announced(p) then minutes_between(p.notified_at, p.arrived_at) end
$$;

-- It is too soon to say that they never came.
create function is_still_on_the_way(p patients) returns boolean language sql stable as $$
    select p.status = 'inbound' and p.dated_at > now() - window_place_taken()
           and exists (select from incidents where id = p.incident and (status = 'active' or (
               status = 'all_clear' and overdue_at(p) > now())))
$$;

-- Times are whole milliseconds, so the window [t, t + length) ends one before.
create function peak_arrivals(of_incident uuid, length interval) returns bigint language sql stable as $$
    select max(n) from (
        select count(*) over (order by arrived_at range between current row and length - one_tick() following) as n
        from counted_patients(of_incident) where arrived_at is not null) as windows
$$;

create function report_measures(of_incident uuid) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'patients', count(*), 'arrived', count(arrived_at),
        'unannounced', count(arrived_at) filter (where not is_announced(p)),
        'diverted', count(*) filter (where status = 'diverted'),
        'never_arrived', count(*) filter (where status = 'inbound' or not_aboard),
        'on_the_way', count(*) filter (where status = 'inbound' and is_still_on_the_way(p)),
        'first_arrival_at', iso(min(arrived_at)), 'last_arrival_at', iso(max(arrived_at)),
        'peak_15_min', peak_arrivals(of_incident, '15 minutes'),
        'peak_60_min', peak_arrivals(of_incident, '60 minutes'),
        'notice_minutes', median_and_p90(array_agg(notice_minutes(p))),
        'eta_error_minutes', median_and_p90(array_agg(minutes_between(eta, arrived_at))),
        'offload_minutes', median_and_p90(array_agg(minutes_between(arrived_at, handed_over_at))),
        'over_triage', count_out_of(count(*) filter (where field_triage = 'red'
                                                       and first_triage in ('yellow', 'green')),
                             count(first_triage) filter (where field_triage = 'red')),
        'under_triage', count_out_of(count(*) filter (where first_triage = 'red'
                                                        and field_triage in ('yellow', 'green')),
                              count(field_triage) filter (where first_triage = 'red')),
        'critical_mortality', count_out_of(count(*) filter (where first_triage = 'red' and outcome = 'died'),
                                    count(*) filter (where first_triage = 'red')),
        'by_triage', count_by_colour(array_agg(triage::text) filter (where arrived_at is not null)),
        'outcomes', count_each('{admitted,discharged,transferred,died,left}', array_agg(outcome)))
    from counted_patients(of_incident) p
$$;

create function report_units(of_incident uuid) returns jsonb language sql stable as $$
    with spellings as materialized (
        select fullest_units(array_agg(unit_key)) as units from counted_patients(of_incident))
    select to_jsonb(array(
        select jsonb_build_object(
            'unit', min(unit) filter (where unit_key = units ->> unit_key), 'patients', count(*),
            'arrived', count(arrived_at),
            'diverted', count(*) filter (where status = 'diverted'),
            'never_arrived', count(*) filter (where status = 'inbound' or not_aboard),
            'notice_minutes', median_and_p90(array_agg(notice_minutes(p))),
            'offload_minutes', median_and_p90(array_agg(minutes_between(arrived_at, handed_over_at))))
        from counted_patients(of_incident) p, spellings where unit_key is not null
        group by units ->> unit_key order by min(first_at), 1))
$$;

-- In steps that give a chart some 60 bars at most.
create function report_arrivals(of_incident uuid) returns jsonb language sql stable as $$
    with arrivals as (select arrived_at, triage from counted_patients(of_incident) where arrived_at is not null),
    step as (select coalesce(min(minutes), 1440) as minutes from unnest('{1,5,15,60,360}'::integer[]) as minutes
             where minutes * 60 >= (select minutes_between(min(arrived_at), max(arrived_at)) from arrivals))
    select jsonb_build_object('step_minutes', minutes, 'steps', to_jsonb(array(
        select count_by_colour(array_agg(triage::text)) || jsonb_build_object('at', iso(start))
        from arrivals, date_bin(make_interval(mins => minutes), arrived_at, 'epoch') as start
        group by start order by start)))
    from step
$$;

-- From the first word of it until it ended, or its last patient came; while it is open and current, until now.
create function incident_period(i incidents) returns tstzrange language sql stable as $$
    select tstzrange(start, greatest(start, last_arrival, coalesce(
        i.ended_at, case when is_current_incident(i) then now() end, i.last_event_at)), '[]')
    from (select least(i.declared_at, min(first_at)) as start, max(arrived_at) as last_arrival
          from counted_patients(i.id)) as t
$$;

-- What the ledger showed during a period, and for how long.
create function capacity_during(of_drill boolean, period tstzrange)
returns table (since timestamptz, minutes double precision, document jsonb) language sql stable as $$
    select since, minutes_between(since, lead(since, 1, upper(period)) over (order by since, id)), document
    from (select lower(period) as since, 0 as id, capacity_at(of_drill, lower(period)) as document
          union all
          select since, id, document from capacity_history
          where drill = of_drill and since > lower(period) and since <= upper(period)) as states
    where document is not null
$$;

create function report_capacity_use(i incidents, period tstzrange) returns jsonb language sql stable as $$
    with states as (select *, row_number() over () as n, count(*) over () as total
                    from capacity_during(i.drill, period))
    select jsonb_build_object(
        'minutes_over_capacity', (
            select jsonb_object_agg(colour, rounded(coalesce(minutes, 0))) from (
                select colour, sum(minutes) filter (where (document -> colour ->> 'over')::integer > 0) as minutes
                from states, unnest('{red,yellow,green}'::text[]) as colour group by colour) as sums),
        'places_over_time', to_jsonb(array(
            select jsonb_build_object('at', iso(since)) || (
                select jsonb_object_agg(colour, only_members(document -> colour, '{offered,committed}'))
                from unnest('{red,yellow,green}'::text[]) as colour)
            from states where n % (total / 500 + 1) = 0 or n in (1, total) order by n)))
$$;

-- All but the patients' own events, with the capacity reports of the time. A poll stands where it sounded, whatever its
-- request's `at`: its deadline and its answer count from then.
create function incident_timeline(i incidents, period tstzrange) returns setof events language sql stable as $$
    select dated.* from events e, jsonb_populate_record(e, case
        when e.type in ('poll.opened', 'region.polled') and e.at < e.recorded_at - window_clock_drift()
        then jsonb_build_object('at', e.recorded_at) else '{}' end) as dated
    where e.incident = any (incident_lineage(array[i.id])) and e.patient is null and e.type <> 'review.updated'
    union all
    select * from events where type = 'capacity.reported' and drill = i.drill
                           and at between lower(period) and upper(period)
$$;

create function query_report(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    period tstzrange := incident_period(i);
begin
    return (200, report_measures(i.id) || report_capacity_use(i, period) || jsonb_build_object(
        'incident', incident_document(i), 'from', iso(lower(period)), 'to', iso(upper(period)),
        'by_unit', report_units(i.id), 'arrivals_over_time', report_arrivals(i.id),
        'polls', to_jsonb(array(
            select jsonb_build_object('id', id, 'opened_at', iso(opened_at), 'state', state, 'source', source,
                                      'answer', answer, 'late', answered_late(p),
                                      'seconds_to_answer', rounded(minutes_between(opened_at, answered_at) * 60))
            from polls p where incident = i.id order by opened_seq)),
        'still_expected', to_jsonb(array(
            select only_members(patient_document(p), '{id,tag,status,triage,unit,eta,notified_at,possible_duplicates}')
                   || jsonb_build_object('on_the_way', is_still_on_the_way(p))
            from counted_patients(i.id) p where status = 'inbound' or not_aboard
            order by first_at, created_seq limit 1000)),
        'timeline', to_jsonb(array(
            select jsonb_build_object('seq', seq, 'at', iso(at), 'actor', actor, 'text', event_sentence(e))
            from incident_timeline(i, period) e order by at, seq limit 1000)),
        'log', log_head()));
end
$$;
