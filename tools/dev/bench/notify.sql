-- For pgbench: the same notification as notify.lua's, as the daemon hands it to the database.
\set n random(100000000000, 999999999999)
select status from run_command(
    'notify',
    jsonb_build_object('id', '00000000-0000-4000-8000-000000000000', 'name', 'pgbench', 'role', 'field',
                       'key', :n::text, 'request_digest', ''),
    jsonb_build_object('incident', 'Bench', 'incident_key', 'bench',
                       'shared', jsonb_build_object('unit', 'Medic ' || :n::bigint % 50, 'unit_key', 'medic' || :n::bigint % 50,
                                                    'eta', iso(now() + interval '8 minutes')),
                       'patients', jsonb_build_array(jsonb_build_object('tag', 'P' || :n::text, 'field_triage', 'red'))));
