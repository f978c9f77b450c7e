-- Requests for ambulances and other resources. An `item` is free text, so it is among its event's texts.

create function request_document(r resource_requests) returns jsonb language sql stable as $$
    select to_jsonb(r) - '{created_seq,credential,stamps}'::text[]
           || jsonb_build_object('asked_at', iso(r.asked_at), 'filled_at', iso(r.filled_at), 'eta', iso(r.eta),
                                 'item', (select texts -> 'item' from event_texts where seq = r.created_seq),
                                 'drill', (select drill from incidents where id = r.incident))
$$;

create function command_ask_resources(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    r resource_requests := jsonb_populate_record(null::resource_requests, args || jsonb_build_object(
        'id', gen_random_uuid(), 'created_seq', log_seq() + 1, 'incident', i.id, 'credential', c.credential,
        'status', 'asked', 'filled', 0, 'asked_by', c.name, 'asked_at', c.at, 'stamps', '{}'::jsonb));
begin
    if r.type not in ('als', 'bls', 'air', 'bus') and not args ? 'item' then
        perform refuse('invalid', 'must say what is wanted, such as "ventilators" or "ED nurses"', '/item');
    end if;
    insert into resource_requests select r.*;
    perform append_event(c, 'request.asked', i.drill, i.id, null,
                         (args - 'id' - 'item') || jsonb_build_object('request', r.id), only_members(args, '{item}'));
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
    said := stamped_members(c, old.stamps, args - 'id' - 'request');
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
