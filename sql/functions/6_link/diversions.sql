-- Diverting and cancelling a transport. Both hospitals are told in the commit that moves the place.

-- What the log and another hospital get of one of this hospital's patients: no identity.
create function own_patient_as_transport(c caller, p patients) returns transports language sql stable as $$
    select jsonb_populate_record(null::transports, only_members(
        to_jsonb(p), '{drill,incident,listed,counted_as,tag,tag_keys,triage,unit_key,trip}') || jsonb_build_object(
        'credential', c.credential, 'hospital', own_hospital() -> 'id', 'status', 'sent', 'sent_at', p.first_at,
        'last_word_at', coalesce(p.last_notified_at, p.first_at),
        'said', only_members(document, members_about('person') || '{tag,triage}'::text[]),
        'entry', only_members(document, '{tag,field_triage,alerts,onset_at}'),
        'shared', only_members(document, members_about('ride')) - 'eta'))
    from jsonb_strip_nulls(patient_document(p) || jsonb_build_object('alerts', p.alerts)) as document
$$;

-- A patient who was announced straight to this hospital enters the log when they are sent on from here.
create function transport_of_own_patient(c caller, p patients) returns transports language plpgsql as $$
declare
    t transports;
begin
    perform require_status(c, p, 'inbound', 'diverted');
    select * into t from transports where incident = p.incident and remote_id = p.id::text and status = 'sent';
    if not found then
        t := own_patient_as_transport(c, p);
        t.remote_id := p.id;
        t.remote_seq := 0;
        t.id := add_transport(c, t);
    end if;
    return t;
end
$$;

create function transport_or_refuse(c caller, of_id text) returns transports language plpgsql as $$
declare
    t transports := (select t from transports t
                     where id = as_id(of_id) and (not sees_only_own(c) or credential = c.credential));
begin
    if t.id is null then
        t := transport_of_own_patient(c, patient_or_refuse(c, of_id));
    elsif t.status <> 'sent' then
        perform refuse('wrong_state',
                       format('This transport is already %s. Read the log for the present one.', t.status));
    elsif t.hospital = own_hospital() ->> 'id' and (surviving_patient(as_id(t.remote_id))).arrived_at is not null then
        perform refuse('wrong_state', 'This patient has already arrived here.');
    end if;
    if is_late_report(c, t) then
        perform refuse('wrong_state',
                       'They were reported on their way after that time. If this still holds, send it with no "at".');
    end if;
    return t;
end
$$;

-- Whether the unit has counted at least as many of this colour to that hospital as have been diverted there.
create function is_counted_at(of_hospital text, t transports) returns boolean language sql stable as $$
    select count(*) filter (where hospital = of_hospital and status = 'sent')
        >= count(*) filter (where diverted_to = of_hospital)
    from transports
    where incident = t.incident and is_same_unit(unit_key, t.unit_key) and triage = t.triage and not listed
$$;

-- The patient's notification once more, as command_send takes it. One of a count goes as a count, so that the tag
-- which the unit gives later still finds them.
create function notification_again(t transports, to_hospital text, shared jsonb) returns jsonb
language plpgsql stable as $$
declare
    tag jsonb := jsonb_strip_nulls(jsonb_build_object('tag', t.tag)); -- their hospital may have changed it
    read jsonb := jsonb_build_object('patients', jsonb_build_array((t.entry - 'triaged_at') || tag));
    sent jsonb := jsonb_build_object('patients', jsonb_build_array(t.said || tag));
begin
    if not t.listed and t.tag is null and t.unit_key is not null and t.said - 'triage' = '{}' then
        shared := shared || jsonb_build_object('additional', not is_counted_at(to_hospital, t));
        sent := jsonb_build_object('counts', jsonb_build_object(t.triage, 1));
        read := sent || '{"patients": []}';
    end if;
    return read || jsonb_build_object(
        'hospital', to_hospital, 'incident', t.incident, 'sent', shared || sent,
        'shared', shared || jsonb_strip_nulls(jsonb_build_object('unit_key', t.unit_key)));
end
$$;

create function command_divert_transport(c caller, args jsonb) returns answer language plpgsql as $$
declare
    to_hospital text := destination_or_refuse(args) ->> 'id';
    t transports := transport_or_refuse(c, args ->> 'id');
    taken_back outbox;
    sent uuid;
begin
    if t.hospital = to_hospital then
        perform refuse('wrong_state', 'They are on the way to that hospital already. Name another.');
    end if;
    taken_back := take_back_transport(c, t, 'diverted', to_hospital, args ->> 'ordered_by');
    sent := (command_send(c, notification_again(t, to_hospital,
                                                (t.shared - 'eta') || only_members(args, '{eta}')))).body ->> 'id';
    perform follow_diversion(t, subject) from outbox where key = sent;
    update transports set transfer_of = t.transfer_of
    where t.transfer_of is not null and letter = (select id from outbox where key = sent);
    return letters_answer(sent, array(select id from outbox where key = sent) || taken_back.id);
end
$$;

create function command_cancel_transport(c caller, args jsonb) returns answer language plpgsql as $$
declare
    o outbox := take_back_transport(c, transport_or_refuse(c, args ->> 'id'), 'cancelled', null, args ->> 'reason');
begin
    return letters_answer(o.key, array[o.id]);
end
$$;
