-- What it takes to come through failovers, outages, bad clocks and bulk work.

-- Failover

-- Written only to see whether the standby answers: see 8_admin/standby.sql.
create table heartbeat (
    only_row boolean primary key default true check (only_row),
    beats bigint not null
);
insert into heartbeat (beats) values (0);

-- Outages

-- Clocks

-- Bulk work
