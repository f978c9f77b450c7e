-- The outbox. Each channel's letters go in order, one at a time, under the same key until they are settled.

create function set_channels(wanted jsonb) returns void language sql as $$
    update channels set facts = null, trouble = null, troubled_since = null where not wanted ? name and facts is not null;
    insert into channels (name, facts) select key, value from jsonb_each(wanted)
    on conflict (name) do update set facts = excluded.facts where channels.facts is distinct from excluded.facts;
$$;

create function post_letter(channel text, kind text, subject uuid, payload jsonb, state text default 'queued')
returns outbox language sql as $$
    insert into outbox (channel, kind, subject, payload, state) values (channel, kind, subject, payload, state)
    returning *
$$;

-- By channel, the id of the oldest letter that waits.
create function waiting_letters() returns json language plpgsql stable as $$
begin
    return (select coalesce(json_object_agg(name, oldest), '{}')
            from channels, lateral (select min(id) as oldest from outbox where channel = name and state = 'queued') as o
            where oldest is not null);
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
        attempts = attempts + 1, trouble = why, receipt = kept, spooled = spooled or coalesce(reply -> 'queued' = 'true', false),
        not_before = case when outcome = 'deferred' then now() + interval '2 seconds' end,
        settled_at = case when outcome not in ('failed', 'deferred') then now() end,
        payload = case when outcome in ('delivered', 'dropped') then '{}' else payload end
    where id = o.id;
    if outcome = 'rejected' then
        perform append_event(c, 'outbox.rejected', false, null, null,
                             jsonb_build_object('channel', o.channel, 'kind', o.kind, 'letter', o.key));
    end if;
end
$$;

-- A sender's one command: it reports what became of its last letter, and takes the next. One daemon at a time holds
-- a channel, for a little longer than an attempt may take. A letter that `failed` holds up those behind it; one that
-- was `deferred` lets them pass.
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
    update channels set holder = args ->> 'holder', held_until = now() + interval '20 seconds'
    where name = of_channel and (holder = args ->> 'holder' or held_until > now() is not true);
    if not found then
        return (204, null::jsonb);
    end if;
    for o in select * from outbox where channel = of_channel and state = 'queued' and not_before > now() is not true
             order by not_before nulls first, id limit 20 loop
        payload := case when of_channel like 'peer.%' then peer_request(c, o) else o.payload end;
        if payload is not null then
            return (200, jsonb_build_object('key', o.key, 'id', o.id, 'kind', o.kind, 'attempts', o.attempts,
                                            'created_at', iso(o.created_at), 'payload', payload));
        end if;
        update outbox set not_before = now() + interval '2 seconds' where id = o.id and state = 'queued';
    end loop;
    update channels set held_until = null where name = of_channel;
    return (204, null::jsonb);
end
$$;

create function letter_document(o outbox) returns jsonb language sql stable as $$
    select jsonb_build_object('id', o.key, 'channel', o.channel, 'kind', o.kind, 'state', o.state,
                              'created_at', iso(o.created_at), 'attempts', o.attempts, 'trouble', o.trouble,
                              'tag', coalesce(o.payload #>> '{patient,tag}', o.payload #>> '{body,patients,0,tag}'))
$$;

create function query_outbox(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'channels', to_jsonb(array(
            select jsonb_build_object('name', name, 'configured', facts is not null, 'queued', queued,
                                      'oldest_at', iso(oldest), 'trouble', trouble, 'troubled_since', iso(troubled_since))
            from channels, lateral (select count(*) as queued, min(created_at) as oldest from outbox
                                    where channel = name and state = 'queued') as waiting
            where queued > 0 or (facts is not null and facts -> 'radio' is distinct from 'true') order by name)),
        'rejected', to_jsonb(array(select letter_document(o) from outbox o where state = 'rejected' order by id limit 200)))
$$;

-- For one that was set aside: `queued` sends it again, and `dropped` gives it up.
create function command_change_letter(c caller, args jsonb) returns answer language plpgsql as $$
declare
    o outbox;
begin
    select * into o from outbox where key = as_id(args ->> 'id');
    if not found then
        perform refuse('not_found', 'No message has this id. List the outbox to find it.');
    elsif o.state <> 'rejected' then
        perform refuse('wrong_state', format('Only a rejected message can be changed, and this one is %s.', o.state));
    end if;
    update outbox set state = args ->> 'state', attempts = 0, settled_at = now(),
                      payload = case args ->> 'state' when 'dropped' then '{}' else payload end
    where id = o.id returning * into o;
    perform append_event(c, 'outbox.' || case o.state when 'queued' then 'resent' else o.state end, false, null, null,
                         jsonb_build_object('channel', o.channel, 'kind', o.kind, 'letter', o.key));
    return (200, letter_document(o));
end
$$;
