-- Tables only. The rules that change them are in sql/functions, which a new release simply replaces.

create extension if not exists pg_trgm;

create domain moment as timestamptz(3);
create domain colour as text check (value in ('red', 'yellow', 'green', 'gray', 'black', 'unknown'));

-- What the rules need of the settings file. The daemon writes it whenever it connects.
create table site (
    only_row boolean primary key default true check (only_row),
    hospital jsonb not null,
    preset jsonb not null,
    stale_minutes integer not null
);

-- The record: append-only, gapless, and chained by hash. It holds no identity and no free text about a
-- patient, so that those can be erased while the chain stays whole.
create table events (
    seq bigint primary key check (seq > 0),
    type text not null,
    at moment not null,
    recorded_at moment not null,
    actor text not null,
    role text,
    credential uuid,
    drill boolean not null,
    incident uuid,
    patient uuid,
    data jsonb not null,
    hash bytea not null
);
create index events_of_patient on events (patient) where patient is not null;
create index events_of_incident on events (incident, seq) where incident is not null;
create index events_of_capacity on events (at) where type = 'capacity.reported';
create index events_spoken on events (incident, seq) where type in ('incident.noted', 'message.sent');

-- What was said with an event but may not stand in it.
create table event_texts (
    seq bigint primary key,
    texts jsonb not null
);

-- Each time that identity was shown or searched. Append-only.
create table audit (
    id bigint generated always as identity primary key,
    at moment not null default now(),
    credential uuid not null,
    actor text not null,
    role text not null,
    action text not null,
    patients uuid[] not null
);

-- A token, or a user with a password.
create table credentials (
    id uuid primary key,
    name text not null,
    role text not null check (role in ('board', 'field', 'peer', 'dispatch', 'staff', 'admin')),
    token_digest text unique,
    login text check ((login is null) <> (token_digest is null)),
    login_key text,
    password_hash text,
    created_at moment not null default now(),
    expires_at moment,
    revoked_at moment
);
create unique index credentials_by_login on credentials (login_key) where revoked_at is null;

create table sessions (
    cookie_digest text primary key,
    credential uuid not null references credentials,
    expires_at moment not null
);

-- The first answer to each write, for whoever repeats it.
create table answers (
    credential uuid not null,
    key text not null,
    request_digest text not null,
    status integer not null,
    body jsonb,
    expires_at moment not null,
    primary key (credential, key)
) with (toast_tuple_target = 8160); -- compressing an answer would cost a twentieth of its notification
create index answers_by_expiry on answers (expires_at);

-- Capacity other than places: one row for real work and one for drills.
create table departments (
    drill boolean primary key,
    status text not null default 'open' check (status in ('open', 'advisory', 'divert', 'closed')),
    services jsonb not null default '{}',
    beds jsonb not null default '{}',
    note text
);
insert into departments (drill) values (false), (true);

-- Places by colour. The three counters follow the patients table, so that capacity costs the same to read
-- however many patients there are.
create table ledger (
    drill boolean not null,
    colour text not null check (colour in ('red', 'yellow', 'green')),
    offered integer check (offered between 0 and 9999),
    reported_at moment,
    report_seq bigint not null default 0,
    since_seq bigint not null default 0, -- what the reporter had seen
    horizon moment not null default now() - interval '12 hours',
    recent integer not null default 0 check (recent >= 0), -- places taken, dated after the horizon
    since_report integer not null default 0 check (since_report >= 0), -- those of them taken after since_seq
    inbound integer not null default 0 check (inbound >= 0),
    primary key (drill, colour)
);
insert into ledger (drill, colour)
select drill, colour from departments, unnest(array['red', 'yellow', 'green']) as colour;

-- Each capacity document that differed from the one before.
create table capacity_history (
    id bigint generated always as identity,
    drill boolean not null,
    since moment not null,
    document jsonb not null,
    primary key (drill, since, id)
);

create table incidents (
    id uuid primary key,
    created_seq bigint not null unique,
    drill boolean not null,
    name text not null,
    name_key text not null,
    earlier_name_keys text[] not null,
    status text not null check (status in ('active', 'all_clear', 'closed', 'cancelled')),
    merged_into uuid references incidents check (merged_into <> id),
    kind text,
    location text,
    estimate jsonb,
    level text,
    hazards jsonb,
    declared_at moment not null,
    all_clear_at moment,
    ended_at moment,
    last_event_at moment not null,
    stamps jsonb not null,
    unique (id, drill)
);
create index incidents_by_last_event on incidents (last_event_at);
create index incidents_merged on incidents (merged_into) where merged_into is not null;

-- Ticked duties, the holders of positions, and ticked items of their checklists.
create table incident_marks (
    incident uuid not null references incidents,
    key text not null,
    value text, -- null once taken back
    actor text not null,
    at moment not null,
    primary key (incident, key)
);

