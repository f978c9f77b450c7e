-- The two doors through which the daemon calls everything else: run_command runs command_NAME, and
-- run_query runs query_NAME. Each of those takes (caller, arguments) and returns an answer.

-- Ends the call, takes back all that it did, and answers with a code of daemon/api/problem.c.
create function refuse(code text, detail text, pointer text default null) returns void language plpgsql as $$
begin
    raise sqlstate 'IK001' using message = jsonb_build_object('code', code, 'detail', detail, 'pointer', pointer);
end
$$;

-- Adds to the answer's warnings. They gather in a setting that lasts for the transaction, so that the rules
-- need not hand a list up and down.
create function warn(pointer text, detail text) returns void language plpgsql as $$
begin
    perform set_config('intaked.warnings', concat_ws(',', nullif(current_setting('intaked.warnings', true), ''),
                                                     jsonb_build_object('pointer', pointer, 'detail', detail)), true);
end
$$;

create function with_warnings(body jsonb, from_daemon jsonb) returns jsonb language plpgsql as $$
declare
    warnings jsonb := coalesce(from_daemon, '[]') || ('[' || current_setting('intaked.warnings') || ']')::jsonb;
begin
    return case when warnings = '[]' then body else body || jsonb_build_object('warnings', warnings) end;
end
$$;

create function caller_from(who jsonb, args jsonb) returns caller language plpgsql stable as $$
begin
    return ((who ->> 'id')::uuid, coalesce(who ->> 'name', 'intaked'), who ->> 'role',
            coalesce((args ->> 'at')::timestamptz, (who ->> 'received_at')::timestamptz,
                     date_trunc('milliseconds', now())),
            not args ? 'at');
end
$$;

-- One writer at a time, among all daemons, until its commit: so `seq` is in the order of commits, and
-- matching sees every earlier patient.
create function lock_log() returns void language sql as $$
    select pg_advisory_xact_lock(hashtext('intaked log'))
$$;

create function first_answer(c caller, who jsonb) returns answer language plpgsql as $$
declare
    earlier answers;
begin
    select * into earlier from answers where credential = c.credential and key = who ->> 'key';
    if found and earlier.request_digest <> who ->> 'request_digest' then
        perform refuse('idempotency_key_reused',
                       'This Idempotency-Key was used for another request. Give each new request a new key.');
    end if;
    return (earlier.status, earlier.body);
end
$$;

-- A key that the daemon made up is kept too: the request may be in a spool, its commit in doubt.
create function remember_answer(c caller, who jsonb, a answer) returns void language plpgsql as $$
begin
    insert into answers (credential, key, request_digest, status, body, expires_at)
    select c.credential, who ->> 'key', who ->> 'request_digest', a.status, a.body,
           now() + interval '8 days'
    where who ? 'key';
end
$$;

-- The spool could not know that a key was taken, and has promised to record the patient.
create function with_free_key(c caller, who jsonb) returns jsonb language sql stable as $$
    select case when exists (select from answers where credential = c.credential and key = who ->> 'key'
                                                   and request_digest <> who ->> 'request_digest')
                then who || jsonb_build_object('key', (who ->> 'key') || (who ->> 'request_digest')) else who end
$$;

-- A refusal comes back with no status.
create function run_command(command text, who jsonb, args jsonb) returns answer language plpgsql as $$
declare
    c caller := caller_from(who, args);
    a answer;
begin
    perform lock_log();
    if who ? 'spooled' then
        who := with_free_key(c, who);
    end if;
    begin
        a := first_answer(c, who);
        if a.status is null then
            perform set_config('intaked.warnings', '', true);
            execute format('select * from %I($1, $2)', 'command_' || command) into a using c, args - 'at';
            a.body := with_warnings(a.body, who -> 'warnings');
            perform remember_answer(c, who, a);
        end if;
        perform audit_answer(c, command, args, a.body);
        return a;
    exception when sqlstate 'IK001' then
        return (null::integer, sqlerrm::jsonb);
    end;
end
$$;

-- Every query_ function is stable, and so sees the database at one moment.
create function run_query(query text, who jsonb, args jsonb) returns answer language plpgsql as $$
declare
    c caller := caller_from(who, args);
    a answer;
begin
    execute format('select * from %I($1, $2)', 'query_' || query) into a using c, args;
    perform audit_answer(c, query, args, a.body);
    return a;
exception when sqlstate 'IK001' then
    return (null::integer, sqlerrm::jsonb);
end
$$;

-- A list's `next`: the cursor of its last row, if one more row than the limit was found.
create function next_cursor(cursors bigint[], page_size integer) returns text language sql immutable as $$
    select case when cardinality(cursors) > page_size then cursors[page_size]::text end
$$;
