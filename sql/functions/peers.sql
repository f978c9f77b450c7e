-- Letters to other hospitals' daemons. Each is a request: {method, path, body}. Ids are local, so {id} in a path
-- stands for the one that the peer gave in answer to an earlier letter.

create function own_hospital() returns jsonb language sql stable as $$
    select hospital from site
$$;

-- {id, name, radio, trauma_center, capabilities, preset, precommitment}, this hospital first.
create function region_members() returns setof jsonb language sql stable as $$
    select facts from (
        select own_hospital() || '{"own": true, "radio": false}' as facts, '' as name
        union all
        select facts || '{"own": false}', name from channels where name like 'peer.%' and facts is not null) as all_of_them
    order by name
$$;

create function member_or_refuse(id text, pointer text) returns jsonb language plpgsql stable as $$
declare
    member jsonb := (select m from region_members() m where lower(id) in (lower(m ->> 'id'), lower(m ->> 'name')) limit 1);
    known text := (select string_agg(m ->> 'id', ', ') from region_members() m);
begin
    if member is null and pointer is null then
        perform refuse('not_found', 'No hospital of the region has this id. There are ' || known || '.');
    elsif member is null then
        perform refuse('invalid', 'must be a hospital of the region: ' || known, pointer);
    end if;
    return member;
end
$$;

create function hospital_name(id text) returns text language sql stable as $$
    select coalesce((select m ->> 'name' from region_members() m where m ->> 'id' = id), id)
$$;

create function linked_peers() returns setof text language sql stable as $$
    select name from channels where name like 'peer.%' and facts -> 'radio' = 'false'
$$;

create function request(method text, path text, body jsonb) returns jsonb language sql immutable as $$
    select jsonb_build_object('method', method, 'path', path, 'body', body)
$$;

-- To each peer that has not been told of it yet.
create function declare_to_peers(i incidents) returns void language sql as $$
    select post_letter(peer, 'incident.declare', i.id, request('POST', '/v1/incidents', jsonb_strip_nulls(
               only_members(to_jsonb(i), '{name,drill,kind,location,estimate,hazards}')
               || jsonb_build_object('at', iso(i.declared_at)))))
    from linked_peers() as peer
    where not is_built_in(i.name_key)
      and not exists (select from outbox where subject = i.id and channel = peer and kind = 'incident.declare')
$$;

-- Nothing that a peer said is passed on, and neither is history. A hospital that merely takes part in an incident
-- may close its own record of it without ending it for everyone.
create function speaks_for_region(c caller, i incidents) returns boolean language plpgsql stable as $$
begin
    return c.role <> 'peer' and c.at > now() - interval '12 hours' and not is_built_in(i.name_key)
       and exists (select from linked_peers())
       and (c.role = 'dispatch' or i.created_seq = log_seq()
            or exists (select from events where seq = i.created_seq and role in ('dispatch', 'staff', 'admin'))
            or exists (select from region_polls r join polls p on p.id = r.own_poll where p.incident = i.id));
end
$$;

-- One letter a member, so that a level which a peer's plan lacks doesn't cost it the all clear.
create function tell_peers(c caller, old incidents, changed jsonb) returns void language plpgsql as $$
begin
    if speaks_for_region(c, old) then
        perform declare_to_peers(old);
        perform post_letter(peer, 'incident.change', old.id,
                            request('PATCH', '/v1/incidents/{id}', jsonb_build_object(key, value, 'at', iso(c.at))))
        from (select * from jsonb_each(changed) order by key = 'status') as members, linked_peers() as peer;
    end if;
end
$$;

create function tell_peers_of_merge(c caller, loser incidents, survivor incidents) returns void language plpgsql as $$
begin
    if speaks_for_region(c, loser) then
        perform declare_to_peers(loser), declare_to_peers(survivor);
        perform post_letter(peer, 'incident.merge', loser.id, request(
            'POST', '/v1/incidents/{id}/merge', jsonb_build_object('into', survivor.name, 'at', iso(c.at))))
        from linked_peers() as peer;
    end if;
end
$$;

-- An entry that names a transport must name the peer's record instead.
create function with_remote_ids(body jsonb) returns jsonb language sql stable as $$
    select case when jsonb_typeof(body -> 'patients') = 'array' then body || jsonb_build_object('patients', to_jsonb(array(
        select case when t.remote_id is not null then item || jsonb_build_object('patient', t.remote_id)
                    when t.id is not null then item - 'patient' else item end
        from jsonb_array_elements(body -> 'patients') with ordinality as e (item, n)
        left join transports t on t.id = as_id(item ->> 'patient') order by n))) else body end
$$;

-- The request as it is to be sent now. Null if it is not to be: it is then settled, or must wait for its id.
create function peer_request(c caller, o outbox) returns jsonb language plpgsql as $$
declare
    remote text;
begin
    if o.kind = 'poll' and (o.created_at < now() - interval '1 hour' or not exists (
        select from region_polls r join polls p on p.id = r.own_poll join incidents i on i.id = p.incident
        where r.id = o.subject and i.status = 'active'))
    then
        perform settle_letter(c, o, 'dropped', 'The poll was over before it could be delivered.', null);
        return null;
    elsif o.kind = 'notification' and o.attempts = 0 then
        -- Word of a patient whose first notification the peer has only spooled must wait for their id.
        if exists (select from jsonb_path_query(o.payload, '$.body.patients[*].patient') as named, outbox earlier
                   where earlier.channel = o.channel and earlier.state = 'queued' and earlier.id < o.id
                     and earlier.payload -> 'transports' ? (named #>> '{}')) then
            return null;
        end if;
        -- Once only: every attempt must be the same request.
        update outbox set payload = jsonb_set(payload, '{body}', with_remote_ids(payload -> 'body')), attempts = 1
        where id = o.id returning * into o;
    end if;
    if o.payload ->> 'path' not like '%{id}%' then
        return o.payload;
    end if;
    remote := coalesce((select remote_id from transports where id = o.subject),
                       (select receipt ->> 'id' from outbox
                        where subject = o.subject and channel = o.channel and kind = 'incident.declare'));
    if remote ~ '^[A-Za-z0-9_-]+$' then
        return o.payload || jsonb_build_object('path', replace(o.payload ->> 'path', '{id}', remote));
    elsif not exists (select from outbox where channel = o.channel and state = 'queued' and id < o.id) then
        perform settle_letter(c, o, 'rejected', 'That hospital never accepted what this is about.', null);
    end if;
    return null;
end
$$;

create function peer_receipt(c caller, o outbox, reply jsonb) returns jsonb language plpgsql as $$
begin
    if o.kind = 'notification' then
        perform match_transports(c, o, reply);
        return jsonb_build_object('warnings', coalesce(reply -> 'warnings', '[]'));
    end if;
    return jsonb_build_object('id', reply ->> 'id');
end
$$;