create table resource_requests (
    id uuid primary key,
    created_seq bigint not null,
    incident uuid not null references incidents,
    credential uuid not null,
    status text not null check (status in ('asked', 'ordered', 'filled', 'cancelled')),
    quantity integer not null check (quantity > 0),
    filled integer not null check (filled >= 0),
    type text not null,
    staging text,
    channel text,
    patients jsonb,
    hazards jsonb,
    eta moment,
    asked_by text not null,
    asked_at moment not null,
    filled_at moment,
    stamps jsonb not null
);
create index resource_requests_of_incident on resource_requests (incident);

create table polls (
    id uuid primary key default gen_random_uuid(),
    opened_seq bigint not null unique,
    drill boolean not null,
    incident uuid not null,
    state text not null default 'waiting' check (state in ('waiting', 'confirmed', 'timed_out')),
    source text not null default 'standing' check (source in ('standing', 'staff', 'precommitment')),
    answer jsonb check ((answer is null) = (state = 'waiting')),
    precommitment jsonb, -- the plan's, when the poll opened
    opened_at moment not null,
    deadline moment not null,
    answered_at moment,
    foreign key (incident, drill) references incidents (id, drill)
);
create index polls_waiting on polls (deadline) where state = 'waiting';
create index polls_of_incident on polls (incident);

create table patients (
    id uuid primary key,
    created_seq bigint not null unique,
    drill boolean not null,
    incident uuid not null,
    status text not null
        check (status in ('inbound', 'arrived', 'departed', 'diverted', 'cancelled', 'merged')),
    status_at moment not null,
    merged_into uuid references patients check (merged_into <> id),

    tag text,
    earlier_tags text[] not null,
    generated_tag text,
    field_triage colour, -- null while unknown
    hospital_triage colour,
    triaged_at moment,
    first_triage colour, -- the hospital's earliest
    first_triage_at moment,

    unit text,
    unit_key text,
    agency text,
    mode text,
    code integer,
    eta moment,

    notified_at moment,
    last_notified_at moment,
    acknowledged_at moment,
    arrived_at moment,
    handed_over_at moment,
    departed_at moment,
    location text,
    outcome text check (outcome in ('admitted', 'discharged', 'transferred', 'died', 'left')),
    destination text, -- of a diversion or a departure
    ordered_by text,
    cancel_reason text,

    age text,
    age_years numeric,
    age_group text,
    sex text,
    complaint text,
    complaint_key text,
    mechanism text,
    trauma_step integer,
    gcs integer,
    needs text[],
    pulse integer,
    respirations integer,
    systolic integer,
    diastolic integer,
    spo2 integer,
    tourniquet_at moment,
    contaminated boolean,
    treatment text,
    allergies text,
    family text,

    -- Identity.
    name text,
    name_key text,
    birth_date date,
    address text,
    phone text,
    mrn text,
    mrn_key text,
    description text,
    unread jsonb not null,

    -- What matching remembers.
    stamps jsonb not null, -- per member: [its `at` in milliseconds, whether the hospital entered it]
    listed boolean not null, -- a notification has spoken of this one person
    imported boolean not null, -- known only from paper, and so takes no place
    counted_as colour, -- which of its unit's counts stands for this record
    groups bigint[] not null, -- two records that share one were reported as different people
    owners uuid[] not null, -- the credentials whose own patient this is

    -- Derived by save_patient.
    triage colour not null,
    untagged boolean not null, -- has no tag, or only a generated one
    tag_keys text[] not null,
    search_key text,
    first_at moment not null,
    dated_at moment not null,
    place text, -- the ledger colour that it takes, if any
    took_seq bigint,
    erased boolean not null, -- nothing has been said of them since their identity was erased
    handover_view jsonb, -- all that the field still sees once it has handed over

    foreign key (incident, drill) references incidents (id, drill),
    constraint merged_names_survivor check ((status = 'merged') = (merged_into is not null)),
    constraint present_has_arrived
        check (status = 'merged' or (status in ('arrived', 'departed')) = (arrived_at is not null)),
    constraint departed_has_time check (status = 'merged' or (status = 'departed') = (departed_at is not null)),
    constraint place_has_seq check ((place is null) = (took_seq is null))
);
create index patients_by_tag on patients using gin (tag_keys) with (fastupdate = off);
create index patients_by_owner on patients using gin (owners) with (fastupdate = off);
create index patients_by_text on patients using gin (search_key gin_trgm_ops) where search_key is not null;
create index patients_by_time on patients (first_at);
create index patients_by_place on patients (drill, place, dated_at) where place is not null;
create index patients_by_mrn on patients (mrn_key) where mrn_key is not null;
create index patients_here on patients (arrived_at) where status = 'arrived';
create index patients_unerased on patients (dated_at) where not erased;
create index patients_merged on patients (merged_into) where merged_into is not null;

