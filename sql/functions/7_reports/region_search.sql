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

-- All words of the name, or most of its letters in order; or most words of the description.
create function may_be_sought(p patients, args jsonb) returns boolean language sql stable as $$
    select coalesce(p.sex = args ->> 'sex', true) and coalesce(
        (select bool_and(strpos(concat(p.name_key, p.other_name_keys), word) > 0)
                or similarity(p.name_key, string_agg(word, '')) >= 0.5
         from unnest(texts_of(args -> 'name')) as word)
        or (select 2 * count(*) filter (where strpos(lower(p.description), word) > 0) >= count(*)
            from unnest(texts_of(args -> 'description')) as word where length(word) > 2 having count(*) > 0), false)
$$;

-- A family's question. The answer is yes or no, and the audit trail has who asked and whom it may have been.
create function command_inquire(c caller, args jsonb) returns answer language plpgsql as $$
declare
    matches uuid[] := array(
        select p.id from patients p join incidents i on i.id = p.incident
        where p.first_at > now() - window_inquiry() and p.drill = coalesce((args ->> 'drill')::boolean, false)
          and p.status in ('inbound', 'arrived', 'departed') and i.name_key <> 'routine' and may_be_sought(p, args));
begin
    insert into audit (credential, actor, role, action, patients)
    values (c.credential, concat(c.name, ', for ' || (args ->> 'asked_by')), c.role, 'inquiry', matches);
    return (200, jsonb_build_object('possible_match', matches <> '{}', 'family_phone', args -> 'family_phone'));
end
$$;
