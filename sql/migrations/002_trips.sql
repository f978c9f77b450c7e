-- Trips. The rules give the records that are already stored theirs: see 8_admin/adoption.sql.

-- One unit's one journey to this hospital.
create table trips (
    id uuid primary key,
    created_seq bigint not null,
    drill boolean not null,
    incident uuid not null references incidents on delete cascade,
    merged_into uuid check (merged_into <> id),

    unit text, -- its fullest spelling so far
    unit_key text,
    unit_number text, -- what all its spellings share. Null if the trip has no unit, or one such as "POV"
    agency text,
    eta moment,
    notified_at moment,
    last_notified_at moment,
    counted_at moment, -- when the unit first said how many were aboard
    named boolean not null, -- staff have said at the door that someone came on it

    -- These three follow its patients.
    arrived_at moment,
    last_arrival_at moment,
    ended_at moment, -- since when nobody is on the way
    dated_at moment not null, -- the latest of all its times

    emptied_at moment,
    step bigint, -- the event of its emptying, cancellation or join, until that is undone
    apart uuid[] not null -- the trips that staff have said are other ambulances
);
create index trips_of_unit on trips (unit_number, dated_at) where unit_number is not null;
create index trips_of_incident on trips (incident);
create index trips_by_time on trips (dated_at);
create index trips_open on trips (drill) where ended_at is null;

-- `trip` is no foreign key: locking a row that subtransactions then update makes PostgreSQL write a multixact.
alter table patients
    add trip uuid,
    add left_over boolean not null default false, -- cancelled because their trip was empty
    add not_aboard boolean not null default false, -- and staff have yet to say what became of them
    -- Identity: what records that were merged into this one had instead.
    add other_names text[],
    add other_name_keys text[],
    add other_mrns text[],
    add other_mrn_keys text[];
drop index patients_unlisted;
create index patients_of_trip on patients (trip) where trip is not null;
create index patients_unlisted on patients (trip) where trip is not null and not listed;
create index patients_not_aboard on patients (drill) where not_aboard;
create index patients_by_other_mrn on patients using gin (other_mrn_keys) with (fastupdate = off)
    where other_mrn_keys is not null;

alter table duplicate_flags
    drop constraint duplicate_flags_reason_check,
    add check (reason in ('same_tag', 'short_tag', 'bent_tag', 'near_tag', 'new_tag', 'untagged', 'kept_apart'));

-- Rows that share one were sent in one ambulance.
alter table transports add trip uuid;
