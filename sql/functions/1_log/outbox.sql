-- The outbox: what must reach another system is written in the commit that caused it.

create function set_channels(wanted jsonb) returns void language sql as $$
    update channels set facts = null, trouble = null, troubled_since = null
    where not wanted ? name and facts is not null;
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

create function letter_document(o outbox) returns jsonb language sql stable as $$
    select jsonb_build_object('id', o.key, 'channel', o.channel, 'kind', o.kind, 'state', o.state,
                              'created_at', iso(o.created_at), 'attempts', o.attempts, 'trouble', o.trouble,
                              'tag', coalesce(o.payload #>> '{patient,tag}', o.payload #>> '{body,patients,0,tag}'))
$$;

create function query_outbox(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'channels', to_jsonb(array(
            select jsonb_build_object('name', name, 'configured', facts is not null, 'queued', queued,
                                      'oldest_at', iso(oldest), 'trouble', trouble,
                                      'troubled_since', iso(troubled_since))
            from channels, lateral (select count(*) as queued, min(created_at) as oldest from outbox
                                    where channel = name and state = 'queued') as waiting
            where queued > 0 or (facts is not null and facts -> 'radio' is distinct from 'true') order by name)),
        'rejected', to_jsonb(array(select letter_document(o) from outbox o
                                   where state = 'rejected' order by id limit 200)))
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
