-- Begins every upgrade. The lock makes daemons that start together take turns.
begin;
set local search_path = public;
select pg_advisory_xact_lock(hashtext('intaked schema'));
create table if not exists schema_state (
    only_row boolean primary key default true check (only_row),
    version integer not null, -- how many migrations have been applied
    functions_digest text not null
);
insert into schema_state (version, functions_digest) values (0, '') on conflict do nothing;
select version, functions_digest from schema_state;
