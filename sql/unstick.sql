-- Ends a backend of the daemons' role that holds the log's lock while it waits for a standby that is gone, or for a
-- daemon that has frozen. Whoever sent its batch takes the commit as in doubt, and sends it again.
select pg_terminate_backend(pid) from pg_locks l join pg_stat_activity a using (pid)
where l.locktype = 'advisory' and l.granted and l.objsubid = 1 and l.objid = hashtext('intaked log')::oid
  and a.datname = current_database() and a.usename = current_user
  and a.wait_event in ('SyncRep', 'ClientRead', 'ClientWrite') and a.query_start < clock_timestamp() - interval '2.5s';
