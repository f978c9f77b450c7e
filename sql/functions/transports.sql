-- Sending patients to the region's hospitals. The receiving hospital does the real matching; the rules here only
-- keep the log, and the places of a hospital without a daemon, from counting anyone twice.

create function log_transport(c caller, type text, t transports, data jsonb default '{}') returns bigint
language sql as $$
    select append_event(c, 'transport.' || type, t.drill, t.incident, null, data || jsonb_build_object(
        'transport', t.id, 'hospital', t.hospital, 'name', hospital_name(t.hospital), 'tag', t.tag, 'triage', t.triage,
        'unit', t.shared -> 'unit'))
$$;

-- Those that the same unit is still taking to the same hospital: until they are overdue, as there.
create function aboard(t transports) returns setof transports language sql stable as $$
    select * from transports
    where incident = t.incident and hospital = t.hospital and status = 'sent' and unit_key = t.unit_key
      and t.sent_at < coalesce((shared ->> 'eta')::timestamptz + interval '15 minutes', sent_at + interval '1 hour')
    order by created_seq
$$;

-- The row that a listed patient already has: by id, by tag, or as one of the unit's counts.
create function earlier_transport(c caller, t transports, item jsonb, taken uuid[]) returns transports
language sql stable as $$
    select known from (
        select 1 as rule, known from transports known
        where id = as_id(item ->> 'patient') and drill = t.drill and (not sees_only_own(c) or credential = c.credential)
        union all
        select 2, known from transports known, unnest(array[item ->> 'tag', item ->> 'previous_tag']) as said_tag
        where right(tag, 4) = right(said_tag, 4) and drill = t.drill and sent_at > now() - interval '12 hours'
          and ((tag = said_tag and is_full(tag))
               or (incident = t.incident and hospital = t.hospital and id <> all (taken) and not item ? 'additional'
                   and coalesce(unit_key = t.unit_key, true)
                   and (tag = said_tag or abbreviates(tag, said_tag) or abbreviates(said_tag, tag))))
        union all
        select 3, known from aboard(t) known
        where not listed and id <> all (taken) and not item ? 'additional' and t.triage in (triage, 'unknown')) as found
    where (known).status = 'sent' order by rule limit 1
$$;

create function add_transport(c caller, t transports) returns uuid language plpgsql as $$
begin
    t.id := gen_random_uuid();
    t.created_seq := log_transport(c, 'sent', t);
    t.took_seq := t.created_seq;
    t.erased := false;
    insert into transports select t.*;
    return t.id;
end
$$;

-- `item` is what the daemon read of t.said.
create function note_listed(c caller, t transports, item jsonb, taken uuid[]) returns uuid language plpgsql as $$
declare
    old transports;
begin
    t.listed := true;
    t.entry := item - 'patient' - 'additional';
    t.tag := item ->> 'tag';
    t.triage := coalesce(item ->> 'field_triage', 'unknown');
    old := earlier_transport(c, t, item, taken);
    if old.id is null then
        perform warn('/hospital', format('is not where tag %s was sent before, which was %s; if that is the same patient, cancel that one',
                                         tag, hospital_name(hospital)))
        from transports where incident = t.incident and status = 'sent' and hospital <> t.hospital
                          and right(tag, 4) = right(t.tag, 4) and (tag = t.tag or abbreviates(tag, t.tag) or abbreviates(t.tag, tag));
        return add_transport(c, t);
    end if;
    t.said := old.said || t.said;
    t.entry := old.entry || t.entry;
    t.shared := case when old.hospital = t.hospital then old.shared || t.shared else t.shared end;
    t.tag := case when t.tag is null or abbreviates(t.tag, old.tag) then old.tag else t.tag end;
    t.triage := coalesce(item ->> 'field_triage', old.triage);
    if old.hospital <> t.hospital then
        perform warn('/hospital', format('%s was on the way to %s, which is told of the diversion',
                                         coalesce(t.tag, 'This patient'), hospital_name(old.hospital)));
        perform take_back(c, old, 'diverted', t.hospital, null);
        return add_transport(c, t);
    end if;
    t.id := old.id;
    t.took_seq := log_transport(c, 'updated', t);
    update transports
    set listed = true, erased = false, tag = t.tag, triage = t.triage, said = t.said, entry = t.entry, shared = t.shared,
        unit_key = coalesce(t.unit_key, unit_key), took_seq = case when triage = t.triage then took_seq else t.took_seq end
    where id = t.id;
    return t.id;
end
$$;

create function give_colour(ids uuid[], colour text) returns void language sql as $$
    update transports
    set triage = colour, said = said || jsonb_build_object('triage', colour),
        entry = entry || jsonb_build_object('field_triage', colour)
    where id = any (ids) and triage = 'unknown' and colour in ('red', 'yellow', 'green', 'gray', 'black')
$$;

-- `counts` is the total aboard. Returns the rest of the load, with new rows for those who have none.
create function note_counted(c caller, t transports, counts jsonb, listed_ids uuid[], additional boolean) returns uuid[]
language plpgsql as $$
declare
    ids uuid[] := array(select id from aboard(t) where id <> all (listed_ids) and not additional);
    spare uuid[] := array(select id from transports where id = any (listed_ids) and triage = 'unknown' order by created_seq);
    missing integer;
    colour text;
