-- Every rule of this database, with how often it and its statements ran. It leaves nothing behind.
begin read write;
set local search_path = rules, public;
set local client_min_messages = error;
create schema coverage;
create extension plpgsql_check schema coverage;

select coalesce(json_agg(json_build_object(
           'name', proname,
           'body', prosrc,
           'calls', coalesce(pg_stat_get_function_calls(p.oid), 0),
           'statements', case when lanname = 'plpgsql' and not polymorphic then (
               select json_agg(json_build_object(
                          'id', stmtid, 'parent', parent_stmtid, 'branch', parent_note, 'place', block_num,
                          'line', lineno, 'kind', stmtname, 'runs', coalesce(exec_stmts, 0),
                          'errors', coalesce(exec_stmts_err, 0)))
               from coverage.plpgsql_profiler_function_statements_tb(p.oid::regprocedure)) else '[]' end)), '[]')
from pg_proc p join pg_language l on l.oid = prolang,
     -- The profiler can't list the statements of such a function, so only its calls are counted.
     lateral (select exists (select from pg_type where oid = any (proargtypes) and typname ~ '^any')) as t (polymorphic)
where pronamespace = to_regnamespace('rules');
rollback;
