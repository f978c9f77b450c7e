-- Changing one patient's record. The with_ functions change a row in memory; record_change writes it, with its
-- event and its effect on the ledger.

create function patient_by_id(of_id uuid) returns patients language plpgsql stable as $$
begin
    if of_id is null then
        return null;
    end if;
    return (select p from patients p where id = of_id);
end
$$;

create function surviving_patient(of_id uuid) returns patients language plpgsql stable as $$
declare
    p patients := patient_by_id(of_id);
begin
    while p.merged_into is not null loop
        p := patient_by_id(p.merged_into);
    end loop;
    return p;
end
$$;

-- These records, and all that were merged into them. Neither this nor patient_story joins or sorts a table: the
-- writer may plan them while it is empty, and would then read all of it ever after.
create function patient_lineage(ids uuid[]) returns uuid[] language plpgsql stable as $$
declare
    generation uuid[] := ids;
begin
    while generation <> '{}' loop
        generation := array(select id from patients where merged_into = any (generation));
        ids := ids || generation;
    end loop;
    return ids;
end
$$;

create function patient_story(of_id uuid) returns events[] language plpgsql stable as $$
declare
    records uuid[] := patient_lineage(array[of_id]);
    story events[] := array(select e from events e where patient = any (records));
begin
    return array(select e from unnest(story) e order by seq);
end
$$;

create function new_patient(c caller, of_drill boolean, of_incident uuid) returns patients language plpgsql as $$
declare
    p patients;
begin
    p.id := gen_random_uuid();
    p.drill := of_drill;
    p.incident := of_incident;
    p.status := 'inbound';
    p.status_at := c.at;
    p.earlier_tags := '{}';
    p.unread := '{}';
    p.stamps := '{}';
    p.listed := false;
    p.imported := false;
    p.groups := '{}';
    p.owners := array[c.credential];
    return p;
end
$$;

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

-- The field may always correct its own colour and ETA. When staff type in a radio call, they only relay it.
create function entered_by_hospital(c caller, relayed boolean) returns text[] language sql immutable as $$
    select case when not is_hospital(c) then '{}' when relayed then identity_members()
                else array_remove(array_remove(plain_members(), 'field_triage'), 'eta') || '{tag}'::text[] end
$$;

create function with_members(c caller, old patients, members jsonb, relayed boolean) returns patients
language plpgsql stable as $$
declare
    accepted jsonb := stamped(c, old.stamps, only_members(members, plain_members()), entered_by_hospital(c, relayed));
    p patients := jsonb_populate_record(old, accepted);
begin
    -- A merged record has several reporters, and none of them speaks for the others.
    if relayed and old.stamps ? 'merged' then
        p.allergies := both_texts(old.allergies, members ->> 'allergies');
    end if;
    p.unread := p.unread || coalesce(members -> 'unread', '{}');
    if accepted ? 'hospital_triage' or (accepted ? 'field_triage' and p.arrived_at is null) then
        p.triaged_at := greatest(p.triaged_at, c.at);
    end if;
    if p.hospital_triage is null then
        p.first_triage := null;
        p.first_triage_at := null;
    elsif members ->> 'hospital_triage' is not null
          and (p.first_triage is null or (c.at < p.first_triage_at and not c.undated)) then
        p.first_triage := members ->> 'hospital_triage';
        p.first_triage_at := c.at;
    end if;
    if old.created_seq is not null and p.status = 'inbound' and got_worse(old, p) then
        p := sounding_again(c, p);
    end if;
    return p;
end
$$;

-- A tag that may not replace the present one is still kept, so that it finds the patient.
create function with_tag(c caller, p patients, tag text, relayed boolean) returns patients
language plpgsql stable as $$
declare
    accepted jsonb := stamped(c, p.stamps, jsonb_build_object('tag', tag), entered_by_hospital(c, relayed));
begin
    if tag is null or tag_key(tag) = tag_key(p.tag) or abbreviates(tag, p.tag) then
        return p;
    elsif not accepted ? 'tag' and not abbreviates(p.tag, tag) then
        return with_earlier_tag(p, tag);
    end if;
    p.stamps := accepted -> 'stamps';
    return retagged(p, tag);
