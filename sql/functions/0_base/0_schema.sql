-- The files of sql/functions are loaded in the order of their paths, into a schema of their own, whenever any of them
-- changes. No table depends on them.

-- Waits for any other daemon's batch, which runs the functions that are about to go.
select pg_advisory_xact_lock(hashtext('intaked log'));
drop schema if exists rules cascade;
create schema rules;
select set_config('search_path', 'rules, ' || current_setting('search_path'), true);
set local check_function_bodies = off;

-- Who is asking, and when it happened.
create type caller as (
    credential uuid,
    name text,
    role text,
    at timestamptz,
    undated boolean, -- the request gave no `at`
    received timestamptz,
    steady bigint, -- the same, as a steady time: see clock.sql
    seen bigint, -- the latest event that the daemon knew of then
    spool text, -- for a replay, who replays it
    bound_to text -- the key of the unit that a field device is bound to
);

create type answer as (status integer, body jsonb);
