-- What each role sees of a patient.

create function patient_document(p patients) returns jsonb language plpgsql stable as $$
begin
    return jsonb_build_object(
        'id', p.id, 'incident', p.incident, 'drill', p.drill, 'status', p.status, 'merged_into', p.merged_into,
        'tag', p.tag, 'earlier_tags', p.earlier_tags, 'tag_generated', coalesce(p.tag = p.generated_tag, false),
        'triage', p.triage, 'field_triage', p.field_triage, 'hospital_triage', p.hospital_triage,
        'placeholder', not p.listed and p.arrived_at is null and p.notified_at is not null,
        'imported', p.imported, 'unit', p.unit, 'agency', p.agency, 'mode', p.mode, 'code', p.code, 'eta', iso(p.eta),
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

create function is_own_patient(c caller, p patients) returns boolean language sql immutable as $$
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
    return case when is_own_patient(c, p) then document else only_members(document, '{id,tag,status}') end;
end
$$;

create function patient_or_refuse(c caller, id text) returns patients language plpgsql stable as $$
declare
    p patients := patient_by_id(as_id(id));
begin
    if p.id is null or not is_own_patient(c, p) then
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
