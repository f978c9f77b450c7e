-- Begins every upgrade. The lock makes daemons that start together take turns.
begin;
select set_config('search_path', replace(current_setting('search_path'), 'rules, ', ''), true);
set local statement_timeout = 0;
-- The standby may be gone. If it is promoted without this commit, it is upgraded in its turn.
set local synchronous_commit = local;
select pg_advisory_xact_lock(hashtext('intaked schema'));
-- Others queue behind a lock that is waited for.
set local lock_timeout = '5s';
create table if not exists schema_state (
    only_row boolean primary key default true check (only_row),
    version integer not null, -- how many migrations have been applied
    functions_digest text not null
);
insert into schema_state (version, functions_digest) values (0, '') on conflict do nothing;
select version, functions_digest from schema_state;
