-- What follows from a record alone.

create function due_at(p patients) returns timestamptz language sql stable as $$
    select coalesce(p.eta + window_past_eta(), p.last_notified_at + window_no_eta())
$$;

create function is_announced(p patients) returns boolean language sql immutable as $$
    select coalesce(p.notified_at <= coalesce(p.arrived_at, 'infinity'), false)
$$;

-- While a living patient waits. The door's own look starts the clock again.
create function retriage_due_at(p patients) returns timestamptz language sql stable as $$
    select case when p.status in ('inbound', 'arrived') and p.triage <> 'black'
                then greatest(p.triaged_at, p.arrived_at, p.first_at) + window_retriage() end
$$;

create function is_placeholder(p patients) returns boolean language sql immutable as $$
    select not p.listed and p.counted_as is not null
$$;

create function has_left_hospital(p patients) returns boolean language sql immutable as $$
    select p.outcome in ('discharged', 'transferred', 'left')
$$;

create function details_disagree(p patients, sex text, age_group text) returns boolean language sql immutable as $$
    select coalesce(p.sex <> sex, false) or coalesce(p.age_group <> age_group, false)
$$;
