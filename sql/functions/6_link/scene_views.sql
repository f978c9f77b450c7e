-- Reading the scene's list.

-- {hospital, hospital_name, unit}, or null for someone who has not left.
create function scene_departure(s scene_patients) returns jsonb language plpgsql stable as $$
declare
    t transports := transport_by_id(s.transport);
    p patients;
begin
    if t.id is null then
        p := record_of_scene_patient(s);
        t.hospital := case when p.id is not null then own_hospital() ->> 'id' end;
    end if;
    return case when t.hospital is not null then jsonb_build_object(
        'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital),
        'unit', coalesce(t.shared ->> 'unit', p.unit)) end;
end
$$;

create function scene_name(s scene_patients) returns text language sql immutable as $$
    select coalesce(s.tag, case s.triage when 'unknown' then 'An untagged patient' else 'An untagged ' || s.triage end)
$$;

-- Why they can't be loaded, as a sentence without its full stop. Null if they can.
create function why_not_waiting(s scene_patients) returns text language sql stable as $$
    select scene_name(s) || case
        when sent is not null
        then ' has already left for ' || concat_ws(' on ', sent ->> 'hospital_name', sent ->> 'unit')
        when s.removed then ' was removed from the list'
        else ' is recorded as ' || case s.outcome when 'dead' then 'dead at the scene'
                                                  when 'refused' then 'having refused transport' else s.outcome end end
    from scene_departure(s) as sent
$$;

create function scene_patient_or_null(of_id text) returns scene_patients language sql stable as $$
    select * from scene_patients where id = as_id(of_id) or other_ids @> array[as_id(of_id)]
$$;

create function scene_patient_or_refuse(of_id text, pointer text) returns scene_patients language plpgsql stable as $$
declare
    s scene_patients := scene_patient_or_null(of_id);
begin
    if s.id is null then
        perform refuse('invalid', 'is not the id of anyone who was listed at a scene', pointer);
    end if;
    return s;
end
$$;

-- `details` are the members of `entry` to show. None is identity, which only the hospital gets.
create function scene_document(s scene_patients, number bigint, details text[]) returns jsonb language sql stable as $$
    select only_members(s.entry, details) || jsonb_build_object(
        'id', s.id, 'other_ids', s.other_ids, 'number', number, 'incident', s.incident, 'drill', s.drill,
        'listed_at', iso(s.listed_at), 'tag', s.tag, 'triage', s.triage, 'transport', s.transport, 'sent', sent,
        'hospital', s.entry -> 'hospital', 'outcome', case when sent is null then s.outcome end,
        'status', case when s.removed then 'removed' when sent is not null then 'sent'
                       when s.outcome is not null then 'stayed' else 'waiting' end)
    from scene_departure(s) as sent
$$;

-- Everyone who was listed in these incidents, or of them only `ids`.
create function scene_documents(of_incidents uuid[], ids uuid[]) returns setof jsonb language plpgsql stable as $$
declare
    details constant text[] := members_about('person');
begin
    return query
        select scene_document(s, number, details)
        from (select s, row_number() over (partition by incident order by created_seq) as number
              from scene_patients s where incident = any (of_incidents)) as numbered
        where coalesce((s).id = any (ids), true) order by (s).created_seq;
end
$$;

-- What the log has of the ambulances, of any incident: one vehicle can't serve two at once.
create function carried_lately(of_drill boolean) returns setof transports language sql stable as $$
    select * from transports
    where drill = of_drill and status = 'sent' and sent_at > now() - window_transport_log()
      and unit_number(unit_key) is not null
$$;

-- Until someone of the trip has arrived, or must have.
create function is_still_driving(t transports, at timestamptz) returns boolean language sql stable as $$
    select case when find_member(t.hospital) is null then false
                else at < presumed_arrival(t.hospital, (t.shared ->> 'eta')::timestamptz, t.last_word_at) end
       and not exists (select from transports aboard
                       where incident = t.incident and trip = t.trip
                         and case when hospital = own_hospital() ->> 'id'
                                  then (surviving_patient(as_id(remote_id))).arrived_at is not null
                                  else transport_progress(aboard) = 'arrived' end)
$$;

-- Each ambulance with its latest trip, the one that left first at the top.
create function scene_units(of_drill boolean) returns jsonb language sql stable as $$
    with spellings as materialized (select fullest_units(array_agg(unit_key)) as keys from carried_lately(of_drill)),
    units as (select count(*) as carried, (array_agg(t order by sent_at desc, created_seq desc))[1] as latest
              from carried_lately(of_drill) t, spellings group by keys ->> unit_key)
    select coalesce(jsonb_agg(jsonb_build_object(
        'unit', (latest).shared -> 'unit', 'carried', carried, 'hospital', (latest).hospital,
        'hospital_name', hospital_name((latest).hospital), 'sent_at', iso((latest).sent_at),
        'on_the_way', is_still_driving(latest, now())) order by (latest).sent_at), '[]')
    from units
$$;

create function query_scene(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'patients', coalesce(jsonb_agg(listed) filter (where listed ->> 'status' in ('waiting', 'stayed')), '[]'),
        'sent', coalesce(jsonb_agg(listed) filter (where listed ->> 'status' = 'sent'), '[]'),
        'units', scene_units(ledger_to_search(args)))
    from scene_documents(coalesce(incidents_to_search(args),
                                  array(select id from current_incidents(ledger_to_search(args)))), null) as listed
$$;

-- The answer to command_list_at_scene, whose own is stored and so holds only ids.
create function query_listed_at_scene(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    listed scene_patients[] := array(select scene_patient_or_null(id) from unnest(texts_of(args -> 'ids')) as id);
    documents jsonb := (select jsonb_object_agg(document ->> 'id', document) from scene_documents(
        array(select distinct incident from unnest(listed)), array(select id from unnest(listed))) as document);
begin
    return (200, (args - 'ids') || jsonb_build_object(
        'patients', to_jsonb(array(select documents -> id::text from unnest(listed)))));
end
$$;
