-- Moves every stored time back by the setting test.milliseconds, except in the append-only tables.
select lock_log();
do $$
declare
    gone bigint := current_setting('test.milliseconds');
    t record;
begin
    for t in
        select table_name, string_agg(format('%1$I = %1$I - %2$L::interval', column_name, gone || ' ms'), ', ') as moves
        from information_schema.columns
        where table_schema = 'public' and domain_name = 'moment' and table_name not in ('events', 'audit')
        group by table_name
    loop
        execute format('update %I set %s', t.table_name, t.moves);
    end loop;
    for t in select table_name from information_schema.columns
             where table_schema = 'public' and column_name = 'stamps' loop
        execute format($sql$update %I set stamps = (
            select coalesce(jsonb_object_agg(key, jsonb_set(value, '{0}', to_jsonb((value ->> 0)::bigint - %s))), '{}')
            from jsonb_each(stamps))$sql$, t.table_name, gone);
    end loop;
    update transports
    set shared = jsonb_set(shared, '{eta}', to_jsonb(iso((shared ->> 'eta')::timestamptz - (gone || ' ms')::interval)))
    where shared ? 'eta';
    update transports
    set entry = jsonb_set(entry, '{triaged_at}',
                          to_jsonb((entry ->> 'triaged_at')::timestamptz - (gone || ' ms')::interval))
    where entry ? 'triaged_at';
end
$$;
