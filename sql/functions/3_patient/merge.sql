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
                when came_back(a, b) then true
                when came_back(b, a) then false
                else array_position('{cancelled,diverted,inbound,arrived,departed}', a.status)
                     > array_position('{cancelled,diverted,inbound,arrived,departed}', b.status) end
$$;

create function with_tags_of(p patients, other patients) returns patients language plpgsql immutable as $$
declare
    tag text;
begin
    if other.tag is not null and (p.tag is null or tag_abbreviates(p.tag, other.tag)) then
        p := retagged(p, other.tag);
    end if;
    foreach tag in array all_tags(other) loop
        p := with_earlier_tag(p, tag);
    end loop;
    p.generated_tag := coalesce(p.generated_tag, other.generated_tag);
    return p;
end
$$;

-- Having seen one of the two records is not having seen someone worse who is on the way.
create function acknowledgement_for(merged patients, seen patients) returns timestamptz language sql immutable as $$
    select case when merged.status <> 'inbound' or not got_worse(seen, merged) then seen.acknowledged_at end
$$;

create function merged_patient(survivor patients, other patients) returns patients language plpgsql stable as $$
declare
    -- "adult" is an age with no years, and those of another age must not fill that blank.
    fillable text[] := array_except(plain_members(), case when survivor.age is not null then '{age_years}'::text[] end);
    p patients;
begin
    if current_triage(survivor) <> 'unknown' then
        other := without_undone_colour(other);
    end if;
    if current_triage(other) <> 'unknown' then
        survivor := without_undone_colour(survivor);
    end if;
    p := jsonb_populate_record(survivor, blanks_filled(to_jsonb(survivor), to_jsonb(other), fillable));
    p := with_tags_of(p, other);
    if is_further_along(other, survivor) then
        p := jsonb_populate_record(p, only_members(
            to_jsonb(other), '{status,status_at,departed_at,outcome,destination,ordered_by,cancel_reason}'));
    end if;
    p.notified_at := least(p.notified_at, other.notified_at);
    p.last_notified_at := greatest(p.last_notified_at, other.last_notified_at);
    p.arrived_at := least(p.arrived_at, other.arrived_at);
    p.handed_over_at := least(p.handed_over_at, other.handed_over_at);
    if p.status = 'departed' and not came_back(other, survivor) and not came_back(survivor, other) then
        p.departed_at := least(p.departed_at, other.departed_at);
    end if;
    p.triaged_at := greatest(p.triaged_at, other.triaged_at);
    if other.first_triage_at < coalesce(p.first_triage_at, 'infinity') then
        p.first_triage := other.first_triage;
        p.first_triage_at := other.first_triage_at;
    end if;
    p.imported := p.imported and other.imported;
    p.dated_at := greatest(p.dated_at, other.dated_at);
    p.allergies := both_texts(survivor.allergies, other.allergies);
    p.stamps := p.stamps || jsonb_build_object('merged', jsonb_build_array(milliseconds(now()), false));
    p.contaminated := greatest(p.contaminated, other.contaminated);
    p.acknowledged_at := least(acknowledgement_for(p, survivor), acknowledgement_for(p, other));
    p.needs := coalesce(array_union(p.needs, other.needs), p.needs);
    p.unread := other.unread || p.unread;
    p.listed := p.listed or other.listed;
    p.counted_as := coalesce(other.counted_as, p.counted_as);
    p.groups := array_union(p.groups, other.groups);
    p.owners := array_union(p.owners, other.owners);
    -- The hospital has known of this person since the earlier of the two took the colour.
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
    new patients := merged_patient(survivor, loser);
    gone patients := loser;
begin
    gone.status := 'merged';
    gone.merged_into := survivor.id;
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
