-- What the hospital's registration system is told.

create function is_registered(p patients) returns boolean language sql immutable as $$
    select coalesce(p.status in ('arrived', 'departed') and not p.imported, false)
$$;

-- All that an ADT message says of a patient.
create function adt_patient(p patients) returns jsonb language sql stable as $$
    select jsonb_strip_nulls(only_members(to_jsonb(p), '{tag,mrn,name,birth_date,sex,address,phone,location,outcome,
                                                         complaint,mode,unit,triage}')
        || jsonb_build_object('number', p.created_seq::text, 'arrived_at', iso(p.arrived_at),
                              'departed_at', iso(p.departed_at)))
$$;

create function adt_event(type text, old patients, new patients, merged patients) returns text language sql stable as $$
    select case when merged.arrived_at is not null and not merged.imported then 'A40'
                when not is_registered(new) then case when is_registered(old) and new.status <> 'merged' then 'A11' end
                when not is_registered(old) or type = 'patient.arrived' then 'A04'
                when old.status <> new.status then case new.status when 'departed' then 'A03' else 'A13' end
                when adt_patient(old) <> adt_patient(new) then 'A08' end
$$;

-- After each change of a patient. What came by HL7 is not sent back.
create function tell_registration(c caller, type text, old patients, new patients, data jsonb) returns void
language plpgsql as $$
declare
    merged patients;
    event text;
begin
    if (old.arrived_at is null and new.arrived_at is null) or (c.credential is null and c.name = 'HL7') then
        return;
    elsif not exists (select from channels
                      where name = 'hl7' and facts is not null and (not new.drill or facts -> 'drills' = 'true')) then
        return;
    end if;
    merged := case when type = 'patient.absorbed' then patient_by_id((data ->> 'from')::uuid) end;
    event := adt_event(type, old, new, merged);
    perform post_letter('hl7', each_event, new.id, jsonb_strip_nulls(jsonb_build_object(
        'event', each_event, 'at', iso(c.at), 'drill', new.drill,
        'patient', adt_patient(case each_event when 'A11' then old else new end),
        'merged', case each_event when 'A40' then adt_patient(merged) end)))
    -- An A40 says nothing of the visit, which the merge may have changed too.
    from unnest(array[event, case when event = 'A40' and adt_patient(old) <> adt_patient(new) then 'A08' end])
         as each_event
    where each_event is not null;
end
$$;
