-- Begins every connection.
select set_config('search_path', concat_ws(', ', 'rules, public', (
    select extnamespace::regnamespace from pg_extension where extname = 'pg_trgm')), false);
set timezone = 'UTC';
set datestyle = 'ISO';
set default_transaction_isolation = 'read committed';

-- Both take longer to start than our statements take to run, and the planner reaches for them as history grows.
set jit = off;
set max_parallel_workers_per_gather = 0;

-- A 2xx means on the standby's disk too, whatever the server's default is or becomes. A stricter default stays.
select set_config('synchronous_commit',
                  case current_setting('synchronous_commit') when 'remote_apply' then 'remote_apply' else 'on' end,
                  false);
set client_min_messages = warning; -- one tells of a commit that did not wait for the standby

-- What the daemon has given up on must end here too, and a daemon that is gone must hold no lock.
set statement_timeout = '2s';
set tcp_keepalives_idle = 5;
set tcp_keepalives_interval = 1;
set tcp_keepalives_count = 3;
