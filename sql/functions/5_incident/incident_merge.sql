-- Two incidents that were declared under different names become one.

-- Hazards are a text or a list.
create function hazard_list(hazards jsonb) returns text[] language sql immutable as $$
    select texts_of('[]' || hazards)
$$;

create function combined_incident(survivor incidents, other incidents) returns incidents language plpgsql stable as $$
declare
    i incidents := jsonb_populate_record(survivor, blanks_filled(to_jsonb(survivor), to_jsonb(other),
                                                                 '{kind,location,estimate,level,hazards}'));
begin
    if not hazard_list(other.hazards) <@ hazard_list(i.hazards) then
        i.hazards := to_jsonb(array_union(hazard_list(i.hazards), hazard_list(other.hazards)));
    end if;
    -- The next patient with no incident must not follow Undeclared's old ones.
    if is_built_in(other.name_key) then
        return i;
    end if;
    i.earlier_name_keys := array_except(array_union(i.earlier_name_keys, other.earlier_name_keys || other.name_key),
                                   array[i.name_key]);
    i.declared_at := least(i.declared_at, other.declared_at);
    if other.status = 'active' or (is_open_incident(other) and not is_open_incident(i)) then
        i.status := other.status;
    end if;
    return with_status_times(i, other.all_clear_at);
end
$$;

create function command_merge_incident(c caller, args jsonb) returns answer language plpgsql as $$
declare
    loser incidents := incident_or_refuse(args ->> 'id');
    survivor incidents := coalesce(surviving_incident(as_id(args ->> 'into')),
                                   current_incident_named(loser.drill, args ->> 'into_key'));
    moved uuid[] := array(select id from patients where incident = loser.id order by created_seq);
    i intake;
begin
    if survivor.id is null then
        perform refuse('invalid', 'is neither the id of an incident nor the name of a current one', '/into');
    elsif survivor.id = loser.id then
        perform refuse('wrong_state', 'These are one incident already. Name another.');
    elsif survivor.drill <> loser.drill then
        perform refuse('wrong_state', 'One of these is a drill and the other is real. They can''t be merged.');
    elsif is_built_in(survivor.name_key) and not is_built_in(loser.name_key) then
        perform refuse('wrong_state', 'A declared incident can''t be merged into Undeclared or Routine. Cancel it, '
                                      'and move its patients.');
    end if;
    perform append_event(c, 'incident.merged', loser.drill, loser.id, null, jsonb_build_object('into', survivor.id));
    perform append_event(c, 'incident.absorbed', loser.drill, survivor.id, null,
                         jsonb_build_object('from', loser.id, 'name', loser.name));
    perform save_incident(combined_incident(survivor, loser));
    update incidents set merged_into = survivor.id, status = 'closed' where loser.id in (id, merged_into);
    perform tell_peers_of_merge(c, loser, survivor);
    update transports set incident = survivor.id where incident = loser.id;
    update trips set incident = survivor.id where incident = loser.id;
    update polls set incident = survivor.id where incident = loser.id;
    update resource_requests set incident = survivor.id where incident = loser.id;
    insert into incident_marks select survivor.id, key, value, actor, at from incident_marks where incident = loser.id
    on conflict (incident, key) do update set (value, actor, at) = (excluded.value, excluded.actor, excluded.at)
        where incident_marks.value is null;

    perform move_patient(c, patient_by_id(id), survivor.id) from unnest(moved) as id;
    i := intake_for(c, true, survivor.drill, survivor.id);
    -- Those of one incident have been compared with each other already.
    perform flag_duplicates(i, id, false, moved) from unnest(moved) as id;
    return incident_answer(200, survivor.id);
end
$$;
