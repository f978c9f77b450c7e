-- What the daemon keeps in memory, and the work around each batch of commands.

-- Its commits don't wait for the standby, which may be gone: what it writes, it writes again after a failover.
create function become_listener(settings jsonb, daemon text) returns void language plpgsql set lock_timeout = '1s' as $$
declare
    stored_channels jsonb;
begin
    perform set_config('synchronous_commit', 'local', false);
    perform plan_for_a_surge();
    listen intaked;
    perform join_daemons(daemon) where daemon <> '';
    select coalesce(jsonb_object_agg(name, facts), '{}') into stored_channels from channels where facts is not null;
    if settings = (select (to_jsonb(site) - 'only_row') || jsonb_build_object('channels', stored_channels) from site)
    then
        return;
    end if;
    insert into site (hospital, preset, stale_minutes, pediatric_under)
    values (settings -> 'hospital', settings -> 'preset', (settings ->> 'stale_minutes')::integer,
            (settings ->> 'pediatric_under')::integer)
    on conflict (only_row) do update
        set (hospital, preset, stale_minutes, pediatric_under)
          = (excluded.hospital, excluded.preset, excluded.stale_minutes, excluded.pediatric_under);
    perform set_channels(settings -> 'channels');
end
$$;

-- A reader writes only to the audit trail. Staff must be able to read while the standby is gone.
create function become_reader(seconds integer) returns void language sql as $$
    select set_config('statement_timeout', seconds || 's', false), set_config('synchronous_commit', 'local', false)
$$;

-- The writer and the listener plan each statement once, perhaps while the tables are still empty, and must go on using
-- their indexes when a surge fills them.
create function plan_for_a_surge() returns void language sql as $$
    select set_config('plan_cache_mode', 'force_generic_plan', false), set_config('enable_seqscan', 'off', false)
$$;

-- A frozen daemon must not keep the log's lock from another.
create function become_writer(daemon text) returns void language sql as $$
    select take_over('writer', daemon);
    select plan_for_a_surge(), set_config('statement_timeout', '60s', false), set_config('lock_timeout', '2s', false),
           set_config('idle_in_transaction_session_timeout', '5s', false)
$$;

-- Polls time out before anything else is written, so that their answers are those of the deadline.
create function begin_batch() returns void language plpgsql as $$
begin
    perform lock_log();
    perform time_out_polls();
end
$$;

create function credentials_changed(after_seq bigint) returns boolean language plpgsql stable as $$
begin
    if after_seq = 0 or after_seq > log_seq() then
        return true;
    end if;
    return exists (select from events where seq > after_seq and type ~ '^(token|session|user|log|clock)\.');
end
$$;

create function live_ledger(of_drill boolean) returns json language plpgsql stable as $$
declare
    capacity jsonb := capacity_document(of_drill);
begin
    return json_build_object('capacity', capacity, 'stale_at', milliseconds(
        (capacity ->> 'reported_at')::timestamptz + make_interval(mins => (select stale_minutes from site))),
        'ends_ms', (select status_ends_ms(d) from departments d where drill = of_drill and not lapsed));
end
$$;

-- For a daemon that has seen up to after_seq. Streams that need older events than these read the table. A daemon that
-- is just connecting gets few, since it must have its answer in time even from a server that is catching up.
create function live_state(after_seq bigint) returns json language plpgsql stable as $$
declare
    head bigint := log_seq();
    changed boolean := credentials_changed(after_seq);
begin
    return json_build_object(
        'seq', head,
        'mark', log_mark(head),
        'needs_standby', needs_standby(),
        'rewind', case when changed then last_rewind() end,
        'revoked', case when changed then revoked_credentials() end,
        'ledgers', json_build_array(live_ledger(false), live_ledger(true)),
        'drills', (select coalesce(json_object_agg(id, true), '{}') from current_incidents(true)),
        'waiting_polls', (select coalesce(json_object_agg(id, milliseconds(deadline)), '{}')
                          from polls where state = 'waiting'),
        'waiting_letters', waiting_letters(),
        'credentials', case when changed then usable_credentials() end,
        'forms', case when after_seq = 0 then blank_forms() end,
        'reports', recorded_reports(after_seq),
        'users', case when changed then usable_users() end,
        'events', (select coalesce(json_agg(event_document(e) order by seq), '[]')
                   from events e where seq > greatest(after_seq, head - case after_seq when 0 then 100 else 1000 end)),
        'clock', live_clock());
end
$$;

-- `has_sender` is false for a batch of only the daemon's own upkeep, which promises nothing to anyone.
create function end_batch(after_seq bigint, daemon text, has_sender boolean default true) returns json
language plpgsql as $$
declare
    state json := live_state(after_seq);
begin
    if has_sender and needs_standby() then
        perform write_for_standby();
    end if;
    perform pg_notify('intaked', daemon);
    perform note_capacity((ledger -> 'capacity')::jsonb) from json_array_elements(state -> 'ledgers') as ledger;
    return state;
end
$$;
