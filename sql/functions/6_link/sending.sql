-- Sending patients to the region's hospitals.

-- `args` is a notification as the daemon read it, with `hospital`, and `sent`: the body as it came.
create function command_send(c caller, args jsonb) returns answer language plpgsql as $$
declare
    member jsonb := member_or_refuse(args ->> 'hospital', '/hospital');
    usable jsonb := with_usable_incident(args);
    i incidents := incident_named(c, usable);
    sent jsonb := args -> 'sent';
    t transports;
    noted transports;
    ids uuid[] := '{}';
    o outbox;
begin
    if i.id is null then
        i := coalesce((select surviving_incident(incident) from transports where id = as_id(args #>> '{patients,0,patient}')),
                      default_incident(c, coalesce((usable ->> 'drill')::boolean, false)));
    end if;
    select i.drill, i.id, c.credential, member ->> 'id', 'sent', c.at, c.at, args #>> '{shared,unit_key}',
           only_members(args -> 'shared', members_about('ride'))
    into t.drill, t.incident, t.credential, t.hospital, t.status, t.sent_at, t.last_word_at, t.unit_key, t.shared;
    for n in 0 .. jsonb_array_length(args -> 'patients') - 1 loop
        t.said := case jsonb_typeof(sent -> 'patients' -> n) when 'object' then (sent -> 'patients' -> n) - 'patient' else '{}' end;
        noted := note_listed(c, t, only_members(args -> 'shared', '{additional}') || (args -> 'patients' -> n), ids);
        ids := ids || noted.id;
        -- After a diversion, the new hospital must hear all that the old one did.
        if noted.said <> t.said then
            sent := jsonb_set(sent, array['patients', n::text], noted.said);
            usable := jsonb_set(usable, array['patients', n::text], noted.entry - 'triaged_at');
        end if;
    end loop;
    if args ? 'counts' then
        ids := ids || note_counted(c, t, args -> 'counts', ids, coalesce((args #>> '{shared,additional}')::boolean, false));
    end if;
    -- The hospital goes by `at` alone, so what the log took as the latest word must be dated as such.
    c.at := greatest(c.at, (select max(last_word_at) from transports
                            where id = any (ids) and status = 'sent' and diverted_to is null and (c.undated or letter is null)));
    sent := sent || jsonb_build_object('incident', i.name, 'drill', i.drill, 'at', iso(c.at));
    o := write_to_hospital(member, 'notification', ids[1], peer_call('POST', '/v1/notifications', sent) || jsonb_build_object(
        'transports', ids, 'listed', jsonb_array_length(args -> 'patients'),
        'counted', (select coalesce(jsonb_object_agg(id, triage), '{}') from transports
                    where id = any (ids[jsonb_array_length(args -> 'patients') + 1:]))));
    update transports set letter = o.id, last_word_at = greatest(last_word_at, c.at) where id = any (ids) and status = 'sent';
    update transports set incident = i.id where id = any (ids) and incident <> i.id and incident in (select scope_of(t));
    update outbox set credential = c.credential where id = o.id;
    if member -> 'own' = 'true' then
        perform settle_letter(c, o, 'delivered', null, (command_notify(
            c, with_remote_ids(usable) || jsonb_build_object('incident', i.id, 'drill', i.drill))).body - 'warnings');
    end if;
    perform take_back_transport(c, overtaken, 'diverted', diverted_to, null) from transports overtaken
    where id = any (ids) and status = 'sent' and diverted_to is not null;
    return letters_answer(o.key, array[o.id]);
end
$$;
