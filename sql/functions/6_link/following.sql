-- Following the transport log's patients at their hospitals. The daemon asks each peer, and hands in what it heard.
-- News says how things stand, and not what changed, so the same news twice changes nothing.

-- The ids under which a peer knows this daemon's incidents.
create function remote_incidents(of_hospital text) returns table (remote text, local uuid) language sql stable as $$
    select remote_incident, incident from followed_transports(of_hospital) where remote_incident is not null
    union
    select receipt ->> 'id', i.id from incidents i join outbox on subject = i.id
    where is_current_incident(i) and is_open_incident(i) and channel = 'peer.' || of_hospital
      and outbox.kind = 'incident.declare' and receipt ->> 'id' is not null
$$;

-- Of those sent to this hospital itself.
create function own_news(after_seq bigint) returns jsonb language sql stable as $$
    select patients_news(array(
        select as_id(record) from followed_transports(own_hospital() ->> 'id') t,
                                  unnest(array[remote_id, news_of(t) ->> 'merged_from']) as record
        where record is not null), after_seq)
$$;

-- Whom to follow: the peers that have patients from here, or an open incident. When a peer's part changes, all its news
-- is read again, since some may have come before the receipt that says whom it is about.
create function query_following(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'seq', log_seq(), 'has_own', exists (select from followed_transports(own_hospital() ->> 'id')),
        'has_own_news', own_news((args ->> 'after')::bigint) <> '[]',
        'peers', (select coalesce(jsonb_object_agg(peer_id, jsonb_build_object(
                      'incidents', remote_ids, 'patients', patient_count, 'last_receipt', last_receipt)), '{}')
                  from linked_peers() as peer, substr(peer, 6) as peer_id,
                  lateral (select count(*) as patient_count, max(settled_at) as last_receipt
                           from followed_transports(peer_id) t left join outbox o on o.id = t.letter) as sent,
                  lateral (select array(select distinct remote from remote_incidents(peer_id)
                                        where remote ~ '^[A-Za-z0-9_-]+$' order by remote) as remote_ids) as known
                  where patient_count > 0 or remote_ids <> '{}'))
$$;

-- `records` are a hospital's, by id. Null if they don't lead to a survivor.
create function surviving_record(records jsonb, of_id text) returns jsonb language plpgsql immutable as $$
declare
    theirs jsonb := records -> of_id;
begin
    for step in 1 .. 100 loop
        exit when theirs ->> 'status' is distinct from 'merged';
        theirs := records -> (theirs ->> 'merged_into');
    end loop;
    return case when theirs ->> 'status' <> 'merged' then theirs end;
end
$$;

-- A tag that the hospital takes back, as after a wrong scan, must stop finding the row.
create function with_their_tag(t transports, tag text) returns transports language plpgsql stable as $$
declare
    ours text[] := array_except(t.tag_keys, coalesce(texts_of(t.news -> 'keys'), '{}'));
    theirs text[] := array_except(tag_keys_of(array_remove(array[tag], null)), ours);
begin
    t.tag := coalesce(tag, t.entry ->> 'tag');
    t.tag_keys := ours || theirs;
    t.news := t.news || jsonb_build_object('keys', theirs);
    return t;
end
$$;

-- Someone who is transferred back has a record there already, and its arrival is not the one that is awaited.
create function with_awaited_visit(old transports, news jsonb) returns jsonb language plpgsql stable as $$
declare
    arrived timestamptz := greatest((news ->> 'arrived_at')::timestamptz, (news_of(old) ->> 'arrived_at')::timestamptz);
begin
    if old.transfer_of is null or news ->> 'status' <> 'arrived' then
        return news;
    elsif arrived < (patient_by_id(old.transfer_of)).arrived_at then
        return news || '{"status": "earlier_visit", "location": null}';
    end if;
    return news || jsonb_build_object('arrived_at', iso(arrived));
end
$$;

-- `record` is the row's own, and `theirs` that one or its survivor.
create function with_news(old transports, record text, theirs jsonb) returns transports language plpgsql stable as $$
declare
    t transports := old;
begin
    t.remote_id := theirs ->> 'id';
    t.remote_incident := coalesce(theirs ->> 'incident', old.remote_incident);
    t.news := jsonb_strip_nulls(with_awaited_visit(old, jsonb_build_object(
        'record', t.remote_id, 'merged_from', nullif(record, t.remote_id),
        'status', replace(theirs ->> 'status', 'departed', 'arrived'), 'seen', theirs ->> 'acknowledged_at' is not null,
        'arrived_at', theirs -> 'arrived_at', 'left_over', theirs -> 'left_over' = 'true' is true,
        'location', case when not old.erased then left(theirs ->> 'location', 4000) end,
        'folded', old.news -> 'folded', 'keys', old.news -> 'keys')));
    -- While word from here is still on its way, it may be of a newer tag than the hospital has.
    if old.status in ('sent', 'merged') and theirs ->> 'tag' is distinct from old.tag
       and not exists (select from outbox where id = old.letter and state = 'queued') then
        t := with_their_tag(t, left(theirs ->> 'tag', 200));
    end if;
    return t;
end
$$;

create function log_progress(c caller, t transports) returns bigint language sql as $$
    select log_transport(c, 'progressed', t, jsonb_build_object('progress', transport_progress(t),
                                                               'merged', t.status = 'merged'))
$$;

-- Rows that the hospital has made one record are one patient, and two again if it undoes that.
create function fold_transports(c caller, of_hospital text, records text[]) returns void language plpgsql as $$
declare
    t transports;
