-- What it takes to come through failovers, outages, bad clocks and bulk work.

-- Failover

create index events_of_rewinds on events (seq) where type = 'log.rewound';

-- Outages

-- Clocks

-- Bulk work
