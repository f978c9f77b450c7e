-- Looking after the database itself.

-- Deletes a little of what has expired. False once nothing was left.
create function delete_expired() returns boolean language plpgsql as $$
declare
    old_task bigint := (select id from tasks where ended_at < now() - window_answer_kept() order by ended_at limit 1);
    any_left boolean := old_task is not null;
begin
    delete from task_items
    where task = old_task and n = any (array(select n from task_items where task = old_task order by n limit 200));
    if not found then
        delete from tasks where id = old_task;
    end if;
    delete from answers where ctid = any (array(select ctid from answers where expires_at < now() limit 100));
    any_left := any_left or found;
    delete from outbox where id = any (array(
        select id from outbox where state in ('delivered', 'dropped') and channel !~ '^peer'
                                and settled_at < now() - window_letter_kept() limit 100));
    return any_left or found;
end
$$;

-- The daemon sends this every minute, when a poll's deadline or a diversion's end has passed, and again soon if it
-- answers 202.
create function command_tidy(c caller, args jsonb) returns answer language plpgsql as $$
declare
    began timestamptz := clock_timestamp();
    retention interval := make_interval(days => (args ->> 'retention_days')::integer);
    scope jsonb := jsonb_build_object('before', now() - retention, 'most', 2000);
begin
    perform forget_the_future();
    perform end_lapsed_statuses(c);
    perform recount_places(l.drill, l.colour) from ledger l where exists (select from aged_places(l));
    if not may_trust_clock(c) then
        return (204, null::jsonb);
    end if;
    delete from sessions where expires_at < now();
    if retention > '0' and not is_any_pending('erasure') and count_due(scope, log_seq(), 1) > 0 then
        perform open_task(c, 'erasure', 'choosing', scope);
    end if;
    while tidy_adt(c, began) or delete_expired() loop
        if is_step_over(began) then
            return (202, null::jsonb);
        end if;
    end loop;
    return (204, null::jsonb);
end
$$;

create function query_database(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'version', split_part(current_setting('server_version'), ' ', 1),
        'schema_version', (select version from schema_state),
        'bytes', pg_database_size(current_database()),
        'durable', current_setting('fsync')::boolean,
        'unawaited_standby', not needs_standby() and exists (select from pg_stat_replication),
        'clock', iso(clock_timestamp()),
        'clock_jump', recent_clock_jump(),
        'log_protected', not has_table_privilege('events', 'update')
                         and not pg_has_role((select relowner from pg_class where oid = 'events'::regclass), 'member'))
$$;
