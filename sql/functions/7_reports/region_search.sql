-- This hospital's part in finding someone in the region.

-- This hospital's part of a search of the region, and what the log knows of the others.
create function query_region_patients(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
begin
    return (200, jsonb_build_object(
        'drill', ledger_to_search(args),
        'name', coalesce((surviving_incident((incidents_to_search(args))[1])).name, args ->> 'incident'),
        'here', to_jsonb(array(select jsonb_build_object('tag', tag, 'status', status, 'triage', triage)
                               from patients_found(search_from(c, args)) order by created_seq desc)),
        'logged', (select coalesce(jsonb_object_agg(hospital, rows), '{}') from (
            select hospital, jsonb_agg(jsonb_build_object(
                'tag', tag, 'triage', triage, 'status', replace(status, 'sent', 'inbound'), 'from_log', true)) as rows
            from transports_found(c, args) group by hospital) as logged)));
end
$$;
