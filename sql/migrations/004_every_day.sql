-- What a department uses on an ordinary day: alerts, diversions that end, and its rooms.

alter table patients
    add alerts text[],
    add onset_at moment;

-- `status` stays as staff set it when its time is up, so that a replay from before that time can still extend it.
alter table departments
    add reason text,
    add until moment,
    add until_jumped bigint, -- clock.jumped when `until` was given
    add lapsed boolean not null default false;

-- Each daemon at which a staff board is open.
create table attendance (
    daemon text primary key,
    until timestamptz not null
);

create table locations (
    position integer primary key,
    name text not null,
    area text,
    holds integer check (holds > 0) -- null for no limit
);
