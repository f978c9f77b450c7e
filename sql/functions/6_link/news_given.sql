-- What this hospital tells the peers that follow their patients here. None of it is identity.

-- Its members are named as a patient's are, so that a follower reads release 0.1.0's patients the same way. After the
-- handover it tells only who they are.
create function patient_news(p patients) returns jsonb language sql stable as $$
    select jsonb_build_object('id', p.id, 'status', replace(p.status, 'departed', 'arrived')) || case
        when p.status = 'merged' then jsonb_build_object('merged_into', p.merged_into)
        else jsonb_build_object(
            'incident', p.incident, 'tag', p.tag, 'acknowledged_at', iso(p.acknowledged_at),
            'arrived_at', iso(door_time(p)), 'left_over', p.left_over,
            'location', case when p.handover_view is null then p.location end) end
$$;

-- Those of these records that changed after a seq, or with 0 all; each with every record that it is merged with.
create function patients_news(ids uuid[], after_seq bigint) returns jsonb language plpgsql stable as $$
begin
    if after_seq > 0 and ids <> '{}' then
        ids := array(select unnest(ids) intersect select patient from events where seq > after_seq);
    end if;
    ids := patient_lineage(array(select distinct survivor.id
                                 from unnest(ids) as record, surviving_patient(record) survivor
                                 where survivor.id is not null));
    return to_jsonb(array(select patient_news(p) from patients p where id = any (ids)));
end
$$;

-- The hospitals that were sent a message straight from here.
create function hospitals_told(of_message bigint) returns text[] language sql stable as $$
    select array(select substr(channel, 6) from outbox where message = of_message)
$$;

-- What staff here wrote to all of a declared incident, or to a unit that this peer announced.
create function messages_news(c caller, after_seq bigint) returns jsonb language sql stable as $$
    select to_jsonb(array(
        select jsonb_build_object(
            'seq', seq, 'at', iso(at), 'from', 'hospital', 'unit', data -> 'unit', 'drill', e.drill,
            'text', (select texts -> 'text' from event_texts where seq = e.seq), 'told', hospitals_told(seq),
            'incidents', incident_lineage(array[coalesce(i.merged_into, i.id)]))
        from incidents i join events e on e.incident = i.id
        where is_current_incident(i) and type in ('incident.noted', 'message.sent') and type = 'message.sent'
          and seq > after_seq and at > now() - window_news_for_peers()
          and data ->> 'from' = 'hospital' and not data ? 'origin'
          and (data -> 'through' ? c.credential::text or (data -> 'unit' = 'null' and not is_built_in(i.name_key)))
        order by seq))
$$;

create function query_news(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'hospital', only_members(own_hospital(), '{id}'), 'seq', log_seq(), 'messages', messages_news(c, after_seq),
        'patients', patients_news(array(select id from patients where after_seq < log_seq()
                                          and owners @> array[c.credential] and dated_at > now() - window_news_given()),
                                  after_seq))
    from coalesce((args ->> 'after')::bigint, 0) as after_seq
$$;

-- The daemon sends this every few seconds for each peer that asks for news.
create function command_note_follower(c caller, args jsonb) returns answer language sql as $$
    insert into followers values ((args ->> 'credential')::uuid, now(), least((args ->> 'after')::bigint, log_seq()))
    on conflict (credential) do update
        set asked_at = now(), after_seq = least(greatest(followers.after_seq, excluded.after_seq), log_seq());
    select 204, null::jsonb
$$;

-- The peers among these patients' owners.
create function announcing_peers(list patients[]) returns uuid[] language sql stable as $$
    select array(select id from credentials
                 where role = 'peer' and id = any (array(select unnest(owners) from unnest(list))))
$$;

create function is_following(of_credential uuid) returns boolean language sql stable as $$
    select exists (select from followers where credential = of_credential and is_recent(asked_at, window_follower()))
$$;

-- The units on the way whose crews learn nothing from here, since the peer that announced them runs release 0.1.0 or
-- is cut off.
create function unreached_units(of_incident uuid) returns jsonb language sql stable as $$
    select to_jsonb(array(
        select jsonb_build_object('announced_by', k.name, 'units', array_agg(distinct coalesce(p.unit, 'no unit')))
        from patients p join credentials k on k.id = any (announcing_peers(array[p]))
        where incident = of_incident and coalesce(arrived_at, 'infinity') = 'infinity' and status = 'inbound'
          and not is_following(k.id)
        group by k.id order by k.name))
$$;
