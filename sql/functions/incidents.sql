-- Declaring, changing and reading incidents.

create function incident_counts(of_id uuid) returns jsonb language sql stable as $$
    with known as (select * from patients where incident = of_id and status not in ('merged', 'cancelled'))
    select jsonb_build_object(
        'by_triage', '{"red": 0, "yellow": 0, "green": 0, "gray": 0, "black": 0, "unknown": 0}'::jsonb
            || (select coalesce(jsonb_object_agg(triage, n), '{}')
                from (select triage, count(*) as n from known group by triage) as t),
        'by_status', '{"inbound": 0, "arrived": 0, "departed": 0, "diverted": 0, "cancelled": 0}'::jsonb
            || (select coalesce(jsonb_object_agg(status, n), '{}')
                from (select status, count(*) as n from patients
                      where incident = of_id and status <> 'merged' group by status) as t),
        'patients', count(*),
        'tagged', count(*) filter (where not untagged),
        'units', count(distinct unit_key),
        'elsewhere', (select jsonb_build_object('patients', count(*), 'red', count(*) filter (where triage = 'red'),
                                                'hospitals', count(distinct hospital))
                      from transports
                      where incident = of_id and status = 'sent' and hospital <> own_hospital() ->> 'id'
                        and not exists (select from known where known.tag = transports.tag and is_full(tag))))
    from known
$$;

create function incident_document(i incidents) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', i.id, 'name', i.name, 'drill', i.drill, 'status', i.status, 'built_in', is_built_in(i.name_key),
        'current', i.last_event_at > now() - interval '24 hours', 'kind', i.kind, 'location', i.location,
        'estimate', i.estimate, 'level', i.level, 'hazards', i.hazards, 'declared_at', iso(i.declared_at),
        'all_clear_at', iso(i.all_clear_at), 'ended_at', iso(i.ended_at), 'last_event_at', iso(i.last_event_at),
        'counts', incident_counts(i.id), 'marks', marks_document(i.id))
$$;

create function incident_answer(status integer, id uuid) returns answer language sql stable as $$
    select status, incident_document(surviving_incident(id))
$$;

create function declare_incident(c caller, of_drill boolean, facts jsonb) returns incidents language plpgsql as $$
declare
    i incidents;
begin
    i := jsonb_populate_record(i, stamped(c, '{}', facts) || jsonb_build_object(
        'id', gen_random_uuid(), 'created_seq', log_seq() + 1, 'drill', of_drill, 'status', 'active',
        'earlier_name_keys', '[]'::jsonb, 'declared_at', c.at, 'last_event_at', now()));
    if is_built_in(i.name_key) then
        i.name := initcap(i.name_key);
    end if;
    insert into incidents select i.* returning * into i;
    perform append_event(c, 'incident.declared', i.drill, i.id, null, facts - 'name_key');
    perform tell_peers(c, i, only_members(facts, '{level}'));
    return i;
end
$$;

create function save_incident(i incidents) returns void language sql as $$
    update incidents
    set (name, name_key, earlier_name_keys, status, merged_into, kind, location, estimate, level, hazards,
         declared_at, all_clear_at, ended_at, stamps)
      = (i.name, i.name_key, i.earlier_name_keys, i.status, i.merged_into, i.kind, i.location, i.estimate, i.level,
         i.hazards, i.declared_at, i.all_clear_at, i.ended_at, i.stamps)
    where id = i.id
$$;

create function with_status_times(i incidents, at timestamptz) returns incidents language plpgsql immutable as $$
begin
    i.all_clear_at := case i.status when 'active' then null when 'all_clear' then coalesce(i.all_clear_at, at)
                                    else i.all_clear_at end;
    i.ended_at := case when not is_open(i) then coalesce(i.ended_at, at) end;
    return i;
end
$$;

-- Two open incidents of one name would split its patients.
create function check_incident_name(old incidents, new incidents) returns void language plpgsql stable as $$
begin
    if new.name_key <> old.name_key and (is_built_in(old.name_key) or is_built_in(new.name_key)) then
        perform refuse('wrong_state', 'Undeclared and Routine keep their names. Declare an incident, and move or '
                                      'merge the patients into it.');
    elsif is_open(new) and (new.name_key <> old.name_key or not is_open(old)) and exists (
        select from current_incidents(new.drill) i where id <> new.id and name_key = new.name_key and is_open(i))
    then
        perform refuse('name_taken', 'Another open incident has this name. Merge the two, or use another name.');
    end if;
end
$$;

create function change_incident(c caller, old incidents, facts jsonb) returns void language plpgsql as $$
declare
    new incidents;
    changed jsonb;
begin
    if facts -> 'estimate' <> 'null' then
        facts := facts || jsonb_build_object('estimate', patched(old.estimate, facts -> 'estimate'));
    end if;
    new := with_status_times(jsonb_populate_record(old, stamped(c, old.stamps, facts)), c.at);
    perform check_incident_name(old, new);
    new.earlier_name_keys := without(joined(old.earlier_name_keys, array[old.name_key]), array[new.name_key]);
    perform save_incident(new);
    select jsonb_object_agg(key, value) into changed
    from jsonb_each(only_members(to_jsonb(new), '{name,status,kind,location,estimate,level,hazards}'))
    where value <> to_jsonb(old) -> key;
    if changed is not null then
        perform append_event(c, 'incident.' || case when new.status = old.status then 'updated'
                                                    when new.status = 'active' then 'reopened'
                                                    else new.status end, new.drill, new.id, null, changed);
        perform tell_peers(c, old, changed);
    end if;
end
$$;

-- Declaring one that is open already only adds what nobody has said yet.
create function command_declare_incident(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    i incidents := current_incident_named(of_drill, args ->> 'name_key');
begin
    if is_open(i) then
        perform change_incident(c, i, args - 'drill' - array(select jsonb_object_keys(i.stamps)));
        return incident_answer(200, i.id);
    end if;
    i := declare_incident(c, of_drill, args - 'drill');
    return incident_answer(201, i.id);
end
$$;

create function command_change_incident(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
begin
    perform change_incident(c, i, args - 'id');
    return incident_answer(200, i.id);
end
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
          and (only_current is null or only_current = (last_event_at > now() - interval '24 hours'))
          and (before_seq is null or created_seq < before_seq)
        order by created_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'incidents', to_jsonb(array(select incident_document(i) from unnest(page[:page_size]) i)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size)));
end
$$;
