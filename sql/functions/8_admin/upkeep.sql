-- Looking after the database itself.

-- The daemon sends this every minute, and when a poll's deadline has passed.
create function command_tidy(c caller, args jsonb) returns answer language plpgsql as $$
declare
    retention interval := make_interval(days => (args ->> 'retention_days')::integer);
begin
    perform forget_the_future();
    perform recount_places(l.drill, l.colour) from ledger l where exists (select from aged_places(l));
    if not may_trust_clock(c) then
        return (204, null::jsonb);
    end if;
    delete from answers
    where ctid = any (array(select ctid from answers where expires_at < now() limit 20000));
    delete from outbox where id = any (array(
        select id from outbox where state in ('delivered', 'dropped') and channel !~ '^peer'
                                and settled_at < now() - window_letter_kept() limit 20000));
    delete from sessions where expires_at < now();
    perform command_erase(c, jsonb_build_object('before', now() - retention)) where retention > '0';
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
        'log_protected', not has_table_privilege('events', 'update')
                         and not pg_has_role((select relowner from pg_class where oid = 'events'::regclass), 'member'))
$$;
