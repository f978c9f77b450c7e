-- Making one record of two.

-- Whether `a` is about a second visit: it reached the door after `b` had left the hospital.
create function came_back(a patients, b patients) returns boolean language sql immutable as $$
    select (has_left_hospital(b)
            and greatest(a.arrived_at, case a.status when 'arrived' then a.status_at end) > b.departed_at) is true
$$;

-- Between a diversion and a notification, or a discharge and an arrival, the later one is the further.
create function is_further_along(a patients, b patients) returns boolean language sql immutable as $$
    select case when (a.status, b.status) = ('diverted', 'inbound') then a.status_at >= b.last_notified_at
                when (a.status, b.status) = ('inbound', 'diverted') then a.last_notified_at > b.status_at
                when (a.status, b.status) = ('cancelled', 'cancelled') then a.not_aboard and not b.not_aboard
                when came_back(a, b) then true
                when came_back(b, a) then false
                else array_position('{cancelled,diverted,inbound,arrived,departed}', a.status)
                     > array_position('{cancelled,diverted,inbound,arrived,departed}', b.status) end
$$;

create function with_tags_of(p patients, other patients) returns patients language plpgsql immutable as $$
declare
    tag text;
begin
    if other.tag is not null and (p.tag is null or tag_abbreviates(p.tag, other.tag)
                                  or (p.untagged and not other.untagged)) then
        p := retagged(p, other.tag);
    end if;
    foreach tag in array all_tags(other) loop
        p := with_earlier_tag(p, tag);
    end loop;
    return p;
end
$$;

-- Having seen one of the two records is not having seen someone worse who is on the way.
create function acknowledgement_for(merged patients, seen patients) returns timestamptz language sql immutable as $$
    select case when merged.status <> 'inbound' or not got_worse(seen, merged) then seen.acknowledged_at end
$$;

-- A name or an MRN that the survivor has another of still finds them.
create function with_other_identity(p patients, other patients) returns patients language plpgsql immutable as $$
begin
    if other.name_key <> p.name_key then
        p.other_names := array_union(coalesce(p.other_names, '{}'), array[other.name]);
        p.other_name_keys := array_union(coalesce(p.other_name_keys, '{}'), array[other.name_key]);
    end if;
    if other.mrn_key <> p.mrn_key then
        p.other_mrns := array_union(coalesce(p.other_mrns, '{}'), array[other.mrn]);
        p.other_mrn_keys := array_union(coalesce(p.other_mrn_keys, '{}'), array[other.mrn_key]);
    end if;
    return p;
end
$$;

create function merged_patient(survivor patients, other patients) returns patients language plpgsql stable as $$
declare
    p patients;
begin
    if current_triage(survivor) <> 'unknown' then
        other := without_undone_colour(other);
    end if;
    if current_triage(other) <> 'unknown' then
        survivor := without_undone_colour(survivor);
    end if;
    p := with_tags_of(with_fields_of(survivor, other, is_further_along(other, survivor)), other);
    p := with_other_identity(p, other);
    if other.trip is not null and (p.trip is null or (survivor.unit_key is null and other.unit_key is not null)) then
        p.trip := other.trip;
    end if;
    if p.status = 'departed' and not came_back(other, survivor) and not came_back(survivor, other) then
        p.departed_at := least(survivor.departed_at, other.departed_at);
    end if;
    if p.first_triage_at is distinct from survivor.first_triage_at then
        p.first_triage := other.first_triage;
    end if;
    p.acknowledged_at := least(acknowledgement_for(p, survivor), acknowledgement_for(p, other));
    p.counted_as := coalesce(other.counted_as, p.counted_as);
    if other.listed or other.arrived_at is not null then
        p.stamps := p.stamps || jsonb_build_object('merged', jsonb_build_array(milliseconds(now()), false));
    end if;
    -- The hospital has known of this person since the earlier of the two took the color.
    if other.place = place_for(current_triage(p)) then
        p.took_seq := least(other.took_seq, case when survivor.place = other.place then survivor.took_seq end);
    end if;
    return p;
end
$$;

-- `step` is the arrival that caused this merge, if one did: the two are undone together.
create function merge_records(c caller, loser patients, survivor patients, step bigint default null) returns void
language plpgsql as $$
declare
    new patients := merged_patient(survivor, without_guessed_age(loser));
    gone patients := loser;
begin
    gone.status := 'merged';
    gone.merged_into := survivor.id;
    gone.not_aboard := false;
    if (select name_key from incidents where id = survivor.incident) = 'undeclared' then
        new.incident := loser.incident;
    end if;
    if new.status = 'inbound' and new.acknowledged_at is null and got_worse(survivor, new) then
        new := sounding_again(c, new);
    end if;
    step := coalesce(step, log_seq() + 1);
    gone := record_change(c, 'patient.merged', loser, gone, '{}', jsonb_build_object('into', survivor.id));
    new := record_change(c, 'patient.absorbed', survivor, new, '{}', jsonb_build_object('from', loser.id));
    perform remember_step(step, loser, gone), remember_step(step, survivor, new);
    perform flag_pair(survivor.id, other, reason, kept_apart, loser.id) from duplicate_flags f
    where patient = loser.id and other <> survivor.id
      and not exists (select from duplicate_flags where patient = survivor.id and other = f.other);
end
$$;
