-- Begins every connection.
set search_path = rules, public;
set timezone = 'UTC';
set datestyle = 'ISO';
set default_transaction_isolation = 'read committed';

-- Both take longer to start than our statements take to run, and the planner reaches for them as history grows.
set jit = off;
set max_parallel_workers_per_gather = 0;

-- A 2xx means durable, whatever the server's default. A stricter default stays.
select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off';
