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
