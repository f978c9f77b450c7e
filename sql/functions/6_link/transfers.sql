-- A departure that also notifies the receiving hospital. The patient enters the transport log, and is followed like any
-- other.

-- The row is written without matching: one that brought this patient here is another journey, and stands.
create function send_transfer(c caller, p patients, member jsonb, args jsonb) returns void language plpgsql as $$
declare
    ride jsonb := only_members(args, '{unit,eta}');
    t transports := jsonb_populate_record(own_patient_as_transport(c, p), jsonb_build_object(
        'hospital', member -> 'id', 'sent_at', c.at, 'last_word_at', c.at, 'transfer_of', p.id, 'listed', true,
        'counted_as', null, 'trip', gen_random_uuid(), 'unit_key', args -> 'unit_key', 'shared', ride));
begin
    t.entry := (t.entry - 'field_triage') || jsonb_strip_nulls(jsonb_build_object('field_triage',
                                                                                  nullif(p.triage, 'unknown')));
    t.id := add_transport(c, t);
    perform post_notification(c, member, surviving_incident(p.incident), jsonb_build_object(
        'patients', jsonb_build_array(t.entry),
        'sent', ride || jsonb_build_object('patients', jsonb_build_array(t.said))), array[t.id]);
end
$$;

create function command_transfer(c caller, args jsonb) returns answer language plpgsql as $$
declare
    member jsonb := member_or_refuse(args ->> 'notify_hospital', '/notify_hospital');
    a answer := command_depart(c, jsonb_build_object('to', member -> 'name') || only_members(args, '{id,outcome,to}'));
    p patients := patient_by_id((a.body ->> 'id')::uuid);
begin
    if p.status = 'departed' then
        perform send_transfer(c, p, member, args);
        perform warn('tell_by_radio', '/notify_hospital',
                     format('%s has no daemon, and has not been told. Call them.', member ->> 'name'))
        where member -> 'radio' = 'true';
    end if;
    return a;
end
$$;

-- After the undo of a step. If that was a transfer, its hospital must stop expecting them.
create function call_off_transfer(c caller, of_patient uuid, step bigint) returns void language plpgsql as $$
declare
    t transports;
begin
    for t in select * from transports where transfer_of = of_patient and status = 'sent' and created_seq > step loop
        perform take_back_transport(c, t, 'cancelled', null, 'The transfer was called off');
        perform warn('tell_by_radio', '', format('%s has recorded their arrival, and keeps that record. Call them.',
                                                 hospital_name(t.hospital)))
        where transport_progress(t) = 'arrived';
        perform warn('tell_by_radio', '', format('%s has not been told that they are not coming. Call them.',
                                                 hospital_name(t.hospital)))
        where member_or_refuse(t.hospital, null) -> 'radio' = 'true';
    end loop;
end
$$;
