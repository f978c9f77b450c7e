-- Sending patients to the region's hospitals, and following what each makes of them.

create function log_transport(c caller, type text, t transports, data jsonb default '{}') returns bigint
language sql as $$
    select append_event(c, 'transport.' || type, t.drill, t.incident, null, data || jsonb_build_object(
        'transport', t.id, 'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital), 'tag', t.tag, 'triage', t.triage,
        'unit', t.shared -> 'unit'))
$$;

create function add_transport(c caller, t transports) returns uuid language plpgsql as $$
begin
    t.id := gen_random_uuid();
    t.created_seq := log_transport(c, 'sent', t);
    t.took_seq := t.created_seq;
    t.tag_keys := coalesce(t.tag_keys, '{}');
    t.erased := false;
    insert into transports select t.*;
    return t.id;
end
$$;

create function give_colour(of_id uuid, colour text) returns void language sql as $$
    update transports
    set triage = colour, said = said || jsonb_build_object('triage', colour),
        entry = entry || jsonb_build_object('field_triage', colour)
    where id = of_id and triage = 'unknown' and colour in ('red', 'yellow', 'green', 'gray', 'black')
$$;

-- The row of someone whom a hospital names beyond those listed: the one that has their id, or else one that had
-- their colour when the letter was written. It may have been re-triaged or merged while the letter waited.
create function counted_row(t transports, colours jsonb, theirs jsonb) returns uuid language sql stable as $$
    select id from transports
    where incident = t.incident and hospital = t.hospital
      and coalesce(remote_id = theirs ->> 'id', colours ->> id::text = theirs ->> 'triage')
    order by remote_id is null, remote_id is not null and status <> 'sent', created_seq limit 1
$$;

-- The log sees no arrivals, and so may have given someone the row of another: of the unit's last trip, say. That other
-- gets the row which was the hospital's choice, or a new one if it made a new record. `unpaired` are listed later.
create function part_from_earlier(c caller, o outbox, mine uuid, theirs jsonb, unpaired uuid[]) returns void
language plpgsql as $$
declare
    t transports := (select t from transports t where id = mine and remote_id <> theirs ->> 'id' and status <> 'merged');
begin
    if t.id is null then
        return;
    end if;
    update transports set remote_id = t.remote_id, remote_seq = t.remote_seq, sent_at = t.sent_at
    where incident = t.incident and hospital = t.hospital and remote_id = theirs ->> 'id' and status = 'sent'
      and (not listed or id = any (unpaired));
    if not found and theirs -> 'notified_at' = o.payload #> '{body,at}' then
        perform add_transport(c, counted_transport(t, coalesce(t.counted_as, t.triage)));
    end if;
    update transports set remote_seq = null, sent_at = coalesce((theirs ->> 'notified_at')::timestamptz, sent_at)
    where id = mine;
end
$$;

-- Gives each row the id that its hospital knows it by, from that hospital's answer, and follows its matching.
create function match_transports(c caller, o outbox, reply jsonb) returns void language plpgsql as $$
declare
    ids uuid[] := texts_of(o.payload -> 'transports');
    listed_count integer := o.payload ->> 'listed';
    colours jsonb := o.payload -> 'counted';
    t transports;
    theirs jsonb;
    n bigint;
    mine uuid;
begin
    select * into t from transports where id = ids[cardinality(ids)];
    for theirs, n in select * from jsonb_array_elements(reply -> 'patients') with ordinality loop
        mine := case when n <= listed_count then ids[n] else counted_row(t, colours, theirs) end;
        if mine is null and theirs -> 'placeholder' = 'true' and theirs ->> 'status' = 'inbound' then
            select o.id, o.payload #>> '{body,at}', null, null into t.letter, t.sent_at, t.remote_id, t.remote_seq;
            mine := add_transport(c, counted_transport(t, theirs ->> 'triage'));
        end if;
        perform part_from_earlier(c, o, mine, theirs, ids[n + 1:listed_count]);
        update transports set status = 'merged'
        where incident = t.incident and hospital = t.hospital and remote_id = theirs ->> 'id' and id <> mine and status = 'sent';
        perform give_colour(mine, theirs ->> 'triage');
        update transports set remote_id = theirs ->> 'id', remote_seq = coalesce(remote_seq, (reply #>> '{capacity,seq}')::bigint)
        where id = mine;
    end loop;
    -- Counted here, and already known there.
    update transports set status = 'merged' where id = any (ids) and remote_id is null and not listed and status = 'sent';
    perform append_event(c, 'transport.delivered', t.drill, t.incident, null, jsonb_build_object(
        'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital), 'notification', o.key));
end
$$;

-- A letter to this hospital is delivered at once, and one to a hospital without a daemon is for a person to read out.
create function write_to(member jsonb, kind text, subject uuid, payload jsonb) returns outbox language sql as $$
    select post_letter('peer.' || (member ->> 'id'), kind, subject,
                       case when member -> 'radio' = 'true' then '{}' else payload end,
                       case when member -> 'radio' = 'true' then 'radio' else 'queued' end)
$$;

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
           only_members(args -> 'shared', '{unit,agency,mode,code,eta}')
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
    o := write_to(member, 'notification', ids[1], request('POST', '/v1/notifications', sent) || jsonb_build_object(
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
    perform take_back(c, overtaken, 'diverted', diverted_to, null) from transports overtaken
    where id = any (ids) and status = 'sent' and diverted_to is not null;
    return letters_answer(o.key, array[o.id]);
end
$$;

-- For the daemon, which waits a moment for these letters before it answers.
create function letters_answer(of_id uuid, ids bigint[]) returns answer language sql stable as $$
    select 202, jsonb_build_object('id', of_id, 'seq', log_seq(), 'letters', (
        select jsonb_object_agg(channel, id) from outbox where id = any (ids) and state = 'queued'))
$$;
