-- Reading the region's transport log.

-- One that stays undelivered, or whose alert was not heard, must go by radio, unless somebody has said that it did.
create function delivery_document(o outbox) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', o.key, 'hospital', substr(o.channel, 6), 'state', o.state, 'queued', o.state = 'queued',
        'sent_at', iso(o.created_at), 'delivered_at', case when o.state = 'delivered' then iso(o.settled_at) end,
        'radioed', o.radioed_at is not null,
        'use_radio', o.radioed_at is null and case o.state
            when 'delivered' then o.receipt @> '{"needs_radio": true}' is true
            when 'queued' then not is_recent(o.created_at, window_before_radio()) else true end,
        'trouble', case when o.receipt @> '{"needs_radio": true}' then 'It has the patient, but not their alert.'
                        when o.state <> 'delivered'
                        then coalesce(o.trouble, (select trouble from channels where name = o.channel))
                             || case when o.spooled then ' It has kept this, and shows it on its board.'
                                  else '' end end)
$$;

create function transport_document(t transports) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', t.id, 'incident', t.incident, 'drill', t.drill, 'hospital', t.hospital,
        'hospital_name', hospital_name(t.hospital), 'status', t.status, 'diverted_to', t.diverted_to,
        'sent_at', iso(t.sent_at), 'tag', t.tag, 'triage', t.triage, 'place', place_for(t.triage),
        'age', t.said ->> 'age', 'complaint', t.said ->> 'complaint', 'unit', t.shared -> 'unit',
        'alerts', coalesce(t.entry -> 'alerts', '[]'), 'onset_at', t.entry -> 'onset_at',
        'eta', t.shared -> 'eta', 'delivery', (select delivery_document(o) from outbox o where id = t.letter),
        'transfer_of', t.transfer_of) || progress_document(t)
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
        'warnings', coalesce(with_warning_codes(o.receipt) -> 'warnings', '[]') || to_jsonb(array(
            select warning('diversion_refused', '', format(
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

-- An incident's, or with none the recent ones.
create function transports_found(c caller, args jsonb) returns setof transports language sql stable as $$
    select * from transports
    where drill = ledger_to_search(args) and status <> 'merged' and (not sees_only_own(c) or credential = c.credential)
      and coalesce(incident = any (incidents_to_search(args)), args ? 'tag' or sent_at > now() - window_transport_log())
      and (not args ? 'unit_key' or is_same_unit(unit_key, args ->> 'unit_key'))
      and (not args ? 'transfers' or (transfer_of is not null) = (args ->> 'transfers')::boolean)
      and (not args ? 'tag'
           or tag_keys && (tag_keys_sought(args ->> 'tag') || tag_keys_sought(args ->> 'tag_as_typed')))
    order by created_seq
$$;

create function query_transports(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'transports', to_jsonb(array(select transport_document(t) from transports_found(c, args) t)))
$$;

-- For a crew's phone: those whom someone else, such as the transport officer, has sent in the unit's ambulance. They
-- are not the crew's own, so it gets only what it needs to bring them.
create function query_aboard(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('transports', to_jsonb(array(
        select only_members(transport_document(t), '{id,incident,drill,hospital,hospital_name,sent_at,tag,triage,
                                                     progress,location,turned_away,arrived_at,news}')
        from unit_transports(args ->> 'unit_key', null, coalesce((args ->> 'drill')::boolean, false)) t
        where credential <> c.credential and may_own_unit(c, unit_key) order by created_seq)))
$$;
