-- What each role sees of a patient, and searching.

create function due_at(p patients) returns timestamptz language sql stable as $$
    select coalesce(p.eta + interval '15 minutes', p.last_notified_at + interval '1 hour')
$$;

create function is_announced(p patients) returns boolean language sql immutable as $$
    select coalesce(p.notified_at <= coalesce(p.arrived_at, 'infinity'), false)
$$;

-- Every 15 minutes, while a living patient waits. The door's own look starts the clock again.
create function retriage_due_at(p patients) returns timestamptz language sql stable as $$
    select case when p.status in ('inbound', 'arrived') and p.triage <> 'black'
                then greatest(p.triaged_at, p.arrived_at, p.first_at) + interval '15 minutes' end
$$;

create function patient_document(p patients) returns jsonb language plpgsql stable as $$
begin
    return jsonb_build_object(
        'id', p.id, 'incident', p.incident, 'drill', p.drill, 'status', p.status, 'merged_into', p.merged_into,
        'tag', p.tag, 'earlier_tags', p.earlier_tags, 'tag_generated', coalesce(p.tag = p.generated_tag, false),
        'triage', p.triage, 'field_triage', p.field_triage, 'hospital_triage', p.hospital_triage,
        'placeholder', not p.listed and p.arrived_at is null and p.notified_at is not null,
        'unit', p.unit, 'agency', p.agency, 'mode', p.mode, 'code', p.code, 'eta', iso(p.eta),
        'overdue', coalesce(p.status = 'inbound' and due_at(p) < now(), false), 'announced', is_announced(p),
        'notified_at', iso(p.notified_at), 'acknowledged_at', iso(p.acknowledged_at),
        'arrived_at', iso(p.arrived_at), 'handed_over_at', iso(p.handed_over_at), 'departed_at', iso(p.departed_at),
        'location', p.location, 'outcome', p.outcome, 'to', p.destination, 'ordered_by', p.ordered_by,
        'reason', p.cancel_reason, 'retriage_due_at', iso(retriage_due_at(p)),
        'retriage_due', coalesce(retriage_due_at(p) <= now(), false), 'possible_duplicates', possible_duplicates(p)
    ) || jsonb_build_object(
        'age', p.age, 'age_years', p.age_years, 'age_group', p.age_group, 'sex', p.sex, 'complaint', p.complaint,
        'mechanism', p.mechanism, 'trauma_step', p.trauma_step, 'gcs', p.gcs, 'needs', coalesce(p.needs, '{}'),
        'vitals', jsonb_strip_nulls(jsonb_build_object('pulse', p.pulse, 'respirations', p.respirations,
                                                       'systolic', p.systolic, 'diastolic', p.diastolic,
                                                       'spo2', p.spo2)),
        'tourniquet_at', iso(p.tourniquet_at), 'contaminated', p.contaminated, 'treatment', p.treatment,
        'allergies', p.allergies, 'family', p.family);
end
$$;

create function identity_document(p patients) returns jsonb language sql stable as $$
    select jsonb_build_object('name', p.name, 'birth_date', p.birth_date, 'address', p.address, 'phone', p.phone,
                              'mrn', p.mrn, 'description', p.description, 'unread', p.unread)
$$;

create function is_own(c caller, p patients) returns boolean language sql immutable as $$
    select not sees_only_own(c) or p.owners @> array[c.credential]
$$;

create function handover_document(p patients) returns jsonb language sql stable as $$
    select only_members(patient_document(p), '{id,incident,drill,tag,field_triage,unit,eta,overdue,announced,
                                              notified_at,acknowledged_at,arrived_at,handed_over_at}')
           || jsonb_build_object('status', 'arrived', 'triage', coalesce(p.field_triage, 'unknown'))
$$;

-- The field learns nothing after the handover.
create function is_veiled(c caller, p patients) returns boolean language sql immutable as $$
    select sees_only_own(c) and p.handover_view is not null
$$;

create function status_seen(c caller, p patients) returns text language sql immutable as $$
    select case when is_veiled(c, p) then 'arrived' else p.status end
$$;

create function triage_seen(c caller, p patients) returns text language sql immutable as $$
    select case when is_veiled(c, p) then p.handover_view ->> 'triage' else p.triage end
$$;

create function patient_view(c caller, p patients) returns jsonb language plpgsql stable as $$
declare
    document jsonb;
begin
    if is_hospital(c) then
        return patient_document(p) || identity_document(p);
    end if;
    document := case when is_veiled(c, p) then p.handover_view else patient_document(p) end;
    return case when is_own(c, p) then document else only_members(document, '{id,tag,status}') end;
