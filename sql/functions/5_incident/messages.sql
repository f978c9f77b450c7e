-- Notes on an incident, and what they share with messages. Those may travel, and so are in 6_link.

-- A note or a message is an event. Its words may name a patient, so they are among the event's texts.
create function message_document(e events) returns jsonb language sql stable as $$
    select (e.data - '{unit_key,origin,through}'::text[]) || jsonb_build_object(
        'seq', e.seq, 'at', iso(e.at), 'actor', e.actor, 'role', e.role, 'drill', e.drill,
        'text', (select texts -> 'text' from event_texts where seq = e.seq))
$$;

create function record_message(c caller, args jsonb, type text, data jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    said bigint := append_event(c, type, i.drill, i.id, null, data, only_members(args, '{text}'));
begin
    return (201, (select message_document(e) from events e where seq = said));
end
$$;

create function command_add_note(c caller, args jsonb) returns answer language sql as $$
    select record_message(c, args, 'incident.noted', '{}')
$$;

create function messages_of_type(args jsonb, of_type text) returns setof events language plpgsql stable as $$
declare
    of_incidents uuid[] := incident_lineage(array[(incident_or_refuse(args ->> 'id')).id]);
begin
    return query select * from events
        where type in ('incident.noted', 'message.sent') and type = of_type and incident = any (of_incidents)
          and seq > coalesce((args ->> 'after')::bigint, 0);
end
$$;

create function query_notes(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('notes', to_jsonb(array(
        select message_document(e) from messages_of_type(args, 'incident.noted') e
        where not sees_only_own(c) or credential = c.credential order by seq)))
$$;
