-- What came first, whatever the clocks did.
--
-- Every stored time is by the database's clock. The daemons follow it, see by their monotonic clocks when it jumps, and
-- record the sum of its jumps in `clock.jumped`. A time in milliseconds less that sum is a steady time, which all
-- daemons share and which never jumps. Each event has the steady time of its request.

-- Such a time was stored while the clock was ahead of where it is now. It never wins, and is never fresh.
create function is_future(t timestamptz) returns boolean language sql stable as $$
    select t > now() + window_clock_ahead()
$$;

create function unless_future(t timestamptz) returns timestamptz language sql stable as $$
    select case when not is_future(t) then t end
$$;

create function is_recent(t timestamptz, span interval) returns boolean language sql stable as $$
    select t > now() - span and not is_future(t)
$$;

-- Whether a wait that was set to last for `span` goes on.
create function is_pending(until timestamptz, span interval) returns boolean language sql stable as $$
    select coalesce(until > now() and until - span <= now() + window_clock_drift(), false)
$$;

create function span_of(ms bigint) returns interval language sql immutable as $$
    select make_interval(secs => ms / 1000.0)
$$;

create function time_of(ms bigint) returns timestamptz language sql immutable as $$
    select to_timestamp(ms / 1000.0)
$$;

-- How far the clock had jumped, all told, by the time that dates this request.
create function jumped_at_receipt(c caller) returns bigint language sql stable as $$
    select milliseconds(c.received) - c.steady
$$;

-- Whether two sums of jumps are alike, so that times by the one can be compared with times by the other.
create function is_same_clock(jumped bigint, other bigint) returns boolean language sql stable as $$
    select coalesce(span_of(abs(jumped - other)) < window_clock_ahead(), false)
$$;

-- The steady time of the request's `at`. Nothing was said after it was received.
create function steady_said(c caller) returns bigint language sql stable as $$
    select c.steady - greatest(0, milliseconds(c.received) - milliseconds(c.at))
$$;

-- For a replay: whether this event, of this steady time, came after it. Entries of one spool are in order already.
create function came_after(c caller, e events, steady bigint) returns boolean language sql stable as $$
    select e.seq > c.seen and e.replayed_by is distinct from c.spool
           and coalesce(steady > c.steady, e.at > c.received and not is_future(e.at))
$$;

-- `predates` by the times alone, for the matcher, which reads no table and no clock.
create function seems_older(c caller, t timestamptz) returns boolean language sql stable as $$
    select c.at < t and (c.spool is not null or (not c.undated and (t > c.received + window_clock_ahead()) is not true))
$$;

create function replay_predates(c caller, t timestamptz) returns boolean language plpgsql stable as $$
begin
    return (select bool_or(came_after(c, e, e.said_ms)) from events e where at = t and said_ms is not null);
end
$$;

-- Whether what the caller says is older than what was said at the stored time `t`, and so must not replace it. A live
-- request with no `at` is older than nothing. A replay is compared with the event that stored `t`.
create function predates(c caller, t timestamptz) returns boolean language sql stable as $$
    select coalesce(case when c.spool is not null and c.at >= c.received then replay_predates(c, t) end,
                    seems_older(c, t) and not is_future(t), false)
$$;

create function postdates(c caller, t timestamptz) returns boolean language sql stable as $$
    select not predates(c, t) and (c.undated or c.at <> t)
$$;
