-- Reading the region's transport log, and finding people.

-- One still undelivered after 30 seconds must go by radio, unless somebody has said that it did.
create function delivery_document(o outbox) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', o.key, 'hospital', substr(o.channel, 6), 'state', o.state, 'queued', o.state = 'queued',
        'sent_at', iso(o.created_at), 'delivered_at', case when o.state = 'delivered' then iso(o.settled_at) end,
        'radioed', o.radioed_at is not null,
        'use_radio', o.radioed_at is null and o.state <> 'delivered'
                     and (o.state <> 'queued' or o.created_at < now() - interval '30 seconds'),
        'trouble', case when o.state <> 'delivered'
                        then coalesce(o.trouble, (select trouble from channels where name = o.channel))
                             || case when o.spooled then ' It has kept this, and shows it on its board.' else '' end end)
$$;

create function transport_document(t transports) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', t.id, 'incident', t.incident, 'drill', t.drill, 'hospital', t.hospital,
        'hospital_name', hospital_name(t.hospital), 'status', t.status, 'diverted_to', t.diverted_to,
        'sent_at', iso(t.sent_at), 'tag', t.tag, 'triage', t.triage, 'age', t.said ->> 'age',
        'complaint', t.said ->> 'complaint', 'unit', t.shared -> 'unit', 'eta', t.shared -> 'eta',
        'delivery', (select delivery_document(o) from outbox o where id = t.letter))
$$;

create function delivery_or_refuse(c caller, of_id text) returns outbox language plpgsql stable as $$
declare
    o outbox := (select o from outbox o join transports t on t.id = o.subject
                 where key = as_id(of_id) and (not sees_only_own(c) or c.credential in (t.credential, o.credential)));
begin
    if o.id is null then
        perform refuse('not_found', 'No notification of yours has this id. The transport log lists them.');
    end if;
    return o;
end
$$;

create function query_delivery(c caller, args jsonb) returns answer language sql stable as $$
    select 200, delivery_document(o) || jsonb_build_object(
        'incident', (select incident from transports where id = o.subject),
        'warnings', coalesce(o.receipt -> 'warnings', '[]') || to_jsonb(array(
            select jsonb_build_object('pointer', '', 'detail', format(
                '%s did not take the diversion: %s Use the radio.', hospital_name(substr(channel, 6)), trouble))
            from outbox where state = 'rejected' and kind = 'diverted' and created_at = o.created_at and id < o.id
                          and subject in (select id from transports where diverted_to = substr(o.channel, 6)))),
        'patients', to_jsonb(array(
            select transport_document(t) from transports t
            where (letter = o.id or id = o.subject) and status <> 'merged' order by created_seq)))
    from delivery_or_refuse(c, args ->> 'id') o
$$;

create function command_radioed(c caller, args jsonb) returns answer language plpgsql as $$
declare
    o outbox := delivery_or_refuse(c, args ->> 'id');
begin
    update outbox set radioed_at = case when (args ->> 'radioed')::boolean then c.at end where id = o.id;
    perform log_transport(c, 'radioed', t, only_members(args, '{radioed}')) from transports t where id = o.subject;
    return query_delivery(c, args);
end
$$;

-- An incident's, or with none those of the last 12 hours.
create function transports_found(c caller, args jsonb) returns setof transports language sql stable as $$
    select * from transports
    where drill = ledger_to_search(args) and status <> 'merged' and (not sees_only_own(c) or credential = c.credential)
      and coalesce(incident = any (incidents_to_search(args)), args ? 'tag' or sent_at > now() - interval '12 hours')
      and (not args ? 'unit_key' or unit_key = args ->> 'unit_key')
      and (not args ? 'tag' or tag_keys && keys_sought(args ->> 'tag'))
    order by created_seq
$$;

create function query_transports(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'transports', to_jsonb(array(select transport_document(t) from transports_found(c, args) t)))
$$;

create function query_transport_sheet(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := surviving_incident((incidents_to_search(args))[1]);
begin
    return (200, (transport_log(i, null) - 'rows') || jsonb_build_object(
        'title', concat(case when ledger_to_search(args) then 'DRILL. ' end, 'The region''s transport log'),
        'facts', jsonb_build_array(
            jsonb_build_array('Incident', i.name), jsonb_build_array('Nature', i.kind),
            jsonb_build_array('Location', i.location), jsonb_build_array('Base', own_hospital() -> 'name'),
            jsonb_build_array('Date', local_text(coalesce(i.declared_at, now()), 'YYYY-MM-DD'))),
        'rows', to_jsonb(array(
            select jsonb_build_array(row_number() over (order by created_seq), tag, said ->> 'age', initcap(triage),
                                     said ->> 'complaint', hospital_name(hospital), shared ->> 'unit',
                                     time_in_period(sent_at, tstzrange(coalesce(i.declared_at, now()), null)))
            from transports_found(c, args) where status = 'sent' order by created_seq))));
end
$$;

-- This hospital's part of a search of the region, and what the log knows of the others.
create function query_region_patients(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
begin
    return (200, jsonb_build_object(
        'drill', ledger_to_search(args),
        'name', coalesce((surviving_incident((incidents_to_search(args))[1])).name, args ->> 'incident'),
        'here', to_jsonb(array(select jsonb_build_object('tag', tag, 'status', status, 'triage', triage)
                               from patients_found(search_from(c, args)) order by created_seq desc)),
        'logged', (select coalesce(jsonb_object_agg(hospital, rows), '{}') from (
            select hospital, jsonb_agg(jsonb_build_object(
                'tag', tag, 'triage', triage, 'status', replace(status, 'sent', 'inbound'), 'from_log', true)) as rows
            from transports_found(c, args) group by hospital) as logged)));
end
$$;

-- All words of the name, or most of its letters in order; or most words of the description.
create function may_be_sought(p patients, args jsonb) returns boolean language sql stable as $$
    select coalesce(p.sex = args ->> 'sex', true) and coalesce(
        (select bool_and(strpos(p.name_key, word) > 0) or similarity(p.name_key, string_agg(word, '')) >= 0.5
         from unnest(texts_of(args -> 'name')) as word)
        or (select 2 * count(*) filter (where strpos(lower(p.description), word) > 0) >= count(*)
            from unnest(texts_of(args -> 'description')) as word where length(word) > 2 having count(*) > 0), false)
$$;

-- A family's question. The answer is yes or no, and the audit trail has who asked and whom it may have been.
create function command_inquire(c caller, args jsonb) returns answer language plpgsql as $$
declare
    matches uuid[] := array(
        select p.id from patients p join incidents i on i.id = p.incident
        where p.first_at > now() - interval '14 days' and p.drill = coalesce((args ->> 'drill')::boolean, false)
          and p.status in ('inbound', 'arrived', 'departed') and i.name_key <> 'routine' and may_be_sought(p, args));
begin
    insert into audit (credential, actor, role, action, patients)
    values (c.credential, concat(c.name, ', for ' || (args ->> 'asked_by')), c.role, 'inquiry', matches);
    return (200, jsonb_build_object('possible_match', matches <> '{}', 'family_phone', args -> 'family_phone'));
end
$$;
