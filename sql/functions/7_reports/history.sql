-- Looking back: totals, and how things stood at one moment.

-- The polls before that moment, each in the state that it had then.
create function query_moment(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    of_drill boolean := ledger_to_search(args);
    capacity jsonb := capacity_at(of_drill, c.at);
begin
    return (200, jsonb_build_object('at', iso(c.at), 'capacity', capacity, 'polls', to_jsonb(array(
        select jsonb_build_object(
            'id', p.id, 'incident', p.incident, 'incident_name', i.name, 'opened_at', iso(p.opened_at),
            'state', coalesce(split_part(e.type, '.', 2), 'waiting'),
            'answer', coalesce(e.data -> 'answer', available_places(capacity)))
        from polls p join incidents i on i.id = p.incident
        left join lateral (
            select * from events where incident = any (incident_lineage(array[p.incident])) and seq > p.opened_seq
                                   and type like 'poll.%' and data ->> 'poll' = p.id::text and at <= c.at
            order by seq desc limit 1) e on true
        where p.drill = of_drill and p.opened_at between c.at - window_recent_polls() and c.at
        order by p.opened_seq desc))));
end
$$;

create function query_totals(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    search patient_search := search_from(c, args);
    grouping text := args ->> 'by';
    zone text := (select hospital ->> 'time_zone' from site);
    units jsonb := case when grouping = 'unit'
                        then fullest_units(array(select distinct unit_key from patients_found(search))) end;
begin
    return (200, jsonb_build_object('totals', to_jsonb(array(
        select jsonb_build_object(
            'key', key,
            'name', case grouping when 'day' then key when 'unit' then min(unit) filter (where unit_key = key)
                                  else (select name from incidents where id = as_id(key)) end,
            'patients', count(*), 'arrived', count(arrived_at),
            'by_triage', count_by_colour(array_agg(triage::text)),
            'by_alert', jsonb_build_object(
                'trauma', count(*) filter (where 'trauma' = any (alerts)),
                'stemi', count(*) filter (where 'stemi' = any (alerts)),
                'stroke', count(*) filter (where 'stroke' = any (alerts)),
                'sepsis', count(*) filter (where 'sepsis' = any (alerts))))
        from (select p.*, case grouping when 'day' then (first_at at time zone zone)::date::text
                                        when 'unit' then units ->> unit_key else incident::text end as key
              from patients_found(search) p where status <> 'cancelled' or args ? 'status') as found
        group by key order by case when grouping = 'unit' then count(*) end desc, max(first_at) desc))));
end
$$;