end
$$;

create function with_status(p patients, status text, at timestamptz) returns patients language plpgsql immutable as $$
begin
    p.status := status;
    p.status_at := at;
    p.destination := null;
    p.ordered_by := null;
    p.cancel_reason := null;
    p.departed_at := null;
    p.outcome := null;
    return p;
end
$$;

-- A change of colour takes a place anew, unless the caller has set took_seq itself (a merge or an undo).
create function with_derived(old patients, p patients, seq bigint, at timestamptz) returns patients
language plpgsql stable as $$
begin
    p.created_seq := coalesce(p.created_seq, seq);
    p.triage := current_triage(p);
    p.erased := false;
    p.tag_keys := keys_of(all_tags(p));
    p.untagged := array_remove(all_tags(p), p.generated_tag) = '{}';
    p.search_key := nullif(concat_ws(' ', p.name_key, p.mrn_key, p.complaint_key), '');
    p.first_at := coalesce(least(p.notified_at, p.arrived_at), p.first_at);
    p.dated_at := greatest(p.dated_at, p.last_notified_at, p.arrived_at);
    -- A departure is a handover, even if nobody recorded one, and stays one if the patient comes back.
    p.handover_view := case when p.handed_over_at is not null or p.departed_at is not null
                            then coalesce(old.handover_view, handover_document(p))
                            when p.arrived_at is not null and old.handed_over_at is null then old.handover_view end;
    p.place := case when p.status in ('inbound', 'arrived', 'departed') and not p.imported then place_for(p.triage) end;
    if p.place is null then
        p.took_seq := null;
    elsif p.place is distinct from old.place and p.took_seq is not distinct from old.took_seq then
        p.took_seq := seq;
        p.dated_at := greatest(p.dated_at, at);
    end if;
    return p;
end
$$;

create function save_patient(old patients, p patients) returns void language plpgsql as $$
begin
    if old.id is null then
        insert into patients select p.*;
    else
        -- Every column, in the table's order: one that is added there and not here fails every update.
        update patients set (
            id, created_seq, drill, incident, status, status_at, merged_into, tag, earlier_tags, generated_tag,
            field_triage, hospital_triage, triaged_at, first_triage, first_triage_at,
            unit, unit_key, agency, mode, code, eta, notified_at,
            last_notified_at, acknowledged_at, arrived_at, handed_over_at, departed_at, location, outcome,
            destination, ordered_by, cancel_reason, age, age_years, age_group, sex, complaint, complaint_key,
            mechanism, trauma_step, gcs, needs, pulse, respirations, systolic, diastolic, spo2, tourniquet_at,
            contaminated, treatment, allergies, family, name, name_key, birth_date, address, phone, mrn, mrn_key,
            description, unread, stamps, listed, imported, counted_as, groups, owners,
            triage, untagged, tag_keys, search_key,
            first_at, dated_at, place, took_seq, erased, handover_view) = row(p.*)
        where id = p.id;
    end if;
    if (old.place, old.took_seq, old.dated_at, old.status) is distinct from (p.place, p.took_seq, p.dated_at, p.status)
    then
        perform tally(old, -1) where old.place is not null;
        perform tally(p, 1) where p.place is not null;
    end if;
end
$$;

-- The event shows the patient as they now are, and under `reported` what the request said.
create function record_change(c caller, type text, old patients, new patients, reported jsonb default '{}',
                              data jsonb default '{}') returns patients language plpgsql as $$
declare
    seq bigint;
begin
    seq := append_event(
        c, type, new.drill, new.incident, new.id,
        data || jsonb_build_object('tag', new.tag, 'triage', current_triage(new), 'status', new.status,
                                   'unit', new.unit, 'reported', only_members(reported, loggable_members())),
        reported - loggable_members() - '{patient,unit_key,name_key,mrn_key,complaint_key,age_years}'::text[]);
    new := with_derived(old, new, seq, c.at);
    perform save_patient(old, new);
    perform tell_registration(c, type, old, new, data);
    return new;
end
$$;
