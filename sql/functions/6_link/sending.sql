-- Sending patients to the region's hospitals. `args` is a notification as the daemon read it, with `hospital`, and
-- `sent`: the body as it came.

create function incident_of_sending(c caller, args jsonb) returns incidents language plpgsql as $$
declare
    i incidents := incident_named(c, args);
begin
    if i.id is null then
        i := surviving_incident((transport_by_id(as_id(args #>> '{patients,0,patient}'))).incident);
    end if;
    return case when i.id is null then default_incident(c, coalesce((args ->> 'drill')::boolean, false)) else i end;
end
$$;

-- A row with all that the request says of every patient.
create function load_of_sending(i intake, to_hospital text, shared jsonb) returns transports
language plpgsql stable as $$
begin
    return jsonb_populate_record(null::transports, jsonb_build_object(
        'drill', i.drill, 'incident', i.incident, 'credential', (i.caller).credential, 'hospital', to_hospital,
        'status', 'sent', 'sent_at', (i.caller).at, 'last_word_at', (i.caller).at, 'unit_key', shared -> 'unit_key',
        'shared', only_members(shared, members_about('ride'))));
end
$$;

-- After a diversion, the new hospital must hear all that the old one did.
create function with_entries_retold(args jsonb, entries entry[]) returns jsonb language plpgsql immutable as $$
begin
    for n in 1 .. cardinality(entries) loop
        continue when entries[n].retold is null;
        args := jsonb_set(args, array['sent', 'patients', (n - 1)::text], entries[n].retold -> 'typed');
        args := jsonb_set(args, array['patients', (n - 1)::text], entries[n].retold -> 'read');
    end loop;
    return args;
end
$$;

-- `ids` are the rows of those listed, and then of those counted.
create function post_notification(c caller, member jsonb, i incidents, args jsonb, ids uuid[]) returns outbox
language plpgsql as $$
declare
    listed_count integer := jsonb_array_length(args -> 'patients');
    body jsonb := (args -> 'sent') || jsonb_build_object('incident', i.name, 'drill', i.drill, 'at', iso(c.at));
    colours jsonb := (select jsonb_object_agg(id, triage) from transports where id = any (ids[listed_count + 1:]));
    o outbox := write_to_hospital(
        member, 'notification', ids[1], peer_call('POST', '/v1/notifications', body)
        || jsonb_build_object('transports', ids, 'listed', listed_count, 'counted', coalesce(colours, '{}')));
begin
    update transports set letter = o.id, last_word_at = greatest(last_word_at, c.at)
    where id = any (ids) and status = 'sent';
    update outbox set credential = c.credential where id = o.id;
    return o;
end
$$;

create function command_send(c caller, request jsonb) returns answer language plpgsql as $$
declare
    member jsonb := member_or_refuse(request ->> 'hospital', '/hospital');
    args jsonb := with_usable_incident(request);
    of_incident incidents := incident_of_sending(c, args);
    i intake := intake_for(c, false, of_incident.drill, of_incident.id);
    load transports := load_of_sending(i, member ->> 'id', args -> 'shared');
    entries entry[] := match_by_tags(i, transport_entries(i, load, args));
    listing record;
    ids uuid[];
    o outbox;
begin
    load.trip := logged_trip(i, load, entries, args ? 'counts');
    listing := log_listed(i, load, args, entries);
    ids := records_of(listing.entries);
    if args ? 'counts' then
        ids := ids || log_counted(i, load, listing.counts, args -> 'shared', ids);
    end if;
    update transports set incident = i.incident
    where id = any (ids) and incident <> i.incident and incident = any (i.scope);

    -- The hospital goes by `at` alone, so what the log took as the latest word must be dated as such.
    c.at := greatest(c.at, (select max(last_word_at) from transports
                            where id = any (ids) and status = 'sent' and diverted_to is null
                              and (c.undated or letter is null)));
    args := with_entries_retold(args, listing.entries) || jsonb_build_object('incident', i.incident, 'drill', i.drill);
    o := post_notification(c, member, of_incident, args, ids);
    if member -> 'own' = 'true' then
        perform settle_letter(c, o, 'delivered', null, (command_notify(c, with_remote_ids(args))).body - 'warnings');
    end if;
    perform take_back_transport(c, overtaken, 'diverted', diverted_to, null) from transports overtaken
    where id = any (ids) and status = 'sent' and diverted_to is not null;
    perform leave_scene(i, ids, texts_of(request -> 'scene')::uuid[]);
    return letters_answer(o.key, array[o.id]);
end
$$;
