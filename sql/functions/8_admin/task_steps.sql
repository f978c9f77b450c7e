-- Doing the tasks, one after another, a short step at a time.

create function task_piece(t tasks, began timestamptz) returns tasks language plpgsql as $$
begin
    return case t.kind when 'import' then import_piece(t) when 'erasure' then erasure_piece(t, began)
                       else merge_piece(t, began) end;
end
$$;

-- Pieces until `until`, and at least one. Null, with nothing done, after an error that would only come again.
create function try_pieces(t tasks, began timestamptz, until timestamptz) returns tasks language plpgsql as $$
begin
    loop
        t := task_piece(t, began);
        exit when has_ended(t) or clock_timestamp() not between began and until;
    end loop;
    return t;
exception when data_exception or integrity_constraint_violation or cardinality_violation or program_limit_exceeded
               or plpgsql_error or sqlstate 'IK001' then
    perform set_config('intaked.task_error', sqlstate, true);
    return null;
end
$$;

-- A piece that can't be done must not hold up every later task. Returns its error's code, for the daemon's log.
create function take_task_step(t tasks, length interval) returns text language plpgsql as $$
declare
    began timestamptz := clock_timestamp();
    after tasks := try_pieces(t, began, began + length);
    error text;
begin
    if after.id is null then
        after := try_pieces(t, began, began);
    end if;
    if after.id is null then
        error := current_setting('intaked.task_error');
        after := case when t.phase = 'writing' then skip_row(t) else in_phase(t, 'failed') end;
    end if;
    if after.phase = 'failed' then
        after.state := '{}';
        update task_items set line = null where task = t.id and line is not null;
    end if;
    after.steps := t.steps + (t.phase <> 'uploading')::integer;
    perform save_task(after);
    return error;
end
$$;

-- The one that has begun, or else the oldest. Only an erasure waits for the rows of an import that are still coming.
create function next_task() returns tasks language plpgsql stable as $$
begin
    return (select t from tasks t
            where ended_at is null and not is_upload_alive(t)
              and (kind = 'import' or not exists (select from tasks u, tasks e
                                                  where u.ended_at is null and is_upload_alive(u) and e.ended_at is null
                                                    and e.kind = 'erasure' and e.steps = 0
                                                    and u.id < e.id and e.id <= t.id))
            order by steps = 0, id limit 1);
end
$$;

create function pending_tasks() returns jsonb language plpgsql stable as $$
begin
    return (select coalesce(jsonb_object_agg(id, steps), '{}') from tasks where ended_at is null);
end
$$;

create function command_advance_tasks(c caller, args jsonb) returns answer language plpgsql as $$
declare
    t tasks := next_task();
    error text := case when t.id is not null then take_task_step(t, window_task_step()) end;
begin
    return (200, jsonb_build_object('kind', t.kind, 'error', error, 'pending', pending_tasks()));
end
$$;

-- For a daemon to see whether anyone is doing them.
create function query_pending_tasks(c caller, args jsonb) returns answer language sql stable as $$
    select 200, pending_tasks()
$$;

create function task_total(t tasks) returns integer language plpgsql stable as $$
declare
    most integer := t.args ->> 'most';
begin
    return case t.kind
        when 'import' then t.total
        when 'erasure' then t.done + count_due(t.args, coalesce((t.state ->> 'last_seq')::bigint, log_seq()),
                                               most - least(t.done, most))
        else t.done + (select count(*) from patients where incident = (t.args ->> 'from')::uuid) end;
end
$$;

create function query_tasks(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('tasks', coalesce(jsonb_agg(jsonb_build_object(
        'kind', kind, 'dry_run', false, 'incident', t.args -> 'incident', 'actor', t.caller -> 'name',
        'own', (t.caller ->> 'credential' = c.credential::text) is true, 'done', done, 'total', task_total(t))
        order by steps = 0, id), '[]'))
    from tasks t where ended_at is null
$$;
