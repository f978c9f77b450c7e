-- The standby, and the other daemons on this database.

create function needs_standby() returns boolean language sql stable as $$
    select current_setting('synchronous_standby_names') <> ''
$$;

-- A commit waits for the standby only if its transaction wrote to the WAL. A request that is sent again may write
-- nothing, and find what only the primary has: a restart ends a commit's wait, and leaves it committed. Locking a row
-- is a write that changes nothing, and a standby that has it has all that came before.
create function write_for_standby() returns void language plpgsql as $$
begin
    perform from site for key share;
end
$$;

-- A backend shows whose it is, and for which job, by holding a shared lock.
create function backends_doing(job text) returns table (pid integer, daemon oid) language sql as $$
    select pid, objid from pg_locks
    where locktype = 'advisory' and objsubid = 2 and classid = hashtext('intaked ' || job)::oid
      and database = (select oid from pg_database where datname = current_database())
$$;

create function take_job(job text, daemon text) returns void language sql as $$
    select pg_advisory_lock_shared(hashtext('intaked ' || job), hashtext(daemon))
$$;

-- A backend that the daemon has given up on may be frozen, with a batch that it would still run when it thaws.
create function take_over(job text, of_daemon text) returns void language plpgsql as $$
begin
    perform take_job(job, of_daemon);
    perform pg_terminate_backend(pid) from backends_doing(job)
    where daemon = hashtext(of_daemon)::oid and pid <> pg_backend_pid();
exception when insufficient_privilege then
    null; -- A hardened server may not allow it.
end
$$;

create function join_daemons(daemon text) returns void language sql as $$
    select take_job('listener', daemon), pg_notify('intaked', daemon)
$$;

create function has_company(of_daemon text) returns boolean language plpgsql as $$
begin
    return exists (select from backends_doing('listener') where daemon <> hashtext(of_daemon)::oid);
end
$$;
