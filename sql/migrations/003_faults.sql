-- What it takes to come through failovers, outages, bad clocks and bulk work.

-- Failover

create index events_of_rewinds on events (seq) where type = 'log.rewound';

-- Outages

-- The ids that the spool gave, and the patient, trip or incident that each turned out to be.
create table stand_ins (
    id uuid primary key,
    record uuid not null
);

-- Capacity reports that came with a key of the sender's.
create index answers_to_reports on answers (expires_at) where body ? 'degraded' and request_digest <> '';

-- Clocks

-- What the daemons have seen this clock do: see 0_base/clock.sql.
create table clock (
    only_row boolean primary key default true check (only_row),
    jumped bigint not null default 0, -- the sum of its jumps, in milliseconds
    jump_seq bigint, -- the event of the last one
    watched_at timestamptz not null default now(),
    doubted_at timestamptz -- the last jump, or the end of the last time that nobody watched
);
insert into clock default values;

-- The hash chain covers none of these.
alter table events
    add received_ms bigint, -- the steady time of its request
    add said_ms bigint, -- and that of its `at`
    add replayed_by text; -- the run of the daemon whose spool it was in
create index events_by_time on events (at) where said_ms is not null;

alter table ledger
    add jumped bigint default 0, -- clock.jumped at the report; null once that has been seen in the future
    add known_seqs bigint[] not null default '{}'; -- places taken after since_seq that the reporter knew of

-- Bulk work

-- Long work, which any daemon does in short steps: see 0_base/tasks.sql.
create table tasks (
    id bigint generated always as identity primary key,
    kind text not null check (kind in ('import', 'erasure', 'merge')),
    caller jsonb not null,
    args jsonb not null,
    phase text not null,
    state jsonb not null default '{}', -- what its phases remember. An erasure's holds identity until it ends
    done integer not null default 0,
    total integer,
    steps integer not null default 0,
    touched_at moment not null default now(),
    ended_at moment
);
create index tasks_pending on tasks (id) where ended_at is null;
create index tasks_ended on tasks (ended_at) where ended_at is not null;

-- The rows of an import, or the patients of a merge.
create table task_items (
    task bigint not null,
    n integer not null,
    line jsonb, -- the row as it was read, until it is imported; may hold identity
    record uuid,
    warnings jsonb,
    skipped jsonb,
    shown jsonb, -- the patient as the answer has them; may hold identity
    primary key (task, n)
);
create index task_items_by_record on task_items (record, task) where record is not null;
create index imported_rows_by_patient on imported_rows (patient);
