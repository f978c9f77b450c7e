-- Which of its unit's trips a request is about. Like the matcher this reads no table, and serves the transport log too.
--
-- `call` is what the request says of the ride. `trips` holds at least the recent ones with the unit's number.

-- Those that are surely this unit's. If its spelling fits two units, as "M7" fits "Medic 7" and "Mercy 7", or it gives
-- no agency and there are two, only a trip that was called in just so is.
create function trips_of_unit(call jsonb, trips trips[]) returns trips[] language plpgsql stable as $$
declare
    fitting trips[] := array(
        select t from unnest(trips) t
        where is_same_unit(unit_key, call ->> 'unit_key') and not agencies_differ(agency, call ->> 'agency'));
begin
    if cardinality(fitting) < 2 or not exists (
        select from unnest(fitting) a, unnest(fitting) b
        where not is_same_unit(a.unit_key, b.unit_key) or agencies_differ(a.agency, b.agency))
    then
        return fitting;
    end if;
    return array(select t from unnest(fitting) t
                 where has_same_name(unit_key, call ->> 'unit_key')
                   and (call ? 'agency' or agency is null or not exists (
                       select from unnest(fitting) other where agencies_differ(other.agency, t.agency))));
end
$$;

-- Whether at the request's `at` it was neither overdue nor unloading. A report that lands late also finds a trip that
-- was first heard of after it, unless that was so much later that it must be the next one.
create function is_on_the_road(i intake, t trips, call_eta timestamptz) returns boolean language sql stable as $$
    select (i.caller).at < coalesce(least(t.arrived_at, t.emptied_at, t.ended_at), 'infinity')
       and coalesce(greatest(due_after(t.eta, t.last_notified_at), t.last_notified_at) >= (i.caller).at, true)
       and coalesce(t.notified_at <= due_after(case when call_eta is not null
                                                    then greatest(call_eta, (i.caller).at) end,
                                               (i.caller).at),
                    t.arrived_at <= (i.caller).at + window_longest_ride())
$$;

create function is_at_the_door(t trips, at timestamptz) returns boolean language sql stable as $$
    select coalesce(at between least(t.arrived_at, t.emptied_at) - window_unloading()
                           and greatest(t.last_arrival_at, t.emptied_at) + window_unloading(), false)
$$;

-- No crew is back from the scene within two minutes. So a call that is typed in just after its unit brought people
-- whom no count had covered includes them: if it counts more than that, and so has news at all.
create function includes_those_brought(i intake, t trips, counts jsonb, brought patients[]) returns boolean
language sql stable as $$
    select is_typed_in(i) and t.arrived_at between (i.caller).at - window_unit_at_door() and (i.caller).at
       and t.emptied_at is null and coalesce(t.counted_at >= t.arrived_at, true)
       and (select count(*) < total_of(counts) and bool_and(field_triage is null or counts ? field_triage)
            from unnest(brought) where trip = t.id)
$$;

-- Whether a call that names someone on this trip is about it, though the trip is overdue or has come. It is if it only
-- gives their details, or if it names someone who has just been brought. One that `adds` counts or people, or says that
-- an ambulance which has come is on the road again, may be the next trip.
create function is_named_trip(i intake, t trips, call_eta timestamptz, known patients[], adds boolean) returns boolean
language sql stable as $$
    select count(*) > 0 and case
        when t.arrived_at is null then not adds or is_on_the_road(i, t, call_eta)
        when call_eta > (i.caller).at + window_unit_at_door() then false
        else not adds or (is_at_the_door(t, (i.caller).at) and count(arrived_at) > 0) end
    from unnest(known) where trip = t.id and status in ('inbound', 'arrived', 'departed')
$$;

-- The trip that a notification joins, or null if it begins a new one. `known` are the records that it names by id or
-- tag, and `brought` those who have just arrived on any of `trips`.
create function choose_trip(i intake, call jsonb, trips trips[], known patients[], brought patients[], adds boolean)
returns trips language plpgsql stable as $$
declare
    own trips[] := trips_of_unit(call, trips);
    call_eta timestamptz := call ->> 'eta';
    chosen trips;
begin
    select * into chosen from unnest(own) t where is_on_the_road(i, t, call_eta)
    order by not has_same_name(unit_key, call ->> 'unit_key'), (notified_at <= (i.caller).at) is not true,
             abs(extract(epoch from coalesce(notified_at, arrived_at) - (i.caller).at)) limit 1;
    if chosen.id is null and known <> '{}' then
        select * into chosen from unnest(trips) t
        where is_named_trip(i, t, call_eta, known, adds) and not units_differ(unit_key, call ->> 'unit_key')
          and not agencies_differ(agency, call ->> 'agency')
        order by created_seq desc limit 1;
    end if;
    if chosen.id is null and brought <> '{}' then
        select * into chosen from unnest(own) t where includes_those_brought(i, t, call -> 'counts', brought) limit 1;
    end if;
    return chosen;
end
$$;

-- The trips that may have brought someone who arrives with only a unit's name, the likeliest first: one that is being
-- unloaded, one that is expected, one that has just been unloaded. While the unit is at the door, a trip that is still
-- far away is its next one, and so is any that was called in since the unloading began.
create function trips_for_the_door(i intake, call jsonb, trips trips[]) returns trips[] language plpgsql stable as $$
declare
    own trips[] := trips_of_unit(call, trips);
    at timestamptz := (i.caller).at;
begin
    return array(
        select t from unnest(own) t
        where is_at_the_door(t, at)
           or (ended_at is null and notified_at <= at + window_clock_ahead()
               and last_notified_at >= at - window_longest_ride()
               and not exists (select from unnest(own) here
                               where is_at_the_door(here, at)
                                 and (t.eta > at + window_unloading()
                                      or (here.ended_at is null and t.notified_at >= here.arrived_at))))
        order by ended_at is not null, not is_at_the_door(t, at), last_notified_at desc nulls last);
end
$$;

-- Whether a report for this trip comes too late to put anyone on the way. One whose size nobody gave, and which staff
-- never spoke of, may have more aboard than have arrived.
create function is_closed_trip(i intake) returns boolean language sql immutable as $$
    select trip_state(i.trip) = 'empty' and not i.arrival and not i.imported
       and (i.names_trip or (i.trip).emptied_at is not null or (i.trip).named
            or (i.trip).counted_at < (i.trip).arrived_at) is true
$$;
