-- Which incident a request means. The daemon passes `incident` as typed, and `incident_key` without letter
-- case and spacing.

create function is_open_incident(i incidents) returns boolean language sql immutable as $$
    select i.status in ('active', 'all_clear')
$$;

-- These two gather patients who belong to no declared incident.
create function is_built_in(name_key text) returns boolean language sql immutable as $$
    select name_key in ('undeclared', 'routine')
$$;

create function is_current_incident(i incidents) returns boolean language sql stable as $$
    select i.last_event_at > now() - window_incident_current()
$$;

create function current_incidents(of_drill boolean) returns setof incidents language sql stable as $$
    select * from incidents i where is_current_incident(i) and drill = of_drill and merged_into is null
$$;

-- The incident itself, or the one that it was merged into. A merge repoints all earlier ones.
create function surviving_incident(of_id uuid) returns incidents language plpgsql stable as $$
begin
    return (select i from incidents i where id = (select coalesce(merged_into, id) from incidents where id = of_id));
end
$$;

create function incident_lineage(ids uuid[]) returns uuid[] language sql stable as $$
    select ids || array(select id from incidents where merged_into = any (ids))
$$;

create function incident_or_refuse(id text, pointer text default null) returns incidents language plpgsql stable as $$
declare
    i incidents := surviving_incident(as_id(id));
begin
    if i.id is null and pointer is null then
        perform refuse('not_found', 'No incident has this id. List the incidents to find it.');
    elsif i.id is null then
        perform refuse('invalid', 'is not the id of an incident', pointer);
    end if;
    return i;
end
$$;

-- Equal for "Miller's Bend" and "Millers Bend", and for "Interstate 5 & Hwy 41" and "I-5 and Highway 41".
create function incident_spelling(key text) returns text language plpgsql immutable as $$
declare
    short_forms constant text[] := '{{highway,hwy},{freeway,fwy},{parkway,pkwy},{interstate,i},{route,rt},{rte,rt},
        {street,st},{saint,st},{avenue,ave},{boulevard,blvd},{road,rd},{drive,dr},{mount,mt}}';
    spelling text := plain_key(replace(key, '&', 'and'));
    pair text[];
begin
    foreach pair slice 1 in array short_forms loop
        spelling := replace(spelling, pair[1], pair[2]);
    end loop;
    return coalesce(nullif(spelling, ''), key);
end
$$;

create function is_named(i incidents, key text) returns boolean language sql immutable as $$
    select i.name_key = key or exists (select from unnest(i.earlier_name_keys || i.name_key) as known
                                       where incident_spelling(known) = incident_spelling(key))
$$;

create function current_incident_named(of_drill boolean, key text) returns incidents language plpgsql stable as $$
declare
    exact incidents := (select i from current_incidents(of_drill) i where name_key = key and is_open_incident(i)
                        order by created_seq desc limit 1);
begin
    if exact.id is not null then
        return exact;
    end if;
    return (select i from current_incidents(of_drill) i where is_named(i, key)
            order by is_open_incident(i) desc, name_key = key desc, created_seq desc limit 1);
end
$$;

create function declare_incident(c caller, of_drill boolean, facts jsonb) returns incidents language plpgsql as $$
declare
    i incidents;
begin
    i := jsonb_populate_record(i, stamped_members(c, '{}', facts) || jsonb_build_object(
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

-- The incident that args names, declared with `facts` if the name is new. Empty if it names none.
create function incident_named(c caller, args jsonb, facts jsonb default '{}') returns incidents
language plpgsql as $$
declare
    of_drill boolean := args ->> 'drill';
    i incidents;
begin
    if as_id(args ->> 'incident') is not null then
        i := incident_or_refuse(args ->> 'incident', '/incident');
        if i.drill <> of_drill then
            perform refuse('invalid', 'contradicts the incident, whose id says whether it is a drill', '/drill');
        end if;
    elsif args ? 'incident' then
        i := current_incident_named(coalesce(of_drill, false), args ->> 'incident_key');
        if i.id is null then
            i := declare_incident(c, coalesce(of_drill, false), facts || jsonb_build_object(
                'name', args -> 'incident', 'name_key', args -> 'incident_key'));
        end if;
    end if;
    return i;
end
$$;

-- Where a new patient or a poll goes when the request names no incident.
create function default_incident(c caller, of_drill boolean) returns incidents language plpgsql as $$
declare
    candidates incidents[] := array(
        select i from current_incidents(of_drill) i where is_open_incident(i) and not is_built_in(name_key) limit 2);
begin
    if cardinality(candidates) = 1 then
        return candidates[1];
    end if;
    return incident_named(c, jsonb_build_object('incident', 'Undeclared', 'incident_key', 'undeclared',
                                                'drill', of_drill));
end
$$;

-- A list's ledger: an incident's id implies it.
create function ledger_to_search(args jsonb) returns boolean language sql stable as $$
    select coalesce((args ->> 'drill')::boolean,
                    (select drill from incidents where id = as_id(args ->> 'incident')), false)
$$;

-- A list's `incident` filter, or null for none. It declares nothing, and a name that no current incident has
-- finds all past ones.
create function incidents_to_search(args jsonb) returns uuid[] language plpgsql stable as $$
declare
    key text := args ->> 'incident_key';
    i incidents;
begin
    if not args ? 'incident' then
        return null;
    elsif as_id(args ->> 'incident') is not null then
        i := incident_or_refuse(args ->> 'incident', '/incident');
    else
        i := current_incident_named(ledger_to_search(args), key);
    end if;
    return case when i.id is not null then array[i.id] else array(
        select id from incidents past where drill = ledger_to_search(args) and is_named(past, key)) end;
end
$$;
