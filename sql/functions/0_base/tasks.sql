-- A task is long work that was asked for, and is then done in pieces, with other commands in between. All that a piece
-- needs is in the task's row, so any daemon can do the next. 8_admin/task_steps.sql runs them.

create function open_task(c caller, of_kind text, first_phase text, with_args jsonb, of_total integer default null)
returns tasks language sql as $$
    insert into tasks (kind, caller, phase, args, total)
    values (of_kind, to_jsonb(c), first_phase, with_args, of_total) returning *
$$;

create function task_by_id(of_id bigint) returns tasks language sql stable as $$
    select t from tasks t where id = of_id
$$;

create function task_caller(t tasks) returns caller language sql stable as $$
    select jsonb_populate_record(null::caller, t.caller)
$$;

-- `last` is how far the phase has come.
create function in_phase(t tasks, phase text) returns tasks language plpgsql immutable as $$
begin
    t.phase := phase;
    t.state := t.state - 'last';
    return t;
end
$$;

create function with_state(t tasks, name text, value jsonb) returns tasks language plpgsql immutable as $$
begin
    t.state := t.state || jsonb_build_object(name, value);
    return t;
end
$$;

create function last_item(t tasks) returns integer language sql immutable as $$
    select coalesce((t.state ->> 'last')::integer, 0)
$$;

create function has_ended(t tasks) returns boolean language sql immutable as $$
    select t.phase in ('finished', 'failed', 'abandoned')
$$;

create function save_task(t tasks) returns void language sql as $$
    update tasks set phase = t.phase, state = t.state, done = t.done, steps = t.steps, touched_at = now(),
                     ended_at = case when has_ended(t) then now() end
    where id = t.id
$$;

create function is_any_pending(of_kind text) returns boolean language plpgsql stable as $$
begin
    return exists (select from tasks where ended_at is null and kind = of_kind);
end
$$;

-- A clock that is set back ends a step too.
create function is_step_over(began timestamptz) returns boolean language sql as $$
    select clock_timestamp() not between began and began + window_task_step()
$$;

create function finished_task(args jsonb) returns tasks language plpgsql stable as $$
declare
    t tasks := task_by_id((args ->> 'task')::bigint);
begin
    if t.phase = 'failed' then
        perform refuse('internal', 'Only part of this was done. Tell the administrator: the log has the cause.');
    elsif t.phase is distinct from 'finished' then
        perform refuse('outcome_unknown', 'This has not been finished. Send it again with the same Idempotency-Key.');
    end if;
    return t;
end
$$;