begin
    t.listed := false;
    foreach colour in array '{unknown,red,yellow,green,gray,black}'::text[] loop
        select coalesce((counts ->> colour)::integer, 0) - count(*) into missing
        from transports where id = any (listed_ids || ids) and triage = colour;
        if colour = 'unknown' then
            spare := spare[:-missing];
        elsif missing > 0 then
            -- Someone listed with no colour uses up a count, the worst first, and takes that place.
            perform give_colour(spare[:missing], colour);
            select missing - cardinality(spare), spare[missing + 1:] into missing, spare;
        end if;
        t.triage := colour;
        t.said := jsonb_build_object('triage', colour);
        t.entry := jsonb_strip_nulls(jsonb_build_object('field_triage', nullif(colour, 'unknown')));
        ids := ids || array(select add_transport(c, t) from generate_series(1, missing));
    end loop;
    return ids;
end
$$;

-- Gives each row the id that its hospital knows it by, from that hospital's answer, and follows its matching.
create function match_transports(c caller, o outbox, reply jsonb) returns void language plpgsql as $$
declare
    ids uuid[] := texts_of(o.payload -> 'transports');
    listed_count integer := o.payload ->> 'listed';
    t transports;
    theirs jsonb;
    n bigint;
    mine uuid;
begin
    select * into t from transports where id = ids[1];
    for theirs, n in select * from jsonb_array_elements(reply -> 'patients') with ordinality loop
        mine := case when n <= listed_count then ids[n] else (
            select id from transports
            where incident = t.incident and hospital = t.hospital and status <> 'merged'
              and (remote_id = theirs ->> 'id'
                   or (remote_id is null and id = any (ids[listed_count + 1:]) and triage = theirs ->> 'triage'))
            order by remote_id nulls last, created_seq limit 1) end;
        if mine is null and theirs -> 'placeholder' = 'true' and theirs ->> 'status' = 'inbound' then
            select theirs ->> 'triage', null, false, 'sent', o.id, only_members(theirs, '{triage}'),
                   jsonb_strip_nulls(only_members(theirs, '{field_triage}'))
            into t.triage, t.tag, t.listed, t.status, t.letter, t.said, t.entry;
            mine := add_transport(c, t);
        end if;
        update transports set status = 'merged'
        where incident = t.incident and hospital = t.hospital and remote_id = theirs ->> 'id' and id <> mine and status = 'sent';
        perform give_colour(array[mine], theirs ->> 'triage');
        update transports set remote_id = theirs ->> 'id', remote_seq = coalesce(remote_seq, (reply #>> '{capacity,seq}')::bigint)
        where id = mine;
    end loop;
    -- Counted here, and already known there.
    update transports set status = 'merged' where id = any (ids) and remote_id is null and not listed and status = 'sent';
    perform append_event(c, 'transport.delivered', t.drill, t.incident, null, jsonb_build_object(
        'hospital', t.hospital, 'name', hospital_name(t.hospital), 'notification', o.key));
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
    select i.drill, i.id, c.credential, member ->> 'id', 'sent', c.at, args #>> '{shared,unit_key}',
           only_members(args -> 'shared', '{unit,agency,mode,code,eta}')
    into t.drill, t.incident, t.credential, t.hospital, t.status, t.sent_at, t.unit_key, t.shared;
    for n in 0 .. jsonb_array_length(args -> 'patients') - 1 loop
        t.said := case jsonb_typeof(sent -> 'patients' -> n) when 'object' then (sent -> 'patients' -> n) - 'patient' else '{}' end;
        ids := ids || note_listed(c, t, jsonb_strip_nulls(jsonb_build_object('additional', nullif(args #> '{shared,additional}', 'false')))
                                        || (args -> 'patients' -> n), ids);
        -- After a diversion, the new hospital must hear all that the old one did.
        select * into noted from transports where id = ids[n + 1];
        if noted.letter is null and noted.said <> t.said then
            sent := jsonb_set(sent, array['patients', n::text], noted.said);
            usable := jsonb_set(usable, array['patients', n::text], noted.entry);
        end if;
    end loop;
    if args ? 'counts' then
        ids := ids || note_counted(c, t, args -> 'counts', ids, coalesce((args #>> '{shared,additional}')::boolean, false));
    end if;
    sent := sent || jsonb_build_object('incident', i.name, 'drill', i.drill, 'at', iso(c.at));
    o := write_to(member, 'notification', ids[1], request('POST', '/v1/notifications', sent) || jsonb_build_object(
        'transports', ids, 'listed', jsonb_array_length(args -> 'patients')));
    update transports set letter = o.id where id = any (ids);
    update outbox set credential = c.credential where id = o.id;
    if member -> 'own' = 'true' then
        perform settle_letter(c, o, 'delivered', null, (command_notify(
            c, with_remote_ids(usable) || jsonb_build_object('incident', i.id, 'drill', i.drill))).body - 'warnings');
    end if;
    return letters_answer(o.key, array[o.id]);
end
$$;

-- For the daemon, which waits a moment for these letters before it answers.
create function letters_answer(of_id uuid, ids bigint[]) returns answer language sql stable as $$
    select 202, jsonb_build_object('id', of_id, 'seq', log_seq(), 'letters', (
        select jsonb_object_agg(channel, id) from outbox where id = any (ids) and state = 'queued'))
$$;
