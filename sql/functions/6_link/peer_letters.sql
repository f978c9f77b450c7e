-- Letters to other hospitals' daemons. Each is a request: {method, path, body}. Ids are local, so {id} in a path
-- stands for the one that the peer gave in answer to an earlier letter.

create function peer_call(method text, path text, body jsonb) returns jsonb language sql immutable as $$
    select jsonb_build_object('method', method, 'path', path, 'body', body)
$$;

-- A letter to this hospital is delivered at once, and one to a hospital without a daemon is for a person to read out.
create function write_to_hospital(member jsonb, kind text, subject uuid, payload jsonb) returns outbox
language sql as $$
    select post_letter('peer.' || (member ->> 'id'), kind, subject,
                       case when member -> 'radio' = 'true' then '{}' else payload end,
                       case when member -> 'radio' = 'true' then 'radio' else 'queued' end)
$$;

-- For the daemon, which waits a moment for these letters before it answers.
create function letters_answer(of_id uuid, ids bigint[]) returns answer language sql stable as $$
    select 202, jsonb_build_object('id', of_id, 'seq', log_seq(), 'letters', (
        select jsonb_object_agg(channel, id) from outbox where id = any (ids) and state = 'queued'))
$$;

-- To each peer that has not been told of it yet.
create function declare_to_peers(i incidents) returns void language sql as $$
    select post_letter(peer, 'incident.declare', i.id, peer_call('POST', '/v1/incidents', jsonb_strip_nulls(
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
    return c.role <> 'peer' and c.at > now() - window_news_for_peers() and not is_built_in(i.name_key)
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
                            peer_call('PATCH', '/v1/incidents/{id}', jsonb_build_object(key, value, 'at', iso(c.at))))
        from (select * from jsonb_each(changed) order by key = 'status') as members, linked_peers() as peer;
    end if;
end
$$;

create function tell_peers_of_merge(c caller, loser incidents, survivor incidents) returns void language plpgsql as $$
begin
    if speaks_for_region(c, loser) then
        perform declare_to_peers(loser), declare_to_peers(survivor);
        perform post_letter(peer, 'incident.merge', loser.id, peer_call(
            'POST', '/v1/incidents/{id}/merge', jsonb_build_object('into', survivor.name, 'at', iso(c.at))))
        from linked_peers() as peer;
    end if;
end
$$;

-- An entry that names a transport must name the peer's record instead.
create function with_remote_ids(body jsonb) returns jsonb language sql stable as $$
    select case when jsonb_typeof(body -> 'patients') = 'array' then jsonb_set(body, '{patients}', to_jsonb(array(
        select case when t.remote_id is not null then item || jsonb_build_object('patient', t.remote_id)
                    when t.id is not null then item - 'patient' else item end
        from jsonb_array_elements(body -> 'patients') with ordinality as e (item, n)
        left join transports t on t.id = as_id(item ->> 'patient') order by n))) else body end
$$;
