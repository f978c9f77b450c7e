-- What each role sees of a patient.

-- An expression for the object of these fields of `p`. A call takes at most 50 members.
create function object_expression(fields patient_field[]) returns text language sql stable as $$
    select string_agg('jsonb_build_object(' || members || ')', ' || ') from (
        select string_agg(format('%L, ' || case when field_type(f) = 'moment' then 'iso(p.%I)'
                                                when field_type(f) like '%[]' then 'coalesce(p.%I, ''{}'')'
                                                else 'p.%I' end,
                                 coalesce(nullif(field_member(f), 'vitals'), f.name), f.name), ', ') as members
        from generate_subscripts(fields, 1) as n, unnest(fields[n:n]) f group by n / 50) as calls
$$;

do $do$ begin execute format($functions$
create function patient_document(p patients) returns jsonb language plpgsql stable as $$
declare
    due timestamptz := overdue_at(p);
begin
    return %s || jsonb_build_object(
        'vitals', jsonb_strip_nulls(%s), 'tag_generated', coalesce(p.tag = p.generated_tag, false),
        'placeholder', not p.listed and p.arrived_at is null and p.notified_at is not null,
        'overdue', coalesce(due < now(), false), 'overdue_at', iso(due), 'announced', is_announced(p),
        'retriage_due_at', iso(retriage_due_at(p)), 'retriage_due', coalesce(retriage_due_at(p) <= now(), false))
        || duplicates_document(p);
end
$$;

create function identity_document(p patients) returns jsonb language sql stable as $$
    select %s
$$;
$functions$,
    object_expression(array(select f from patient_fields() f where shown_as <> 'vitals' and privacy <> 'identity')),
    object_expression(array(select f from patient_fields() f where shown_as = 'vitals')),
    object_expression(array(select f from patient_fields() f where shown_as is not null and privacy = 'identity')));
end $do$;

create function may_own_unit(c caller, unit_key text) returns boolean language sql immutable as $$
    select c.bound_to is null or unit_key is null or is_same_unit(unit_key, c.bound_to)
$$;

create function is_own_patient(c caller, p patients) returns boolean language sql immutable as $$
    select not sees_only_own(c) or (p.owners @> array[c.credential] and may_own_unit(c, p.unit_key))
$$;

create function handover_document(p patients) returns jsonb language sql stable as $$
    select only_members(patient_document(p), '{id,incident,trip,drill,tag,field_triage,unit,eta,overdue,announced,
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

-- A stored answer, for someone who may since have lost the right to identity. Only a record with identity has `unread`.
create function with_patients_as_seen(c caller, document jsonb) returns jsonb language plpgsql stable as $$
begin
    if is_hospital(c) or not jsonb_path_exists(document, 'strict $.**.unread', silent => true) then
        return document;
    elsif jsonb_typeof(document) = 'array' then
        return to_jsonb(array(select with_patients_as_seen(c, item) from jsonb_array_elements(document) as item));
    elsif document ?& '{id,unread}' then
        return patient_view(c, patient_by_id(as_id(document ->> 'id')))
               || only_members(document, '{warnings,capacity}');
    end if;
    return (select jsonb_object_agg(key, with_patients_as_seen(c, value)) from jsonb_each(document));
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
