-- The fields of a patient.

create function identity_members() returns text[] language sql immutable as $$
    select '{name,name_key,birth_date,address,phone,mrn,mrn_key,description}'::text[]
$$;

-- The members that a request sets directly, each under its own stamp.
create function plain_members() returns text[] language sql immutable as $$
    select identity_members() || '{field_triage,hospital_triage,unit,unit_key,agency,mode,code,eta,location,age,
        age_years,age_group,sex,complaint,complaint_key,mechanism,trauma_step,gcs,needs,pulse,respirations,systolic,
        diastolic,spo2,tourniquet_at,contaminated,treatment,allergies,family}'::text[]
$$;

-- Those that may stand in the event log: none is identity or free text about a patient.
create function loggable_members() returns text[] language sql immutable as $$
    select '{tag,previous_tag,field_triage,hospital_triage,unit,mode,code,eta,age_group,trauma_step,gcs,needs,
             tourniquet_at,contaminated,outcome,additional}'::text[]
$$;

-- A family's label is often its name.
create function erasable_members() returns text[] language sql immutable as $$
    select identity_members() || '{unread,family,search_key}'::text[]
$$;

create function free_text_members() returns text[] language sql immutable as $$
    select '{complaint,mechanism,treatment,allergies,location,to,destination,reason,cancel_reason}'::text[]
$$;

create function shows_identity(patient jsonb) returns boolean language sql immutable as $$
    select coalesce(patient ->> 'name', patient ->> 'birth_date', patient ->> 'address', patient ->> 'phone',
                    patient ->> 'mrn', patient ->> 'description', nullif(patient ->> 'unread', '{}')) is not null
$$;
