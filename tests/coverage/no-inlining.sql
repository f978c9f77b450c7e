-- PostgreSQL doesn't count the calls of a SQL function that it inlines, and it inlines none that has a setting of
-- its own. This setting changes nothing else: the daemon's sessions have it anyway.
do $$
declare
    rule regprocedure;
begin
    for rule in select p.oid from pg_proc p join pg_language l on l.oid = prolang
                where pronamespace = 'rules'::regnamespace and lanname = 'sql' loop
        execute format('alter routine %s set jit = off', rule);
    end loop;
end
$$;
