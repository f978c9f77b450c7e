-- A webhook gets the event as the API shows it, which holds no identity.

create function wants_event(facts jsonb, e events) returns boolean language sql immutable as $$
    select facts -> 'events' ?| array['*', e.type, split_part(e.type, '.', 1) || '.*']
       and (not e.drill or facts -> 'drills' = 'true')
       and (facts -> 'triage' = '[]' or not e.data ? 'triage' or facts -> 'triage' ? (e.data ->> 'triage'))
       and (coalesce(facts -> 'alerts', '[]') = '[]' or not e.data ? 'triage'
            or facts -> 'alerts' ?| texts_of(e.data -> 'alerts'))
$$;

create function webhook_payload(e events) returns jsonb language sql stable as $$
    select event_document(e) || jsonb_build_object(
        'timestamp', iso(e.at), 'hospital', own_hospital() -> 'id',
        'text', concat_ws(' ', case when e.drill then 'DRILL.' end, own_hospital() ->> 'name' || ':',
                          (select name || ':' from incidents where id = e.incident), event_summary(e.type, e.data)))
$$;

-- That a webhook rejected something is no news for that same webhook.
create function tell_webhooks(e events) returns void language plpgsql as $$
begin
    perform post_letter(name, e.type, e.patient, webhook_payload(e)) from channels
    where name like 'webhook.%' and wants_event(facts, e) and name is distinct from e.data ->> 'channel'
      and (e.type !~ '^outbox' or e.data ->> 'kind' !~ '^outbox');
end
$$;
