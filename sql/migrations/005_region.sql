-- The region in both directions.

-- What comes back from the hospitals.

alter table transports
    add news jsonb, -- what their hospital last said of them: see 6_link/progress.sql. Its `location` is free text
    add remote_incident text,
    add transfer_of uuid; -- this hospital's own record, if they were sent on from here
create index transports_transferred on transports (transfer_of) where transfer_of is not null;

-- How following each peer goes.
alter table channels
    add is_older boolean, -- it runs release 0.1.0
    add heard_at moment,
    add heard_by text, -- the daemon that heard it
    add news_trouble text,
    add news_seq bigint, -- the peer's own, of the last news that was stored
    add news_at moment;

-- The peers that follow their patients here.
create table followers (
    credential uuid primary key,
    asked_at moment not null,
    after_seq bigint not null -- it has all the news up to this
);

alter table outbox add message bigint; -- the event of the message that it carries
create index outbox_of_message on outbox (message) where message is not null;
create index events_relayed on events ((data ->> 'origin')) where type = 'message.sent';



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

create table findings (
    id uuid primary key,
    created_seq bigint not null unique,
    incident uuid not null references incidents, -- it stays when that is merged into another
    text text not null, -- may mention a patient
    owner text not null,
    due date not null,
    status text not null check (status in ('open', 'done', 'dropped')),
    added_by text not null,
    added_at moment not null,
    closed_at moment
);
create index findings_of_incident on findings (incident);

create index events_by_radio on events (seq) where type = 'region.radio_reported';

-- The family desk.

alter table site add pediatric_under integer not null default 15;

alter table patients add do_not_disclose boolean;
create index patients_withheld on patients (first_at) where do_not_disclose;

-- Whom a family is looking for, and who asks. It is all identity, and erasure deletes the row.
create table inquiries (
    id uuid primary key,
    created_seq bigint not null unique,
    drill boolean not null,
    incident uuid references incidents, -- the latest one when it was asked, whose erasure takes it along
    asked_at moment not null,
    taken_by text not null,
    closed_at moment,
    name text,
    description text,
    age text,
    ages numrange, -- the years that `age` allows
    sex text,
    inquirer text,
    relationship text,
    callback text
);
create index inquiries_by_time on inquiries (asked_at);

-- Each time that a family was told something: of a patient here, of another hospital, or that there is no news.
create table family_tellings (
    seq bigint primary key,
    inquiry uuid not null references inquiries on delete cascade,
    at moment not null,
    actor text not null,
    patient uuid references patients,
    hospital text,
    note text
);
create index family_tellings_of_inquiry on family_tellings (inquiry);
create index family_tellings_of_patient on family_tellings (patient) where patient is not null;
