-- The event log.

create function log_seq() returns bigint language plpgsql stable as $$
begin
    return (select coalesce(max(seq), 0) from events);
end
$$;

-- Part of the stored format: a change here breaks every existing chain.
create function event_text(e events) returns text language sql stable as $$
    select jsonb_build_array(e.seq, e.type, iso(e.at), iso(e.recorded_at), e.actor, e.role, e.credential, e.drill,
                             e.incident, e.patient, e.data)::text
$$;

create function event_hash(previous bytea, e events) returns bytea language sql stable as $$
    select sha256(previous || convert_to(event_text(e), 'UTF8'))
$$;

-- `data` must hold no identity and no free text about a patient: those go in `texts`.
create function append_event(c caller, type text, drill boolean, incident uuid, patient uuid, data jsonb,
                             texts jsonb default '{}') returns bigint language plpgsql as $$
declare
    previous record;
    e events;
begin
    select seq, hash into previous from events order by seq desc limit 1;
    e := (coalesce(previous.seq, 0) + 1, type, c.at, now(), c.name, c.role, c.credential, drill, incident,
          patient, data, null);
    e.hash := event_hash(coalesce(previous.hash, ''), e);
    insert into events select e.*;
    if texts <> '{}' then
        insert into event_texts values (e.seq, texts);
    end if;
    perform tell_webhooks(e);
    -- To the second, so that a burst doesn't rewrite the incident's row for every patient.
    update incidents set last_event_at = now() where id = incident and last_event_at < now() - interval '1 second';
    return e.seq;
end
$$;

create function event_document(e events) returns jsonb language sql stable as $$
    select jsonb_build_object('seq', e.seq, 'type', e.type, 'at', iso(e.at), 'recorded_at', iso(e.recorded_at),
                              'actor', e.actor, 'role', e.role, 'drill', e.drill, 'incident', e.incident,
                              'patient', e.patient, 'data', e.data, 'summary', event_summary(e.type, e.data))
$$;

-- {events}, and on request {texts}: what was said with them, by seq.
create function events_document(c caller, list events[], args jsonb) returns jsonb language plpgsql stable as $$
declare
    document jsonb := jsonb_build_object(
        'events', (select coalesce(jsonb_agg(event_document(e) order by seq), '[]') from unnest(list) e));
begin
    if (args ->> 'texts')::boolean is not true then
        return document;
    elsif not is_hospital(c) then
        perform refuse('forbidden', 'Only staff and admin may read the texts of events. Leave out "texts".');
    end if;
    return document || jsonb_build_object(
        'texts', (select coalesce(jsonb_object_agg(seq, texts), '{}') from unnest(list) join event_texts using (seq)));
end
$$;

create function query_events(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_incidents uuid[] := case when args ? 'incident' then incident_lineage(incidents_to_search(args)) end;
    of_drill boolean := args ->> 'drill';
    after_seq bigint := coalesce((args ->> 'after')::bigint, 0);
    page_size integer := coalesce((args ->> 'limit')::integer, 1000);
begin
    return (200, jsonb_build_object('seq', log_seq()) || events_document(c, array(
        select e from events e
        where seq > after_seq
          and (of_incidents is null or incident = any (of_incidents))
          and (of_drill is null or drill = of_drill)
        order by seq limit page_size), args));
end
$$;
