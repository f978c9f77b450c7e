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

-- In the order of the index, or each would cost a sort of all that are left.
create function first_patient_of(of_incident uuid) returns patients language plpgsql stable set enable_sort = off as $$
begin
    return (select p from patients p where incident = of_incident
            order by coalesce(arrived_at, 'infinity'), created_seq limit 1);
end
$$;

create function move_next(t tasks, survivor incidents) returns tasks language plpgsql as $$
declare
    loser uuid := t.args ->> 'from';
    p patients := first_patient_of(loser);
begin
    if p.id is null then
        update trips set incident = survivor.id
        where id = any (array(select id from trips where incident = loser limit 100));
        return case when found then t else in_phase(t, 'flagging') end;
    end if;
    perform move_patient(task_caller(t), p, survivor.id);
    t.done := t.done + 1;
    insert into task_items (task, n, record) values (t.id, t.done, p.id);
    return t;
end
$$;

-- Those of one incident have been compared with each other already.
create function flag_moved(t tasks, survivor incidents, began timestamptz) returns tasks language plpgsql as $$
declare
    i intake := intake_for(task_caller(t), true, survivor.drill, survivor.id);
    moved uuid[] := array(select record from task_items where task = t.id order by n);
begin
    for n in last_item(t) + 1 .. t.done loop
        perform flag_duplicates(i, moved[n], false, moved);
        if is_step_over(began) then
            return with_state(t, 'last', to_jsonb(n));
        end if;
    end loop;
    return in_phase(t, 'finished');
end
$$;

create function merge_piece(t tasks, began timestamptz) returns tasks language plpgsql as $$
declare
    survivor incidents := surviving_incident((t.args ->> 'incident')::uuid);
begin
    return case t.phase when 'moving' then move_next(t, survivor) else flag_moved(t, survivor, began) end;
end
$$;

-- The incidents are one at once. Their patients follow as a task, whose first step this is.
create function command_merge_incident(c caller, args jsonb) returns answer language plpgsql as $$
declare
    loser incidents := incident_or_refuse(args ->> 'id');
    survivor incidents := coalesce(surviving_incident(as_id(args ->> 'into')),
                                   current_incident_named(loser.drill, args ->> 'into_key'));
    began timestamptz := clock_timestamp();
    t tasks;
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
    perform merge_scenes(loser.id, survivor.id);
    update polls set incident = survivor.id where incident = loser.id;
    update resource_requests set incident = survivor.id where incident = loser.id;
    insert into incident_marks select survivor.id, key, value, actor, at from incident_marks where incident = loser.id
    on conflict (incident, key) do update set (value, actor, at) = (excluded.value, excluded.actor, excluded.at)
        where incident_marks.value is null;

    t := open_task(c, 'merge', 'moving', jsonb_build_object('from', loser.id, 'incident', survivor.id));
    -- An erasure that was asked for earlier must still find each incident's own patients.
    while not (has_ended(t) or is_step_over(began) or is_any_pending('erasure')) loop
        t := merge_piece(t, began);
    end loop;
    perform save_task(t);
    return case when has_ended(t) then incident_answer(200, survivor.id)
                else (202, jsonb_build_object('task', t.id))::answer end;
end
$$;

create function query_merge_incident(c caller, args jsonb) returns answer language sql stable as $$
    select incident_answer(200, (surviving_incident(((finished_task(args)).args ->> 'incident')::uuid)).id)
$$;
