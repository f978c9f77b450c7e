-- Delivering the outbox. Each channel's letters go in order, one at a time, under the same key until they are settled.

-- Release 0.1.0, whose capacity has no `attended`, knows no alerts and is sent none. Every word about such a patient
-- says so, since the log shows only the latest.
create function unheard_alerts(o outbox, reply jsonb) returns jsonb language sql stable as $$
    select jsonb_agg(warning('alert_not_taken', '', format(
        '%s runs an older version, which does not sound the %s%s. Use the radio.', hospital_name(hospital),
        alerts_text(entry -> 'alerts'), ' for tag ' || tag)) order by created_seq)
    from transports
    where not reply -> 'capacity' ? 'attended' and id = any (texts_of(o.payload -> 'transports')::uuid[])
      and entry -> 'alerts' <> '[]'
$$;

create function peer_receipt(c caller, o outbox, reply jsonb) returns jsonb language plpgsql as $$
declare
    unheard jsonb;
begin
    if o.kind = 'notification' then
        unheard := unheard_alerts(o, reply);
        perform match_transports(c, o, reply);
        return jsonb_build_object('needs_radio', unheard is not null, 'warnings',
                                  coalesce(unheard, '[]') || coalesce(nullif(reply -> 'warnings', 'null'), '[]'));
    end if;
    return jsonb_build_object('id', reply ->> 'id');
end
$$;

create function settle_letter(c caller, o outbox, outcome text, why text, reply jsonb) returns void
language plpgsql as $$
declare
    kept jsonb;
begin
    if outcome = 'delivered' and o.kind in ('diverted', 'cancelled') and reply ->> 'status' = 'inbound' then
        outcome := 'rejected';
        why := 'It has had later word of this patient, and still expects them.';
    elsif outcome = 'delivered' and o.channel like 'peer.%' then
        kept := peer_receipt(c, o, reply);
    end if;
    update outbox
    set state = case when outcome in ('failed', 'deferred') then 'queued' else outcome end,
        attempts = attempts + 1, trouble = why, receipt = kept,
        spooled = spooled or coalesce(reply -> 'queued' = 'true', false),
        not_before = case when outcome = 'deferred' then now() + window_letter_deferred() end,
        settled_at = case when outcome not in ('failed', 'deferred') then now() end,
        payload = case when outcome in ('delivered', 'dropped') then '{}' else payload end
    where id = o.id;
    if outcome = 'rejected' then
        perform append_event(c, 'outbox.rejected', false, null, null,
                             jsonb_build_object('channel', o.channel, 'kind', o.kind, 'letter', o.key));
    end if;
end
$$;

-- The request as it is to be sent now. Null if it is not to be: it is then settled, or must wait for its id.
create function peer_request(c caller, o outbox) returns jsonb language plpgsql as $$
declare
    remote text;
begin
    if o.kind = 'poll' and (o.created_at < now() - window_poll_delivery() or not exists (
        select from region_polls r join polls p on p.id = r.own_poll join incidents i on i.id = p.incident
        where r.id = o.subject and i.status = 'active'))
    then
        perform settle_letter(c, o, 'dropped', 'The poll was over before it could be delivered.', null);
        return null;
    elsif o.kind = 'message' and o.created_at < now() - window_news_for_peers() then
        perform settle_letter(c, o, 'dropped', 'It could not be delivered in time.', null);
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
                       (select remote_incident from transports where id = as_id(o.payload ->> 'transport')),
                       (select receipt ->> 'id' from outbox
                        where subject = o.subject and channel = o.channel and kind = 'incident.declare'));
    if remote ~ '^[A-Za-z0-9_-]+$' then
        return o.payload || jsonb_build_object('path', replace(o.payload ->> 'path', '{id}', remote));
    elsif o.payload ? 'incident' then
        return o.payload;
    elsif not exists (select from outbox where channel = o.channel and state = 'queued' and id < o.id) then
        perform settle_letter(c, o, 'rejected', 'That hospital never accepted what this is about.', null);
    end if;
    return null;
end
$$;

-- A sender's one command: it reports what became of its last letter, and takes the next. One daemon at a time holds
-- a channel. A letter that `failed` holds up those behind it; one that was `deferred` lets them pass.
create function command_next_letter(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_channel text := args ->> 'channel';
    outcome text := args ->> 'outcome';
    o outbox;
    payload jsonb;
begin
    select * into o from outbox where key = as_id(args ->> 'key') and state = 'queued';
    if found then
        perform settle_letter(c, o, outcome, args ->> 'why', args -> 'reply');
        update channels
        set trouble = case when outcome in ('failed', 'deferred') then args ->> 'why' end,
            troubled_since = case when outcome in ('failed', 'deferred') then coalesce(troubled_since, now()) end
        where name = of_channel;
    end if;
    if args ? 'resting' then
        update channels set held_until = null where name = of_channel and holder = args ->> 'holder';
        return (204, null::jsonb);
    end if;
    update channels set holder = args ->> 'holder', held_until = now() + window_channel_held()
    where name = of_channel and (holder = args ->> 'holder' or not is_pending(held_until, window_channel_held()));
    if not found then
        return (204, null::jsonb);
    end if;
    for o in select * from outbox where channel = of_channel and state = 'queued'
               and not is_pending(not_before, window_letter_deferred())
             order by not_before nulls first, id limit 20 loop
        payload := case when of_channel like 'peer.%' then peer_request(c, o) else o.payload end;
        if payload is not null then
            return (200, jsonb_build_object('key', o.key, 'id', o.id, 'kind', o.kind, 'attempts', o.attempts,
                                            'created_at', iso(o.created_at), 'payload', payload));
        end if;
        update outbox set not_before = now() + window_letter_deferred() where id = o.id and state = 'queued';
    end loop;
    update channels set held_until = null where name = of_channel;
    return (204, null::jsonb);
end
$$;
