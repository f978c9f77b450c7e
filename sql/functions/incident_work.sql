-- Work on an incident: duties and positions, notes and messages, resource requests.

-- A mark is a ticked duty, a position's holder or a ticked item of its checklist. The daemon checks its key
-- against the plan. Null takes it back; the later `at` wins.
create function set_mark(c caller, i incidents, mark jsonb) returns void language plpgsql as $$
declare
    old incident_marks;
    new_value text := mark ->> 'value';
begin
    select * into old from incident_marks where incident = i.id and key = mark ->> 'key';
    if old.value is not distinct from new_value or (c.at < old.at and not c.undated) then
        return;
    end if;
    insert into incident_marks values (i.id, mark ->> 'key', new_value, c.name, c.at)
    on conflict (incident, key) do update set (value, actor, at) = (new_value, c.name, c.at);
    perform append_event(c, mark ->> 'event', i.drill, i.id, null, mark -> 'data');
end
$$;

create function command_mark(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
begin
    perform set_mark(c, i, mark) from jsonb_array_elements(args -> 'marks') as mark;
    return incident_answer(200, i.id);
end
$$;

create function marks_document(of_id uuid) returns jsonb language sql stable as $$
    select coalesce(jsonb_object_agg(key, jsonb_build_object('value', value, 'by', actor, 'at', iso(at))), '{}')
    from incident_marks where incident = of_id and value is not null
$$;

-- A note or a message is an event. Its words may name a patient, so they are among the event's texts.
create function saying_document(e events) returns jsonb language sql stable as $$
    select (e.data - 'unit_key') || jsonb_build_object(
        'seq', e.seq, 'at', iso(e.at), 'actor', e.actor, 'role', e.role, 'drill', e.drill,
        'text', (select texts -> 'text' from event_texts where seq = e.seq))
$$;

create function say(c caller, args jsonb, type text, data jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    said bigint := append_event(c, type, i.drill, i.id, null, data, only_members(args, '{text}'));
begin
    return (201, (select saying_document(e) from events e where seq = said));
end
$$;

create function command_add_note(c caller, args jsonb) returns answer language sql as $$
    select say(c, args, 'incident.noted', '{}')
$$;

-- `unit` is the sender of one from the field, and otherwise the one addressed: null for all.
create function command_send_message(c caller, args jsonb) returns answer language sql as $$
    select say(c, args, 'message.sent', jsonb_build_object(
        'from', case when sees_only_own(c) then 'unit' else 'hospital' end,
        'unit', args -> 'unit', 'unit_key', args -> 'unit_key'))
$$;

create function sayings(args jsonb, of_type text) returns setof events language plpgsql stable as $$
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
        select saying_document(e) from sayings(args, 'incident.noted') e
        where not sees_only_own(c) or credential = c.credential order by seq)))
$$;

-- The field reads what it sent, and what the hospital sent to all, to the unit that it names, or to its patients'.
create function query_messages(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('messages', to_jsonb(array(
        select saying_document(e) from sayings(args, 'message.sent') e,
        lateral (select data ->> 'unit_key' as unit, data ->> 'from' = 'hospital' as outbound) as m
        where (not args ? 'unit_key' or coalesce(unit = args ->> 'unit_key', outbound or credential = c.credential))
          and (not sees_only_own(c) or credential = c.credential
               or (outbound and (unit is null or args ? 'unit_key' or exists (
                   select from patients p where coalesce(p.unit_key, '') = m.unit and p.incident = e.incident
                                            and is_own(c, p)))))
        order by seq)))
$$;

create function request_document(r resource_requests) returns jsonb language sql stable as $$
    select to_jsonb(r) - '{created_seq,credential,stamps}'::text[]
           || jsonb_build_object('asked_at', iso(r.asked_at), 'filled_at', iso(r.filled_at), 'eta', iso(r.eta),
                                 'drill', (select drill from incidents where id = r.incident))
$$;

create function command_ask_resources(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    r resource_requests := jsonb_populate_record(null::resource_requests, args || jsonb_build_object(
        'id', gen_random_uuid(), 'created_seq', log_seq() + 1, 'incident', i.id, 'credential', c.credential,
        'status', 'asked', 'filled', 0, 'asked_by', c.name, 'asked_at', c.at, 'stamps', '{}'::jsonb));
begin
    insert into resource_requests select r.*;
    perform append_event(c, 'request.asked', i.drill, i.id, null, (args - 'id') || jsonb_build_object('request', r.id));
    return (201, request_document(r));
end
$$;

-- Being filled and having all that was asked for are one thing, whichever of the two is said.
create function with_filling(old resource_requests, r resource_requests, said jsonb, at timestamptz)
returns resource_requests language plpgsql immutable as $$
begin
    if said ->> 'status' = 'filled' then
        r.filled := greatest(r.filled, r.quantity);
    elsif said ? 'status' and not said ? 'filled' and old.status = 'filled' and r.status <> 'cancelled' then
        r.filled := 0;
    end if;
    if r.status <> 'cancelled' then
        r.status := case when r.filled >= r.quantity then 'filled' when r.status = 'filled' then 'ordered'
                         else r.status end;
    end if;
    r.filled_at := case when r.status = 'filled' then coalesce(r.filled_at, at) end;
    return r;
end
$$;

create function command_change_request(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    old resource_requests;
    r resource_requests;
    said jsonb;
begin
    select * into old from resource_requests where id = as_id(args ->> 'request') and incident = i.id;
    if not found then
        perform refuse('not_found', 'This incident has no request with this id. List its requests to find it.');
    elsif c.role = 'field' and old.credential <> c.credential then
        perform refuse('forbidden', 'Only whoever asked, dispatch or the hospital may change this request.');
    end if;
    said := stamped(c, old.stamps, args - 'id' - 'request');
    r := with_filling(old, jsonb_populate_record(old, said), said, c.at);
    update resource_requests
    set (status, filled, filled_at, eta, quantity, staging, channel, patients, hazards, stamps)
      = (r.status, r.filled, r.filled_at, r.eta, r.quantity, r.staging, r.channel, r.patients, r.hazards, r.stamps)
    where id = r.id;
    perform append_event(c, 'request.' || case when r.status = old.status then 'updated' else r.status end, i.drill,
                         i.id, null, (args - 'id') || only_members(to_jsonb(r), '{type,quantity,filled,status}'));
    return (200, request_document(r));
end
$$;

create function query_requests(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
begin
    return (200, jsonb_build_object('requests', to_jsonb(array(
        select request_document(r) from resource_requests r where incident = i.id order by created_seq))));
end
$$;
