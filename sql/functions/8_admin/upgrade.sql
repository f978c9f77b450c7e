-- The last step of an upgrade, run by the owner: what is stored gets what it lacks, and the daemon's role its rights.
create function finish_upgrade(to_version integer, digest text, daemon text) returns void language plpgsql as $$
begin
    perform adopt_patients(), adopt_transports() from schema_state where version = 1;
    perform adopt_spellings() from schema_state where version < 5;
    execute format('grant usage on schema public, rules to %I', daemon);
    execute format('grant select, insert, update, delete on all tables in schema public to %I', daemon);
    execute format('grant usage, select on all sequences in schema public to %I', daemon);
    execute format('revoke update, delete, truncate on events, audit from %I', daemon);
    execute format('revoke delete, truncate on patients, incidents from %I', daemon);
    if daemon <> current_user then
        execute format('revoke insert, update, delete on schema_state from %I', daemon);
    end if;
    perform build_rehearsal(daemon);
    update schema_state set version = to_version, functions_digest = digest;
end
$$;