end
$$;

create function patient_or_refuse(c caller, id text) returns patients language plpgsql stable as $$
declare
    p patients := patient_by_id(as_id(id));
begin
    if p.id is null or not is_own(c, p) then
        perform refuse('not_found', 'No patient of yours has this id. Search by tag to find them.');
    end if;
    return p;
end
$$;

create function patient_answer(c caller, id uuid) returns answer language sql stable as $$
    select 200, patient_view(c, patient_by_id(id))
$$;

create function query_patient(c caller, args jsonb) returns answer language sql stable as $$
    select 200, patient_view(c, patient_or_refuse(c, args ->> 'id'))
$$;

-- The events of the record, and of all that were merged into it.
create function query_patient_events(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    p patients := patient_or_refuse(c, args ->> 'id');
    story events[] := array(
        with recursive records (id) as (
            select p.id union select m.id from patients m join records on m.merged_into = records.id)
        select e from events e where patient = any (array(select id from records)) order by seq);
    last_seen bigint;
begin
    if is_veiled(c, p) then
        select min(case when type = 'patient.departed' then seq - 1 else seq end) into last_seen
        from unnest(story) where type in ('patient.handed_over', 'patient.departed');
        story := array(select e from unnest(story) e where seq <= last_seen);
    elsif sees_only_own(c) then
        story := array(select e from unnest(story) e where type <> 'patient.departed');
    end if;
    return (200, events_document(c, story, args));
end
$$;

-- Those with an event after a seq, and those flagged with them, whose possible_duplicates may have changed.
create function changed_patients(after_seq bigint) returns uuid[] language sql stable strict as $$
    with changed as (select distinct patient from events where seq > after_seq and patient is not null)
    select array(select patient from changed union select other from changed join duplicate_flags using (patient))
$$;

-- `q` is a list of words without accents and punctuation; all must occur. A peer that asks by tag or incident
-- alone searches everyone, and sees little of those who are not its own.
create function query_patients(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_incidents uuid[] := incidents_to_search(args);
    of_drill boolean := ledger_to_search(args);
    of_statuses text[] := coalesce(texts_of(args -> 'status'), '{inbound,arrived,departed,diverted,cancelled}');
    of_colours text[] := texts_of(args -> 'triage');
    of_unit text := args ->> 'unit_key';
    of_tag text := args ->> 'tag';
    keys text[] := case when is_full(of_tag) then array[of_tag] else array[tag_key(of_tag), ending_key(of_tag)] end;
    patterns text[] := array(select '%' || word || '%' from unnest(texts_of(args -> 'q')) as word
                             order by length(word) desc);
    since timestamptz := args ->> 'from';
    until timestamptz := args ->> 'to';
    before_seq bigint := args ->> 'cursor';
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    regional boolean := c.role = 'peer' and args ?| '{tag,incident}' and not args ?| '{q,unit,from,to}';
    changed uuid[] := changed_patients((args ->> 'changed_after')::bigint);
    viewer caller := c;
    page patients[];
begin
    viewer.role := case when regional then 'dispatch' else c.role end;
    page := array(
        select p from patients p
        where drill = of_drill and is_own(viewer, p) and status_seen(viewer, p) = any (of_statuses)
          and (status <> 'merged' or 'merged' = any (of_statuses))
          and (of_incidents is null or incident = any (of_incidents))
          and (of_colours is null or triage_seen(viewer, p) = any (of_colours))
          and (of_unit is null or coalesce(unit_key, '') = of_unit)
          and (of_tag is null or (tag_keys && keys and (not is_veiled(viewer, p)
                                                        or keys_of(array[handover_view ->> 'tag']) && keys)))
          and (not args ? 'q' or (search_key like patterns[1] and not is_veiled(c, p)
               and case when is_hospital(c) then search_key else complaint_key end like all (patterns)))
          and (since is null or first_at >= since) and (until is null or first_at < until)
          and (changed is null or (id = any (changed) and not is_veiled(c, p)))
          and (before_seq is null or created_seq < before_seq)
        order by created_seq desc limit page_size + 1);
    return (200, jsonb_build_object(
        'patients', to_jsonb(array(
            select case when regional and (not is_own(c, p) or is_veiled(c, p))
                        then jsonb_build_object('tag', p.tag, 'status', p.status, 'triage', p.triage)
                        else patient_view(c, p) end
            from unnest(page[:page_size]) p)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size), 'seq', log_seq()));
end
$$;
