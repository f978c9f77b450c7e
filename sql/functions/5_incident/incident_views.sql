-- Reading incidents.

create function incident_counts(of_id uuid) returns jsonb language sql stable as $$
    with known as (select * from patients p where incident = of_id and is_counted(p))
    select jsonb_build_object(
        'by_triage', '{"red": 0, "yellow": 0, "green": 0, "gray": 0, "black": 0, "unknown": 0}'::jsonb
            || (select coalesce(jsonb_object_agg(triage, n), '{}')
                from (select triage, count(*) as n from known group by triage) as t),
        'by_status', '{"inbound": 0, "arrived": 0, "departed": 0, "diverted": 0, "cancelled": 0}'::jsonb
            || (select coalesce(jsonb_object_agg(status, n), '{}')
                from (select status, count(*) as n from patients
                      where incident = of_id and status <> 'merged' group by status) as t),
        'patients', count(*), 'scene', scene_counts(of_id),
        'tagged', count(*) filter (where not untagged),
        'units', (select count(distinct value) from jsonb_each_text(fullest_units(array(select unit_key from known)))),
        'ambulances_requested', (select coalesce(sum(quantity), 0) from resource_requests
                                 where incident = of_id and type in ('als', 'bls', 'air') and status <> 'cancelled'),
        'elsewhere', (select jsonb_build_object('patients', count(*), 'red', count(*) filter (where triage = 'red'),
                                                'hospitals', count(distinct hospital))
                      from transports
                      where incident = of_id and status = 'sent' and hospital <> own_hospital() ->> 'id'
                        and transfer_of is null
                        and not exists (select from known where known.tag = transports.tag and is_full_tag(tag))))
    from known
$$;

create function marks_document(of_id uuid) returns jsonb language sql stable as $$
    select coalesce(jsonb_object_agg(key, jsonb_build_object('value', value, 'by', actor, 'at', iso(at))), '{}')
    from incident_marks where incident = of_id and value is not null
$$;

create function incident_document(i incidents) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', i.id, 'name', i.name, 'drill', i.drill, 'status', i.status, 'built_in', is_built_in(i.name_key),
        'current', is_current_incident(i), 'kind', i.kind, 'location', i.location,
        'estimate', i.estimate, 'level', i.level, 'hazards', i.hazards, 'declared_at', iso(i.declared_at),
        'all_clear_at', iso(i.all_clear_at), 'ended_at', iso(i.ended_at), 'last_event_at', iso(i.last_event_at),
        'counts', incident_counts(i.id), 'marks', marks_document(i.id))
$$;

create function incident_answer(status integer, id uuid) returns answer language sql stable as $$
    select status, incident_document(surviving_incident(id))
$$;

create function query_incident(c caller, args jsonb) returns answer language sql stable as $$
    select 200, incident_document(incident_or_refuse(args ->> 'id'))
$$;

create function query_incidents(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_ids uuid[] := incidents_to_search(args);
    of_drill boolean := ledger_to_search(args);
    of_statuses text[] := texts_of(args -> 'status');
    only_current boolean := args ->> 'current';
    before_seq bigint := args ->> 'cursor';
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    page incidents[] := array(
        select i from incidents i
        where drill = of_drill and merged_into is null
          and (of_ids is null or id = any (of_ids))
          and (of_statuses is null or status = any (of_statuses))
          and (only_current is null or only_current = is_current_incident(i))
          and (before_seq is null or created_seq < before_seq)
        order by created_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'incidents', to_jsonb(array(select incident_document(i) from unnest(page[:page_size]) i)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size)));
end
$$;
