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
          patient, data, null, c.steady, steady_said(c), c.spool);
    e.hash := event_hash(coalesce(previous.hash, ''), e);
    insert into events select e.*;
    if texts <> '{}' then
        insert into event_texts values (e.seq, texts);
    end if;
    perform tell_webhooks(e);
    update incidents set last_event_at = now()
    where id = incident and last_event_at < now() - window_incident_touched();
    return e.seq;
end
$$;

create function event_document(e events) returns jsonb language sql stable as $$
    select jsonb_build_object('seq', e.seq, 'type', e.type, 'at', iso(e.at), 'recorded_at', iso(e.recorded_at),
                              'actor', e.actor, 'role', e.role, 'drill', e.drill, 'incident', e.incident,
                              'patient', e.patient, 'data', e.data, 'summary', event_summary(e.type, e.data))
$$;

create function log_head() returns jsonb language sql stable as $$
    select jsonb_build_object('seq', seq, 'hash', encode(hash, 'hex')) from events order by seq desc limit 1
$$;

-- The client does the hashing, so that it need not take the database's word.
create function query_chain(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('links', to_jsonb(array(
        select jsonb_build_object('seq', seq, 'text', event_text(e), 'hash', encode(hash, 'hex'))
        from events e where seq > coalesce((args ->> 'after')::bigint, 0) order by seq limit 2000)))
$$;