-- These end in the arrival time, so that "not yet arrived at some moment" is a range.
create index patients_of_incident on patients (incident, coalesce(arrived_at, 'infinity'), created_seq);
create index patients_of_unit
    on patients (coalesce(unit_key, ''), incident, coalesce(arrived_at, 'infinity'), created_seq);
create index patients_untagged
    on patients (incident, coalesce(arrived_at, 'infinity'), created_seq) where untagged;
create index patients_unlisted on patients (unit_key, incident) where not listed;

create sequence patient_groups;
create sequence generated_tags minvalue 0 start 0;

-- Two records that may be one person. Each flag is stored both ways; flag_holds says if it has lapsed.
create table duplicate_flags (
    patient uuid not null references patients,
    other uuid not null references patients check (other <> patient),
    reason text not null check (reason in ('same_tag', 'short_tag', 'untagged', 'kept_apart')),
    kept_apart boolean not null default false,
    via uuid, -- the merged record that it was inherited from
    primary key (patient, other)
);
create index duplicate_flags_inherited on duplicate_flags (via) where via is not null;

-- What an arrival, diversion, cancellation, departure or merge did to each record, until it is undone.
create table undo_steps (
    seq bigint not null,
    patient uuid not null references patients,
    before jsonb, -- null if the step made the record
    after jsonb not null,
    primary key (patient, seq)
);
create index undo_steps_by_seq on undo_steps (seq);

-- The rows of paper logs, by a digest of what they say, so that the same log twice adds nobody.
create table imported_rows (
    incident uuid not null references incidents,
    digest text not null,
    patient uuid not null references patients,
    primary key (incident, digest)
);

-- Whom the outbox writes to: "peer.ID", "hl7" or "webhook.NAME". The daemon writes `facts` from its settings.
create table channels (
    name text primary key,
    facts jsonb, -- null once it is no longer in the settings
    holder text, -- the daemon that is sending
    held_until moment,
    trouble text, -- why the last attempt failed
    troubled_since moment
);

-- What must reach another system, written in the commit that caused it.
create table outbox (
    id bigint generated always as identity primary key,
    key uuid not null unique default gen_random_uuid(), -- the same on every attempt
    channel text not null,
    kind text not null,
    subject uuid, -- the incident, poll, transport or patient that it is about
    payload jsonb not null, -- may hold identity, and so is emptied on delivery
    state text not null default 'queued' check (state in ('queued', 'delivered', 'rejected', 'dropped', 'radio')),
    created_at moment not null default now(),
    not_before moment,
    attempts integer not null default 0,
    spooled boolean not null default false, -- the receiver has kept it, but not yet recorded it
    settled_at moment,
    trouble text,
    credential uuid, -- of whoever sent a notification
    radioed_at moment, -- when a person passed it on instead
    receipt jsonb -- what is needed of the answer
);
create index outbox_queued on outbox (channel, id) where state = 'queued';
create index outbox_due on outbox (channel, not_before nulls first, id) where state = 'queued';
create index outbox_rejected on outbox (id) where state = 'rejected';
create index outbox_of_subject on outbox (subject, channel);
create index outbox_delivered on outbox (settled_at) where state in ('delivered', 'dropped') and channel !~ '^peer';

create table region_polls (
    id uuid primary key,
    opened_seq bigint not null unique,
    own_poll uuid not null references polls
);

-- Numbers that a hospital gave by radio, as dispatch entered them.
create table radio_reports (
    hospital text not null,
    drill boolean not null,
    places jsonb not null,
    status text not null check (status in ('open', 'advisory', 'divert', 'closed')),
    reported_at moment not null,
    seq bigint not null,
    primary key (hospital, drill)
);

-- The region's transport log: one row for each patient sent to a hospital from here.
create table transports (
    id uuid primary key,
    created_seq bigint not null unique,
    drill boolean not null,
    incident uuid not null references incidents,
    credential uuid not null,
    hospital text not null,
    status text not null check (status in ('sent', 'diverted', 'cancelled', 'merged')),
    diverted_to text,
    sent_at moment not null,
    last_word_at moment not null, -- a report dated before this only fills blanks
    took_seq bigint not null,
    listed boolean not null, -- false if it stands for one of a count
    counted_as colour,
    tag text,
    tag_keys text[] not null, -- of this tag and all earlier ones
    triage colour not null,
    unit_key text,
    said jsonb not null, -- the patient as the sender put it, to be said again after a diversion; may hold identity
    entry jsonb not null, -- the same, as the daemon read it
    shared jsonb not null, -- what was said of the unit
    letter bigint references outbox, -- the latest word about them
    remote_id text,
    remote_seq bigint, -- that hospital's capacity counts them from this seq on
    erased boolean not null
);
create index transports_of_incident on transports (incident, created_seq);
create index transports_by_hospital on transports (hospital, drill, sent_at);
create index transports_by_tag on transports using gin (tag_keys) with (fastupdate = off);
create index transports_unerased on transports (sent_at) where not erased;
create index transports_by_letter on transports (letter);
