-- Telling a hospital that a patient of the transport log is not coming.

-- Tells a patient's hospital that they are not coming.
create function take_back_transport(c caller, t transports, new_status text, to_hospital text, why text) returns outbox
language plpgsql as $$
declare
    member jsonb := member_or_refuse(t.hospital, null);
    said jsonb := jsonb_strip_nulls(case new_status when 'cancelled' then jsonb_build_object('reason', why) else
        jsonb_build_object('to', hospital_name(to_hospital), 'ordered_by', coalesce(why, c.name)) end);
    here patients := case when member -> 'own' = 'true' then surviving_patient(as_id(t.remote_id)) end;
    said_at timestamptz := greatest(c.at, t.last_word_at);
    o outbox := write_to_hospital(member, new_status, t.id, peer_call(
        'POST', '/v1/patients/{id}/' || case new_status when 'diverted' then 'divert' else 'cancel' end,
        said || jsonb_build_object('at', iso(said_at))));
    authority caller := c;
begin
    update transports set status = new_status, diverted_to = to_hospital, last_word_at = said_at, letter = o.id
    where id = t.id;
    perform log_transport(c, new_status, t, jsonb_strip_nulls(jsonb_build_object('to', said -> 'to')));
    perform return_to_scene(t) where new_status = 'cancelled';
    if here.status = 'inbound' then
        authority.at := said_at;
        authority.role := case when sees_only_own(c) and not is_own_patient(c, here) then 'dispatch' else c.role end;
        perform turn_away(authority, said || jsonb_build_object('id', here.id), new_status);
    end if;
    if member -> 'own' = 'true' then
        perform settle_letter(c, o, case when here.arrived_at is null then 'delivered' else 'rejected' end,
                              case when here.arrived_at is not null then 'This patient has already arrived there.' end,
                              '{}');
    end if;
    return o;
end
$$;
