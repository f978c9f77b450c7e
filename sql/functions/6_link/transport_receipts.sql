-- What a hospital's answer to a notification changes in the transport log.

-- The row of someone whom a hospital names beyond those listed: the one that has their id, or else one that had
-- their colour when the letter was written. It may have been re-triaged or merged while the letter waited.
create function counted_transport_id(t transports, colours jsonb, theirs jsonb) returns uuid language sql stable as $$
    select id from transports
    where incident = t.incident and hospital = t.hospital
      and coalesce(remote_id = theirs ->> 'id', colours ->> id::text = theirs ->> 'triage')
    order by remote_id is null, remote_id is not null and status <> 'sent', created_seq limit 1
$$;

-- The log sees no arrivals, and so may have given someone the row of another: of the unit's last trip, say. That other
-- gets the row which was the hospital's choice, or a new one if it made a new record. `unpaired` are listed later.
create function part_from_earlier(c caller, o outbox, mine uuid, theirs jsonb, unpaired uuid[]) returns void
language plpgsql as $$
declare
    t transports := (select t from transports t
                     where id = mine and remote_id <> theirs ->> 'id' and status <> 'merged');
begin
    if t.id is null then
        return;
    end if;
    update transports set remote_id = t.remote_id, remote_seq = t.remote_seq, sent_at = t.sent_at
    where incident = t.incident and hospital = t.hospital and remote_id = theirs ->> 'id' and status = 'sent'
      and (not listed or id = any (unpaired));
    if not found and theirs -> 'notified_at' = o.payload #> '{body,at}' then
        perform add_transport(c, counted_transport(t, coalesce(t.counted_as, t.triage)));
    end if;
    update transports set remote_seq = null, sent_at = coalesce((theirs ->> 'notified_at')::timestamptz, sent_at)
    where id = mine;
end
$$;

-- Gives each row the id that its hospital knows it by, from that hospital's answer, and follows its matching.
create function match_transports(c caller, o outbox, reply jsonb) returns void language plpgsql as $$
declare
    ids uuid[] := texts_of(o.payload -> 'transports');
    listed_count integer := o.payload ->> 'listed';
    colours jsonb := o.payload -> 'counted';
    t transports;
    theirs jsonb;
    n bigint;
    mine uuid;
begin
    select * into t from transports where id = ids[cardinality(ids)];
    for theirs, n in select * from jsonb_array_elements(reply -> 'patients') with ordinality loop
        mine := case when n <= listed_count then ids[n] else counted_transport_id(t, colours, theirs) end;
        if mine is null and theirs -> 'placeholder' = 'true' and theirs ->> 'status' = 'inbound' then
            select o.id, o.payload #>> '{body,at}', null, null into t.letter, t.sent_at, t.remote_id, t.remote_seq;
            mine := add_transport(c, counted_transport(t, theirs ->> 'triage'));
        end if;
        perform part_from_earlier(c, o, mine, theirs, ids[n + 1:listed_count]);
        update transports set status = 'merged'
        where incident = t.incident and hospital = t.hospital and remote_id = theirs ->> 'id' and id <> mine
          and status = 'sent';
        perform give_colour(mine, theirs ->> 'triage');
        -- A hospital of version 0.1.0 keeps a placeholder's color when the unit counts again, and adds another.
        perform recolour_counted(id, theirs ->> 'triage') from transports
        where id = mine and not listed and letter = o.id and theirs -> 'placeholder' = 'true'
          and triage <> theirs ->> 'triage';
        update transports
        set remote_id = theirs ->> 'id', remote_seq = coalesce(remote_seq, (reply #>> '{capacity,seq}')::bigint)
        where id = mine;
    end loop;
    update transports set remote_incident = reply ->> 'incident' where id = any (ids);
    -- Counted here, and already known there.
    update transports set status = 'merged'
    where id = any (ids) and remote_id is null and not listed and status = 'sent';
    perform append_event(c, 'transport.delivered', t.drill, t.incident, null, jsonb_build_object(
        'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital), 'notification', o.key));
end
$$;
