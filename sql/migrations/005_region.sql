-- The region in both directions.

select; -- a migration must have a statement

-- What comes back from the hospitals.



-- The scene.

-- Everyone who was listed at a scene. Those who are counted nowhere else are not `removed` and have no `transport`,
-- nor a record at this hospital: still_at_scene gives them.
create table scene_patients (
    id uuid primary key,
    other_ids uuid[] not null, -- those that other consoles gave the same person
    created_seq bigint not null unique,
    drill boolean not null,
    incident uuid not null references incidents,
    listed_at moment not null,
    tag text,
    tag_keys text[] not null, -- as in transports, like `said` and `entry`
    triage colour not null,
    said jsonb not null, -- may hold identity
    entry jsonb not null,
    outcome text check (outcome in ('dead', 'refused', 'released')),
    transport uuid references transports, -- follows a diversion, and is null again after a cancellation
    removed boolean not null, -- listed by mistake
    stamps jsonb not null,
    erased boolean not null,
    check (outcome is null or transport is null)
);
create index scene_patients_of_incident on scene_patients (incident, created_seq);
create index scene_patients_by_other_id on scene_patients using gin (other_ids) with (fastupdate = off);
create index scene_patients_by_tag on scene_patients using gin (tag_keys) with (fastupdate = off);
create index scene_patients_by_transport on scene_patients (transport) where transport is not null;
create index scene_patients_unerased on scene_patients (listed_at) where not erased;


-- What a review finds.



-- The family desk.
