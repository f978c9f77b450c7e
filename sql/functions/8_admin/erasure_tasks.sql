-- An erasure as a task. It goes in rounds of up to 100 records of one incident: first the records, and then a sweep
-- through each place that may mention them. It begins when every earlier import has ended, and so reaches their rows.
--
-- Its args have one of `before`, `incident`, `patient` and `inquiry`. Records made after it began are left alone.

create function erasure_scope(c caller, args jsonb) returns jsonb language plpgsql stable as $$
begin
    return case when args ? 'incident'
                then jsonb_build_object('incident', (incident_or_refuse(args ->> 'incident', '/incident')).id)
                when args ? 'patient' then jsonb_build_object('patient', (patient_or_refuse(c, args ->> 'patient')).id)
                when args ? 'inquiry' then jsonb_build_object('inquiry', (inquiry_or_refuse(args ->> 'inquiry')).id)
                else only_members(args, '{before}') end;
end
$$;

-- Some of the records that are yet to be erased, or with no `most` all. One person's records go together: each may
-- have a name that the others mention. A merged record stays in its own incident.
create function records_due(scope jsonb, last_seq bigint, most integer) returns uuid[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    before timestamptz := scope ->> 'before';
    ids uuid[];
begin
    if scope ? 'patient' then
        ids := array[(surviving_patient((scope ->> 'patient')::uuid)).id];
    elsif scope ? 'incident' then
        ids := array(select id from patients
                     where incident = (scope ->> 'incident')::uuid and not erased and created_seq + 0 <= last_seq
                     limit most);
    else
        ids := array(select id from patients where not erased and dated_at < before and created_seq + 0 <= last_seq
                     order by dated_at limit most);
    end if;
    ids := patient_lineage(ids);
    return array(select id from patients where id = any (ids) and not erased and (dated_at < before) is not false);
end
$$;

create function transports_due(scope jsonb, last_seq bigint, most integer) returns uuid[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    before timestamptz := scope ->> 'before';
    of_incident uuid := scope ->> 'incident';
    one patients := surviving_patient((scope ->> 'patient')::uuid);
    records text[] := patient_lineage(array[one.id]);
begin
    return array(select id from transports
                 where not erased and created_seq + 0 <= last_seq
                   and (sent_at < before or incident = of_incident
                        or (incident = one.incident and remote_id = any (records))
                        or transfer_of = any (records::uuid[]))
                 limit most);
end
$$;

create function scene_patients_due(scope jsonb, last_seq bigint, most integer) returns uuid[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    before timestamptz := scope ->> 'before';
    of_incident uuid := scope ->> 'incident';
    one patients := surviving_patient((scope ->> 'patient')::uuid);
    records text[] := patient_lineage(array[one.id]);
begin
    return array(select id from scene_patients s
                 where not erased and created_seq + 0 <= last_seq
                   and (listed_at < before or incident = of_incident
                        or (one.id is not null and (record_of_scene_patient(s)).id = one.id)
                        or transport in (select id from transports
                                         where incident = one.incident and remote_id = any (records)))
                 limit most);
end
$$;

create function count_due(scope jsonb, last_seq bigint, most integer default null) returns integer
language sql stable as $$
    select cardinality(records_due(scope, last_seq, most)) + cardinality(transports_due(scope, last_seq, most))
           + cardinality(scene_patients_due(scope, last_seq, most)) + cardinality(inquiries_due(scope, last_seq, most))
$$;

create function round_ids(t tasks, name text) returns uuid[] language sql immutable as $$
    select texts_of(t.state -> name)::uuid[]
$$;

-- Retention stops after `most`, so that imports get their turn, and begins again a minute later.
create function begin_round(t tasks) returns tasks language plpgsql set plan_cache_mode = force_custom_plan as $$
declare
    last_seq bigint := coalesce((t.state ->> 'last_seq')::bigint, log_seq());
    ids uuid[] := records_due(t.args, last_seq, 100);
    asked uuid[] := inquiries_due(t.args, last_seq, 10);
    round record;
begin
    t.state := jsonb_build_object('last_seq', last_seq);
    if t.done >= (t.args ->> 'most')::integer then
        return in_phase(t, 'finished');
    elsif asked <> '{}' then
        perform erase_inquiries(task_caller(t), asked);
        t.done := t.done + cardinality(asked);
        return t;
    elsif ids = '{}' then
        ids := transports_due(t.args, last_seq, 20);
        perform erase_transports(ids);
        if ids = '{}' then
            ids := scene_patients_due(t.args, last_seq, 100);
            perform erase_scene_patients(ids);
        end if;
        perform erase_unmatched_adt(task_caller(t), t.args) where ids = '{}';
        t.done := t.done + cardinality(ids);
        return case when ids = '{}' then in_phase(t, 'finished') else t end;
    end if;
    select incident, drill, array_agg(record) as ids into round
    from unnest(ids) as record, surviving_patient(record) group by incident, drill limit 1;
    t.state := t.state || jsonb_build_object(
        'incident', round.incident, 'drill', round.drill, 'due', round.ids, 'erased', '[]'::jsonb,
        'pattern', identity_pattern(round.ids), 'seq', log_seq());
    return in_phase(t, 'records');
end
$$;

-- Whoever has changed since the round began may have a name that its pattern lacks, and waits for the next.
create function erase_person(t tasks) returns tasks language plpgsql as $$
declare
    due uuid[] := round_ids(t, 'due');
    person uuid[] := patient_lineage(array[(surviving_patient(due[1])).id]);
    ids uuid[] := array(select id from unnest(person) as id where id = any (due));
begin
    if not exists (select from events where patient = any (person) and seq + 0 > (t.state ->> 'seq')::bigint) then
        perform erase_inquiries_about(task_caller(t), ids);
        perform erase_records(ids, t.state ->> 'pattern');
        t := with_state(t, 'erased', (t.state -> 'erased') || to_jsonb(ids));
        t.done := t.done + cardinality(ids);
    end if;
    t := with_state(t, 'due', (t.state -> 'due') - ids::text[]);
    return case when t.state -> 'due' <> '[]' then t
                when t.state ->> 'pattern' is null then in_phase(t, 'answers') else in_phase(t, 'notes') end;
end
$$;

create function end_round(t tasks) returns tasks language plpgsql as $$
begin
    -- With no incident, which would otherwise count as current again.
    perform append_event(task_caller(t), 'identity.erased', (t.state ->> 'drill')::boolean, null, null,
                         jsonb_build_object('incident', t.state -> 'incident',
                                            'patients', jsonb_array_length(t.state -> 'erased')))
    where t.state -> 'erased' <> '[]';
    return in_phase(t, 'choosing');
end
$$;

-- Last, since until then a new answer may quote a note. A sweep must follow its index: a sort would read the whole
-- table in every step.
create function sweep_answers(t tasks, began timestamptz) returns tasks language plpgsql
set enable_sort = off as $$
declare
    names text[] := record_names(round_ids(t, 'erased'));
    pattern text := t.state ->> 'pattern';
    a answers;
begin
    for a in select * from answers
             where (credential, key) > (coalesce(t.state #>> '{last,0}', repeat('0', 32))::uuid,
                                        coalesce(t.state #>> '{last,1}', ''))
             order by credential, key
    loop
        if jsonb_path_query_array(a.body, 'strict $.**.id', silent => true) ?| names
           or (pattern is not null and exists (select from paths_mentioning(a.body, pattern))) then
            update answers set body = without_mentions(without_identity_within(body, names, pattern), pattern)
            where credential = a.credential and key = a.key;
        end if;
        if is_step_over(began) then
            return with_state(t, 'last', jsonb_build_array(a.credential, a.key));
        end if;
    end loop;
    return end_round(t);
end
$$;

-- What was written about them in any incident that they were ever in, and in a capacity report.
create function sweep_notes(t tasks, began timestamptz) returns tasks language plpgsql
set plan_cache_mode = force_custom_plan as $$
declare
    pattern text := t.state ->> 'pattern';
    after bigint := coalesce((t.state ->> 'last')::bigint, 0);
    ids uuid[] := round_ids(t, 'erased');
    of_incidents uuid[] := incident_lineage(array(
        select (surviving_incident(incident)).id from events where patient = any (ids) group by incident));
    e record;
begin
    for e in select seq, type from events
             where type in ('incident.noted', 'message.sent') and incident = any (of_incidents) and seq + 0 > after
             union all
             select created_seq, 'request.asked' from resource_requests
             where incident = any (of_incidents) and created_seq > after
             union all
             select seq, type from events where type = 'capacity.reported' and seq + 0 > after
             order by seq
    loop
        if strike_mentions(e.seq, pattern) and e.type = 'capacity.reported' then
            t := with_state(t, 'in_capacity', 'true');
        end if;
        if is_step_over(began) then
            return with_state(t, 'last', to_jsonb(e.seq));
        end if;
    end loop;
    perform strike_from_inquiries(ids, pattern);
    update outbox set payload = jsonb_set(payload, '{body}', without_mentions(payload -> 'body', pattern))
    where subject = any (of_incidents) and kind = 'message' and payload #>> '{body,text}' ~* pattern;
    update findings set text = redacted(text, pattern) where incident = any (of_incidents) and text ~* pattern;
    update incident_marks set value = redacted(value, pattern)
    where incident = any (of_incidents) and key = 'review.deviations' and value ~* pattern;
    update departments set note = redacted(note, pattern), reason = redacted(reason, pattern)
    where note ~* pattern or reason ~* pattern;
    -- With them their latest history, or the end of this step would take the difference for a change of capacity.
    update capacity_history set document = without_mentions(document, pattern)
    where (drill, since, id) in (select latest.* from departments d, lateral (
              select drill, since, id from capacity_history where drill = d.drill
              order by since desc, id desc limit 1) as latest)
      and (document ->> 'note' ~* pattern or document ->> 'reason' ~* pattern);
    -- The history has a row for every patient there ever was, so it is read only if a note did mention them.
    return in_phase(t, case when t.state ? 'in_capacity' then 'history' else 'answers' end);
end
$$;

create function sweep_history(t tasks, began timestamptz) returns tasks language plpgsql
set enable_sort = off as $$
declare
    pattern text := t.state ->> 'pattern';
    h capacity_history;
begin
    for h in select * from capacity_history
             where (drill, since, id) > (coalesce((t.state #>> '{last,0}')::boolean, false),
                                         coalesce((t.state #>> '{last,1}')::timestamptz, '-infinity'),
                                         coalesce((t.state #>> '{last,2}')::bigint, 0))
             order by drill, since, id
    loop
        if h.document ->> 'note' ~* pattern or h.document ->> 'reason' ~* pattern then
            update capacity_history set document = without_mentions(document, pattern)
            where drill = h.drill and since = h.since and id = h.id;
        end if;
        if is_step_over(began) then
            return with_state(t, 'last', jsonb_build_array(h.drill, h.since, h.id));
        end if;
    end loop;
    return in_phase(t, 'answers');
end
$$;

create function erasure_piece(t tasks, began timestamptz) returns tasks language plpgsql as $$
begin
    return case t.phase when 'choosing' then begin_round(t) when 'records' then erase_person(t)
                        when 'answers' then sweep_answers(t, began) when 'notes' then sweep_notes(t, began)
                        else sweep_history(t, began) end;
end
$$;

create function command_erase(c caller, args jsonb) returns answer language sql as $$
    select 202, jsonb_build_object('task', (open_task(c, 'erasure', 'choosing', erasure_scope(c, args))).id)
$$;

-- What a task has erased, or for a dry run what one would.
create function query_erase(c caller, args jsonb) returns answer language plpgsql stable as $$
begin
    if args ? 'task' then
        return (200, jsonb_build_object('erased', (finished_task(args)).done, 'remaining', 0));
    end if;
    return (200, jsonb_build_object('erased', 0, 'remaining', count_due(erasure_scope(c, args), log_seq())));
end
$$;