begin
    for t in
        with ranked as (
            select id, status, row_number() over (partition by incident, remote_id
                                                  order by not listed, news ? 'merged_from', created_seq) = 1 as stays
            from followed_transports(of_hospital)
            where remote_id = any (records) and (status = 'sent' or news ? 'folded'))
        update transports known
        set status = case when stays then 'sent' else 'merged' end,
            news = case when stays then news - 'folded' else news || '{"folded": true}' end
        from ranked where known.id = ranked.id and stays <> (ranked.status = 'sent')
        returning known.*
    loop
        perform log_progress(c, t);
    end loop;
end
$$;

-- With `all_as_of`, the list has everyone whom the hospital had taken by then.
create function follow_patients(c caller, of_hospital text, list jsonb, all_as_of timestamptz) returns void
language plpgsql as $$
declare
    records jsonb := (select coalesce(jsonb_object_agg(item ->> 'id', item), '{}')
                      from jsonb_array_elements(list) item);
    merged_or_parted text[] := '{}';
    old transports;
    t transports;
    own_record text;
    theirs jsonb;
begin
    for old in select * from followed_transports(of_hospital) where status <> 'merged' or news ? 'folded'
               order by created_seq loop
        own_record := coalesce(news_of(old) ->> 'merged_from', old.remote_id);
        theirs := surviving_record(records, own_record);
        t := old;
        if theirs is not null then
            t := with_news(old, own_record, theirs);
        elsif all_as_of > (select settled_at from outbox where id = old.letter) then
            t.news := coalesce(news_of(old), '{}') || jsonb_build_object('record', old.remote_id, 'missing', true);
        end if;
        continue when t is not distinct from old;
        update transports set (news, remote_id, remote_incident, tag, tag_keys)
                            = (t.news, t.remote_id, t.remote_incident, t.tag, t.tag_keys)
        where id = t.id;
        if t.status <> 'merged'
           and (transport_progress(t), t.tag) is distinct from (transport_progress(old), old.tag) then
            perform log_progress(c, t);
        end if;
        if t.remote_id <> old.remote_id then
            merged_or_parted := merged_or_parted || array[old.remote_id, t.remote_id];
        end if;
    end loop;
    perform fold_transports(c, of_hospital, merged_or_parted) where merged_or_parted <> '{}';
end
$$;

-- One to a unit belongs where this log has that unit's patients. Null if it concerns nothing here.
create function incident_of_message(of_hospital text, message jsonb) returns uuid language sql stable as $$
    select case when message ? 'unit_key'
        then (select incident from followed_transports(of_hospital)
              where drill = (message ->> 'drill')::boolean and is_same_unit(unit_key, message ->> 'unit_key')
              order by last_word_at desc limit 1)
        else (select local from remote_incidents(of_hospital) where message -> 'incidents' ? remote limit 1) end
$$;

create function follow_message(c caller, of_hospital text, message jsonb) returns void language plpgsql as $$
declare
    written timestamptz := message ->> 'at';
    origin text := message_origin(of_hospital, (message ->> 'seq')::bigint, written);
    of_incident uuid;
begin
    if message ->> 'from' <> 'hospital' or message ->> 'text' is null or written < now() - window_news_for_peers()
       or exists (select from events where type = 'message.sent' and data ->> 'origin' = origin) then
        return;
    end if;
    of_incident := incident_of_message(of_hospital, message);
    c.at := least(written, c.at);
    perform record_relayed_message(c, only_members(message, '{text,unit,unit_key}') || jsonb_build_object(
        'id', of_incident, 'relayed', only_members(message, '{from,told}') || jsonb_build_object(
            'origin', origin, 'hospital', of_hospital, 'hospital_name', hospital_name(of_hospital),
            'elsewhere', message ? 'unit_key')))
    where of_incident is not null;
end
$$;

-- `args` is {hospital, seq, asked_at, whole, patients, messages}. It answers 409 if another daemon has stored later
-- news since this was asked for. A lower seq that was asked for after that is of a peer whose log has gone back.
create function command_take_news(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_hospital text := args ->> 'hospital';
    asked_at timestamptz := args ->> 'asked_at';
begin
    update channels set news_seq = (args ->> 'seq')::bigint, news_at = now()
    where name = 'peer.' || of_hospital
      and ((args ->> 'seq')::bigint < news_seq and asked_at <= unless_future(news_at)) is not true;
    if not found then
        return (409, '{}'::jsonb);
    end if;
    c.name := hospital_name(of_hospital);
    c.role := 'peer';
    perform follow_patients(c, of_hospital, args -> 'patients', case when args -> 'whole' = 'true' then asked_at end);
    perform follow_message(c, of_hospital, message) from jsonb_array_elements(args -> 'messages') as message;
    return (204, null::jsonb);
end
$$;

create function command_take_own_news(c caller, args jsonb) returns answer language sql as $$
    select follow_patients(c, own_hospital() ->> 'id', own_news((args ->> 'after')::bigint), null);
    select 204, null::jsonb
$$;

-- `peers` is {ID: {heard_at, older} or {trouble}}. One daemon's trouble doesn't count while another hears the peer.
create function command_note_following(c caller, args jsonb) returns answer language sql as $$
    update channels
    set heard_at = coalesce((line ->> 'heard_at')::timestamptz, heard_at), news_trouble = line ->> 'trouble',
        is_older = coalesce((line ->> 'older')::boolean, is_older), heard_by = args ->> 'daemon'
    from jsonb_each(args -> 'peers') as lines (peer, line)
    where name = 'peer.' || peer
      and (not line ? 'trouble' or heard_by = args ->> 'daemon' or news_trouble is not null
           or is_recent(heard_at, window_news_live()) is not true);
    select 204, null::jsonb
$$;
