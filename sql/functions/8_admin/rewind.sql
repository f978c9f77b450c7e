-- A log that has gone back: a backup was restored, or a standby was promoted that lacked the last commits. Each
-- daemon remembers the last event that it saw, and so can tell.

create function log_mark(of_seq bigint) returns json language plpgsql stable as $$
begin
    return (select json_build_object('seq', seq, 'hash', encode(hash, 'hex'), 'at', iso(recorded_at))
            from events where seq = of_seq);
end
$$;

-- Version 0.1.0 remembered no hash.
create function log_has(mark jsonb) returns boolean language sql stable as $$
    select (mark ->> 'seq')::bigint = 0 or exists (
        select from events
        where seq = (mark ->> 'seq')::bigint and coalesce(encode(hash, 'hex') = mark ->> 'hash', true))
$$;

create function last_rewind() returns json language sql stable as $$
    select coalesce((
        select json_build_object(
            'at', milliseconds(recorded_at), 'from', data -> 'from', 'to', data -> 'to',
            'lost_at', milliseconds((select recorded_at from events
                                     where type = 'log.rewound' and (data ->> 'acknowledged')::boolean
                                     order by seq desc limit 1)))
        from events where type = 'log.rewound' order by seq desc limit 1), '{}')
$$;

create function revoked_credentials() returns json language sql stable as $$
    select coalesce(json_object_agg(id, true), '{}') from credentials where revoked_at is not null
$$;

-- Whoever was shut out since the backup stays out, and an old password or role does not come back.
create function restore_access(memory jsonb) returns integer language plpgsql as $$
declare
    revoked integer;
begin
    update credentials set revoked_at = now(), password_hash = null
    where revoked_at is null and memory -> 'revoked' ? id::text;
    get diagnostics revoked = row_count;
    update credentials k set role = known ->> 'role', password_hash = known ->> 'password_hash'
    from jsonb_each(memory -> 'users') as users (key, known)
    where k.id = (known ->> 'id')::uuid and k.revoked_at is null;
    update credentials k set role = known ->> 'role'
    from jsonb_each(memory -> 'credentials') as sessions (digest, known)
    where k.id = (known ->> 'id')::uuid and k.issuer is not null;
    delete from sessions where not memory -> 'credentials' ? cookie_digest;
    return revoked;
end
$$;

-- Returns what to say in the daemon's log, or null if all that it remembers is there.
create function note_rewind(memory jsonb) returns text language plpgsql as $$
declare
    mark jsonb := coalesce(memory -> 'mark', only_members(memory, '{seq}'));
    safe jsonb := coalesce(memory -> 'safe_mark', mark);
    data jsonb;
begin
    if log_has(mark) then
        return null;
    end if;
    -- The daemon may have lost its connection again before it had read the new log.
    select e.data into data from events e where type = 'log.rewound' and e.data ->> 'lost_hash' = mark ->> 'hash';
    if found then
        return event_summary('log.rewound', data);
    end if;
    perform lock_log();
    if log_has(safe) then
        data := jsonb_build_object('from', mark -> 'seq', 'to', safe -> 'seq', 'acknowledged', false);
    else
        update ledger set jumped = null; -- which makes capacity stale: it lacks the lost patients
        -- What has been recorded since, by another daemon or the host, is not of the old log.
        data := jsonb_build_object(
            'from', mark -> 'seq', 'acknowledged', true, 'revoked_again', restore_access(memory),
            'to', coalesce((select seq from events
                            where seq < (safe ->> 'seq')::bigint
                              and recorded_at <= coalesce((mark ->> 'at')::timestamptz, 'infinity')
                            order by seq desc limit 1), 0));
    end if;
    data := data || jsonb_build_object('lost_hash', mark -> 'hash');
    perform append_event(caller_from('{}', '{}'), 'log.rewound', false, null, null, data);
    perform pg_notify('intaked', '');
    return event_summary('log.rewound', data);
end
$$;
