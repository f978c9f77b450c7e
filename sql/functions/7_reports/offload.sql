-- Offload: how long crews wait, from each patient's arrival to the handover.

-- With no word of a ride, only a handover shows that there was a crew.
create function came_with_a_crew(p patients) returns boolean language sql immutable as $$
    select is_in_an_ambulance(p) and num_nonnulls(p.unit_key, p.mode, p.notified_at, p.handed_over_at) > 0
$$;

-- A null among the minutes is someone who was never handed over.
create function offload_figures(waits double precision[], standard integer) returns jsonb language sql immutable as $$
    select jsonb_build_object(
        'count', count(minutes), 'not_handed_over', count(*) - count(minutes),
        'median_minutes', rounded(percentile_cont(0.5) within group (order by minutes)),
        'p90_minutes', rounded(percentile_cont(0.9) within group (order by minutes)),
        'within', count(*) filter (where minutes <= standard),
        'share_within', rounded(count(*) filter (where minutes <= standard) / nullif(count(minutes), 0)::float))
    from unnest(waits) as minutes
$$;

create function offload_document(args jsonb) returns jsonb language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    standard constant integer := args ->> 'standard_minutes';
    zone constant text := own_hospital() ->> 'time_zone';
    of_drill constant boolean := ledger_to_search(args);
    since constant timestamptz := coalesce(args ->> 'from', '-infinity');
    before constant timestamptz := coalesce(args ->> 'to', 'infinity');
begin
    if since > before then
        perform refuse('invalid', 'must not be before from', '/to');
    end if;
    return (
        with waits as materialized (
            select (arrived_at at time zone zone)::date as day, unit, unit_key,
                   minutes_between(arrived_at, handed_over_at) as minutes
            from patients p
            where drill = of_drill and status in ('arrived', 'departed') and came_with_a_crew(p)
              and arrived_at >= since and arrived_at < before),
        spellings as materialized (
            select key as unit_key, value as fullest
            from jsonb_each_text(fullest_units(array(select distinct unit_key from waits))))
        select offload_figures(array(select minutes from waits), standard) || jsonb_build_object(
            'standard_minutes', standard,
            'by_day', to_jsonb(array(
                select offload_figures(array_agg(minutes), standard) || jsonb_build_object('day', day)
                from waits group by day order by day)),
            'by_unit', to_jsonb(array(
                select offload_figures(array_agg(minutes), standard) || jsonb_build_object(
                    'unit', mode() within group (order by unit collate "C")
                            filter (where plain_key(unit_key) = plain_key(fullest)))
                from waits left join spellings using (unit_key) group by fullest order by count(*) desc, fullest))));
end
$$;

create function query_offload(c caller, args jsonb) returns answer language sql stable as $$
    select 200, offload_document(args)
$$;

create function query_offload_sheet(c caller, args jsonb) returns answer language sql stable as $$
    with whole as materialized (select offload_document(args) as figures)
    select 200, jsonb_build_object(
        'columns', '["Group", "Day or unit", "Handed over", "Median minutes", "90th percentile minutes",
                     "Within the standard", "Percent within", "Never handed over", "Standard minutes"]'::jsonb,
        'rows', jsonb_agg(jsonb_build_array(
            case when n = 1 then 'All' when line ? 'day' then 'Day' else 'Unit' end,
            coalesce(line -> 'day', line -> 'unit'), line -> 'count', line -> 'median_minutes', line -> 'p90_minutes',
            line -> 'within', trim_scale(100 * (line ->> 'share_within')::numeric), line -> 'not_handed_over',
            figures -> 'standard_minutes') order by n))
    from whole, jsonb_array_elements(jsonb_build_array(figures) || (figures -> 'by_day') || (figures -> 'by_unit'))
                with ordinality as lines (line, n)
$$;
