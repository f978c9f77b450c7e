-- Begins every connection.
set search_path = rules, public;
set timezone = 'UTC';
set datestyle = 'ISO';
set jit = off;
set default_transaction_isolation = 'read committed';

-- A 2xx means durable, whatever the server's default. A stricter default stays.
select set_config('synchronous_commit', 'on', false) where current_setting('synchronous_commit') = 'off';
