-- Declaring and changing incidents.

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
    i.ended_at := case when not is_open_incident(i) then coalesce(i.ended_at, at) end;
    return i;
end
$$;

-- Two open incidents of one name would split its patients.
create function check_incident_name(old incidents, new incidents) returns void language plpgsql stable as $$
begin
    if new.name_key <> old.name_key and (is_built_in(old.name_key) or is_built_in(new.name_key)) then
        perform refuse('wrong_state', 'Undeclared and Routine keep their names. Declare an incident, and move or '
                                      'merge the patients into it.');
    elsif is_open_incident(new) and (new.name_key <> old.name_key or not is_open_incident(old)) and exists (
        select from current_incidents(new.drill) i
        where id <> new.id and incident_spelling(name_key) = incident_spelling(new.name_key) and is_open_incident(i))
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
        facts := facts || jsonb_build_object('estimate', merge_patched(old.estimate, facts -> 'estimate'));
    end if;
    new := with_status_times(jsonb_populate_record(old, stamped_members(c, old.stamps, facts)), c.at);
    perform check_incident_name(old, new);
    new.earlier_name_keys := array_except(array_union(old.earlier_name_keys, array[old.name_key]), array[new.name_key]);
    perform save_incident(new);
    changed := only_members(changed_members(to_jsonb(old), to_jsonb(new)),
                            '{name,status,kind,location,estimate,level,hazards}');
    if changed <> '{}' then
        perform append_event(c, 'incident.' || case when new.status = old.status then 'updated'
                                                    when new.status = 'active' then 'reopened'
                                                    else new.status end, new.drill, new.id, null, changed);
        perform tell_peers(c, old, changed);
    end if;
end
$$;

-- A total and counts by color are two ways to give one size-up, so a new one in either replaces the other.
create function revised_estimate(estimate jsonb) returns jsonb language sql immutable as $$
    select case when estimate ?| '{red,yellow,green}' then '{"total": null}' || estimate
                when estimate ? 'total' then '{"red": null, "yellow": null, "green": null}' || estimate
                else estimate end
$$;

create function listed_hazards(hazards jsonb) returns text[] language sql immutable as $$
    select case jsonb_typeof(hazards) when 'array' then texts_of(hazards) when 'string' then array[hazards #>> '{}']
                                      else '{}' end
$$;

-- Declaring one that is open already revises its size-up and adds to its hazards. All else only fills blanks, since
-- a second crew's words for the same place are no correction.
create function declared_again(i incidents, args jsonb) returns jsonb language plpgsql stable as $$
declare
    facts jsonb := args - 'drill' - array(select jsonb_object_keys(i.stamps));
    known text[] := listed_hazards(i.hazards);
    added text[] := array_except(listed_hazards(args -> 'hazards'), known);
begin
    if added <> '{}' then
        facts := facts || jsonb_build_object(
            'hazards', case when known = '{}' then args -> 'hazards' else to_jsonb(known || added) end);
    end if;
    if args ->> 'estimate' is not null then
        facts := facts || jsonb_build_object('estimate', revised_estimate(args -> 'estimate'));
    end if;
    return facts || jsonb_strip_nulls(only_members(args, '{level}'));
end
$$;

create function command_declare_incident(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    i incidents := current_incident_named(of_drill, args ->> 'name_key');
begin
    if is_open_incident(i) then
        perform change_incident(c, i, declared_again(i, args));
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
