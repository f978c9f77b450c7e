-- What follows from a record alone.

-- When someone who was reported with this ETA, or with none, is overdue.
create function due_after(eta timestamptz, reported_at timestamptz) returns timestamptz language sql stable as $$
    select coalesce(eta + window_past_eta(), reported_at + window_no_eta())
$$;

-- When they came through the door for their present visit.
create function door_time(p patients) returns timestamptz language sql immutable as $$
    select case when p.status = 'arrived' then p.status_at else p.arrived_at end
$$;

-- Whether the record stands for someone. One who was not aboard may be missing.
create function is_counted(p patients) returns boolean language sql immutable as $$
    select p.status not in ('merged', 'cancelled') or p.not_aboard
$$;

create function is_own_way(mode text) returns boolean language sql immutable as $$
    select coalesce(mode in ('foot', 'private', 'police'), false)
$$;

create function came_on_their_own(p patients) returns boolean language sql immutable as $$
    select p.arrived_at is not null and is_own_way(p.mode)
$$;

create function is_in_an_ambulance(p patients) returns boolean language sql immutable as $$
    select not is_own_way(p.mode) and (p.unit_key is null or unit_number(p.unit_key) is not null)
$$;

-- Nothing is known of them but a color, and perhaps that the count had a child.
create function is_bare(p patients) returns boolean language sql immutable as $$
    select p.untagged and (p.stamps ?| describing_fields()) is not true and (p.age is null or not p.listed)
$$;

-- A call that someone types in may have been heard a while before, whatever its time says.
create function is_typed_in(i intake) returns boolean language sql immutable as $$
    select ((i.caller).undated or is_hospital(i.caller)) and not i.imported
$$;

create function is_announced(p patients) returns boolean language sql immutable as $$
    select coalesce(p.notified_at <= coalesce(p.arrived_at, 'infinity'), false)
$$;

-- While a living patient waits. The door's own look starts the clock again.
create function retriage_due_at(p patients) returns timestamptz language sql stable as $$
    select case when p.status in ('inbound', 'arrived') and p.triage <> 'black'
                then coalesce(greatest(unless_future(p.triaged_at), unless_future(p.arrived_at),
                                       unless_future(p.first_at)) + window_retriage(), now()) end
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

-- Scanning someone who is here, or who has gone on to a ward, changes no status.
create function is_second_scan(c caller, p patients) returns boolean language sql stable as $$
    select p.arrived_at is not null
           and (has_left_hospital(p) and postdates(c, p.departed_at)) is not true
$$;
