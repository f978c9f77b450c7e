-- A paper log as a task. Its rows are stored first, and nothing is imported unless all of them come. Then they are gone
-- through three times: remembering, writing and showing. Imports run one after another, so the second of two equal logs
-- remembers every row of the first.

-- A dry run is no task of this database: see 8_admin/rehearsal.sql.
create function command_import(c caller, args jsonb) returns answer language plpgsql as $$
declare
    into_incident incidents := incident_or_refuse(args ->> 'id');
begin
    if (args ->> 'dry_run')::boolean then
        return (202, '{"task": null}'::jsonb);
    end if;
    return (202, jsonb_build_object('task', (open_task(
        c, 'import', 'uploading', jsonb_build_object('incident', into_incident.id), (args ->> 'total')::integer)).id));
end
$$;

-- Takes the `rows` that come `after` so many. A request that is repeated sends them again, to the same task.
create function command_import_rows(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t tasks := task_by_id((args ->> 'task')::bigint);
    after integer := args ->> 'after';
begin
    if t.phase not in ('uploading', 'abandoned') then
        return (200, '{"complete": true}'::jsonb);
    elsif t.id is null or after > last_item(t) then
        perform refuse('busy', 'The rows took too long to store, and nothing was imported. Try again.');
    end if;
    insert into task_items (task, n, line)
    select t.id, after + n, line from jsonb_array_elements(args -> 'rows') with ordinality as given (line, n)
    on conflict do nothing;
    t := with_state(in_phase(t, 'uploading'), 'last',
                    to_jsonb(greatest(last_item(t), after + jsonb_array_length(args -> 'rows'))));
    if last_item(t) = t.total then
        t := in_phase(t, 'remembering');
    end if;
    perform save_task(t);
    return (200, jsonb_build_object('complete', t.phase <> 'uploading'));
end
$$;

create function is_upload_alive(t tasks) returns boolean language sql stable as $$
    select t.phase = 'uploading' and t.touched_at between now() - window_upload() and now() + window_upload()
$$;

-- The task stays, since the request may be repeated under its key.
create function drop_rows(t tasks) returns tasks language plpgsql as $$
begin
    delete from task_items where task = t.id;
    return in_phase(t, 'abandoned');
end
$$;

create function remembered_record(of_incidents uuid[], of_digest text) returns uuid language plpgsql stable as $$
begin
    return (surviving_patient((select patient from imported_rows
                               where incident = any (of_incidents) and digest = of_digest limit 1))).id;
end
$$;

-- Whom remembered rows stand for is settled first, so that no new row takes one of them. A form is filled in over
-- hours, so such a row may have news: a disposition, or a column that has since been given a meaning.
create function remember_rows(t tasks, into_incident incidents) returns tasks language plpgsql as $$
declare
    lineage uuid[] := incident_lineage(array[into_incident.id]);
    last integer := last_item(t) + 50;
    item record;
    known patients;
    has_news boolean;
begin
    for item in select n, line from task_items
                where task = t.id and n > last_item(t) and n <= last
    loop
        known := patient_by_id(remembered_record(lineage, item.line ->> 'digest'));
        has_news := true;
        if known.id is not null and not is_someone_else(known, item.line -> 'entry') then
            has_news := row_has_news(known, item.line);
            update task_items set record = known.id, line = case when has_news then line end
            where task = t.id and n = item.n;
        end if;
        if has_news and not t.state ? 'label' then
            -- Only a log with news writes anything. The label marks all of its records as different people.
            t.state := t.state || jsonb_build_object('label', nextval('patient_groups'), 'before_seq', log_seq() + 1);
        end if;
    end loop;
    return case when last < t.total then with_state(t, 'last', to_jsonb(last))
                when t.state ? 'label' then in_phase(t, 'writing') else in_phase(t, 'showing') end;
end
$$;

create function after_row(t tasks) returns tasks language plpgsql immutable as $$
begin
    t.done := t.done + 1;
    return case when t.done < t.total then t else in_phase(t, 'showing') end;
end
$$;

create function write_row(t tasks, into_incident incidents) returns tasks language plpgsql as $$
declare
    item task_items := (select one from task_items one where task = t.id and n = t.done + 1);
    label bigint := t.state ->> 'label';
    log intake := intake_for(task_caller(t), false, into_incident.drill, into_incident.id);
    e entry;
begin
    log.imported := true;
    log.before_seq := t.state ->> 'before_seq';
    if item.record is null then
        e := import_row(log, item.line, t.id);
        item.record := e.record;
        insert into imported_rows values (into_incident.id, item.line ->> 'digest', e.record) on conflict do nothing;
        update task_items set record = e.record, line = null, warnings = taken_warnings()
        where task = t.id and n = item.n;
        t := with_state(t, 'created', to_jsonb(count_in(t, 'created') + (e.rule is null)::integer));
    elsif item.line is not null then
        perform import_news(log, item.line, surviving_patient(item.record));
        update task_items set line = null, warnings = taken_warnings() where task = t.id and n = item.n;
    end if;
    update patients set groups = groups || label where id = item.record and label <> all (groups);
    return after_row(t);
end
$$;

create function count_in(t tasks, name text) returns integer language sql immutable as $$
    select coalesce((t.state ->> name)::integer, 0)
$$;

-- For a row that the daemon found nothing wrong with, and that still can't be stored. Earlier rows are in the log by
-- now, so the rest go on.
create function skip_row(t tasks) returns tasks language plpgsql as $$
begin
    update task_items
    set line = null, record = null, skipped = jsonb_build_object(
        'row', line -> 'row', 'reason', 'the database could not store it; enter this patient by hand')
    where task = t.id and n = t.done + 1;
    return after_row(with_state(t, 'skipped', to_jsonb(count_in(t, 'skipped') + 1)));
end
$$;

create function import_counts(t tasks) returns jsonb language sql stable as $$
    select jsonb_build_object('created', count_in(t, 'created'),
                              'matched', t.total - count_in(t, 'created') - count_in(t, 'skipped'))
$$;

-- The answer is kept row by row, for whoever repeats the request.
create function show_rows(t tasks, into_incident incidents) returns tasks language plpgsql as $$
declare
    c caller := task_caller(t);
    last integer := last_item(t) + 10;
begin
    update task_items set line = null, shown = patient_view(c, surviving_patient(record))
    where task = t.id and n > last_item(t) and n <= last and skipped is null;
    if last < t.total then
        return with_state(t, 'last', to_jsonb(last));
    end if;
    perform append_event(c, 'incident.imported', into_incident.drill, into_incident.id, null, import_counts(t))
    where t.state ? 'label';
    return in_phase(t, 'finished');
end
$$;

create function import_piece(t tasks) returns tasks language plpgsql as $$
declare
    into_incident incidents := surviving_incident((t.args ->> 'incident')::uuid);
begin
    return case t.phase when 'uploading' then drop_rows(t) when 'remembering' then remember_rows(t, into_incident)
                        when 'writing' then write_row(t, into_incident) else show_rows(t, into_incident) end;
end
$$;

-- `args` has the `mapping` and the `warnings` of reading the file, and the rows that were `skipped` then.
create function import_answer(t tasks, args jsonb) returns jsonb language sql stable as $$
    select import_counts(t) || jsonb_build_object(
        'mapping', args -> 'mapping',
        'patients', coalesce(jsonb_agg(shown order by n) filter (where shown is not null), '[]'),
        'skipped', (args -> 'skipped')
                   || coalesce(jsonb_agg(skipped order by n) filter (where skipped is not null), '[]'),
        'warnings', (args -> 'warnings') || jsonb_path_query_array(
            coalesce(jsonb_agg(warnings order by n) filter (where warnings is not null), '[]'), '$[*][*]'))
    from task_items where task = t.id
$$;

-- A dry run has its answer already, and only says whom it has `shown`, for the audit trail.
create function query_import(c caller, args jsonb) returns answer language sql stable as $$
    select 200, case when args ? 'shown' then args else import_answer(finished_task(args), args) end
$$;
