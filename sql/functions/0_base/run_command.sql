-- The two doors through which the daemon calls everything else: run_command runs command_NAME, and
-- run_query runs query_NAME. Each of those takes (caller, arguments) and returns an answer.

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
    elsif earlier.status = 0 then
        raise sqlstate 'IK001' using message = earlier.body;
    end if;
    return (earlier.status, case when found then with_patients_as_seen(c, earlier.body) end);
end
$$;

-- A key that the daemon made up is kept too: the request may be in a spool, its commit in doubt.
create function remember_answer(c caller, who jsonb, a answer) returns void language plpgsql as $$
begin
    insert into answers (credential, key, request_digest, status, body, expires_at)
    select c.credential, who ->> 'key', who ->> 'request_digest', a.status, a.body,
           now() + window_answer_kept()
    where who ? 'key'
    on conflict do nothing;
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
    args := with_merges_followed(args, who ? 'spooled');
    begin
        a := first_answer(c, who);
        if a.status is null then
            perform set_config('intaked.warnings', '', true);
            execute format('select * from %I($1, $2)', 'command_' || command) into a using c, args - 'at';
            a.body := with_warnings(a.body, who -> 'warnings');
            perform remember_answer(c, who, a);
        end if;
        if who ? 'stand_ins' then
            perform remember_stand_ins(who -> 'stand_ins', a.body);
        end if;
        perform audit_answer(c, command, args, a.body);
        return (a.status, with_warning_codes(a.body));
    exception when sqlstate 'IK001' then
        a := (0, sqlerrm::jsonb);
        -- An entry may be replayed twice, and must not then be taken after those that followed it.
        if who ? 'spooled' then
            a.body := whom_it_was_about(args) || a.body;
            perform remember_answer(c, who, a);
        end if;
        return (null::integer, a.body);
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
