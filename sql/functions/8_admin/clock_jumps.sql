-- When the database's clock has jumped. 0_base/clock.sql says how that is known.

-- What was meant as a length of time keeps its length.
create function move_deadlines(step interval) returns void language sql as $$
    update sessions set expires_at = expires_at + step where expires_at > now() - step;
    update incidents set last_event_at = least(now(), last_event_at + step)
    where last_event_at + step > now() - window_incident_current()
      and (is_future(last_event_at) or not is_future(last_event_at + step) and step > '0');
$$;

-- Of several daemons that saw one jump, the first records it.
create function command_note_clock_jump(c caller, args jsonb) returns answer language plpgsql as $$
declare
    step bigint := (args ->> 'to')::bigint - (args ->> 'from')::bigint;
begin
    update clock set jumped = jumped + step, jump_seq = log_seq() + 1, doubted_at = now()
    where jumped = (args ->> 'from')::bigint;
    if found then
        perform append_event(c, 'clock.jumped', false, null, null, jsonb_build_object('seconds', round(step / 1000.0)));
        perform move_deadlines(span_of(step));
        perform keep_places_taken(l) from ledger l where step > 0;
        perform recount_places(drill, colour) from ledger;
        perform forget_the_future();
    end if;
    return (204, null::jsonb);
end
$$;

-- What was stored while the clock was ahead must not become fresh when the clock gets there.
create function forget_the_future() returns void language sql as $$
    update ledger set jumped = null where is_future(reported_at) and jumped is not null;
    update radio_reports set reported_at = now() - make_interval(mins => (select stale_minutes from site)) - one_tick()
    where is_future(reported_at);
    update incidents set last_event_at = now() where is_future(last_event_at);
    update capacity_history set since = now() where drill in (false, true) and is_future(since);
    update outbox set created_at = now() where state = 'queued' and is_future(created_at);
$$;

-- Whether upkeep may delete for good what has expired. Not soon after a jump, nor after a gap in which no daemon
-- watched the clock.
create function may_trust_clock(c caller) returns boolean language plpgsql as $$
begin
    update clock
    set watched_at = now(),
        doubted_at = case when is_recent(watched_at, 2 * window_clock_watched()) then doubted_at else now() end
    where not is_recent(watched_at, window_clock_watched());
    return (select is_same_clock(jumped, jumped_at_receipt(c))
                   and is_recent(doubted_at, window_clock_doubted()) is not true from clock);
end
$$;

create function live_clock() returns json language sql stable as $$
    select json_build_object('now', milliseconds(clock_timestamp()), 'jumped', jumped) from clock
$$;

create function recent_clock_jump() returns jsonb language sql stable as $$
    select e.data || jsonb_build_object('at', iso(e.at)) from clock join events e on e.seq = jump_seq
    where is_recent(e.at, window_clock_doubted())
$$;
