-- Putting a request, and then each of its records, on a trip.

create function recent_trips(i intake, of_unit text) returns trips[] language plpgsql stable as $$
declare
    of_number text := unit_number(of_unit);
begin
    if of_number is null then
        return '{}';
    end if;
    return array(select t from trips_numbered(of_number, (i.caller).at - window_longest_ride()) t
                 where incident = any (i.scope));
end
$$;

-- One that is stored only if someone boards it.
create function new_trip(call jsonb) returns trips language plpgsql as $$
declare
    t trips;
begin
    t.id := gen_random_uuid();
    t.unit := call ->> 'unit';
    t.unit_key := call ->> 'unit_key';
    t.unit_number := unit_number(t.unit_key);
    t.agency := call ->> 'agency';
    return t;
end
$$;

-- The matcher's `load`.
create function load_to_match(i intake) returns patients[] language plpgsql stable as $$
begin
    if (i.trip).created_seq is null then
        return '{}';
    elsif i.arrival then
        return array(select p from trip_patients((i.trip).id) p);
    end if;
    return array(select p from patients p where trip = (i.trip).id and is_placeholder(p));
end
$$;

create function trip_for_notification(i intake, call jsonb, entries entry[]) returns trips language plpgsql stable as $$
declare
    trips trips[] := recent_trips(i, call ->> 'unit_key');
    known patients[] := '{}';
    brought patients[] := '{}';
begin
    if trips = '{}' then
        return null;
    elsif call ? 'counts' then
        brought := array(select p from unnest(trips) t, trip_patients(t.id) p
                         where t.arrived_at >= (i.caller).at - window_unit_at_door() and p.arrived_at is not null);
    end if;
    if records_of(entries) <> '{}' then
        known := array(select patient_by_id(id) from unnest(records_of(entries)) as id);
    end if;
    return choose_trip(i, call, trips, known, brought, call ? 'counts' or has_unmatched(entries));
end
$$;

-- The likeliest trip that expects someone like this, or else the likeliest.
create function trip_for_arrival(i intake, e entry) returns trips language plpgsql stable as $$
declare
    trips trips[] := trips_for_the_door(i, e.said, recent_trips(i, e.said ->> 'unit_key'));
    t trips;
begin
    foreach t in array trips loop
        i.trip := t;
        if cardinality(trips) > 1 and choose_in_load(i, e.said, load_to_match(i), '{}') is not null then
            return t;
        end if;
    end loop;
    return trips[1];
end
$$;

-- `i` with its trip. `call` is what the request says of the ride, with any `counts`.
create function with_trip(i intake, call jsonb, entries entry[]) returns intake language plpgsql as $$
begin
    if not i.names_trip then
        i.trip := case when i.arrival then trip_for_arrival(i, entries[1])
                       else trip_for_notification(i, call, entries) end;
    end if;
    if (i.trip).id is null then
        i.trip := new_trip(call);
    end if;
    return i;
end
$$;

-- `p` has what the notification says, and `old` is the record before. A stale report moves nobody, and one with no unit
-- only those who need a trip.
create function boards_by_notification(i intake, old patients, p patients) returns boolean language sql stable as $$
    select case
        when p.arrived_at is not null
            then (i.names_trip or (i.trip).unit_number is not null) and not came_on_their_own(p)
                 and (i.caller).at <= p.arrived_at + window_call_typed_late()
                 and not units_differ(p.unit_key, (i.trip).unit_key)
                 and (p.trip is null or old.unit_key is null or units_differ(old.unit_key, p.unit_key))
        when p.status <> 'inbound' then false
        when p.trip is null or old.status <> 'inbound' then true
        when i.names_trip then not is_closed_trip(i) and not predates(i.caller, old.last_notified_at)
        else (i.trip).unit_number is not null and not units_differ(p.unit_key, (i.trip).unit_key)
             and (old.unit_key is distinct from p.unit_key or not predates(i.caller, old.last_notified_at)) end
$$;

-- Scanning someone again while an ambulance is being unloaded doesn't mean that they came on it.
create function boards_at_the_door(i intake, old patients, p patients) returns boolean language sql stable as $$
    select (i.names_trip or (i.trip).unit_number is not null) and case
        when is_second_scan(i.caller, old)
            then old.trip is null and not came_on_their_own(old)
              and old.arrived_at >= (i.caller).at - window_unloading()
        else i.names_trip or old.trip is null or old.unit_key is null or old.arrived_at is not null
             or units_differ(old.unit_key, p.unit_key) end
$$;

-- The record on the request's trip, whose unit it takes.
create function on_trip(i intake, p patients) returns patients language plpgsql as $$
begin
    if i.names_trip and p.arrived_at is not null then
        p.stamps := stamped_members(i.caller, p.stamps, '{"trip": null}', '{trip}') -> 'stamps';
    end if;
    if p.trip = (i.trip).id then
        return p;
    elsif (i.trip).created_seq is null then
        perform open_trip(i.trip, p, (i.caller).at);
        if p.status = 'inbound' and (trip_by_id(p.trip)).unit_number is not null then
            p := sounding_again(i.caller, p);
        end if;
    end if;
    if (i.trip).unit is not null and (p.unit_key is null or units_differ(p.unit_key, (i.trip).unit_key)) then
        p := with_members(i.caller, p, jsonb_strip_nulls(only_members(to_jsonb(i.trip), '{unit,unit_key,agency}')),
                          not i.arrival);
    end if;
    p.trip := (i.trip).id;
    p.counted_as := null;
    return p;
end
$$;

-- A new record in a report for a trip that is already empty.
create function as_too_late(i intake, p patients) returns patients language sql stable as $$
    select case when is_closed_trip(i) then as_not_aboard(p, greatest((i.caller).at, (i.trip).ended_at)) else p end
$$;

create function with_ride(i intake, old patients, p patients) returns patients language plpgsql as $$
begin
    if (case when i.arrival then boards_at_the_door(i, old, p) else boards_by_notification(i, old, p) end) then
        return on_trip(i, p);
    elsif i.arrival and not is_second_scan(i.caller, old)
          and (old.arrived_at is not null or (came_on_their_own(p) and is_in_an_ambulance(old) and not i.names_trip))
               then
        -- Their coming back, or coming on foot, says nothing of where that ambulance is.
        p.trip := null;
    end if;
    return p;
end
$$;

-- Whether staff have changed this member of a trip since a replayed request was received.
create function was_changed_since(c caller, t trips, member text) returns boolean language plpgsql stable as $$
begin
    if c.spool is null then
        return false;
    end if;
    return exists (select from events e where incident = t.incident and type = 'trip.updated' and data ? member
                                          and data ->> 'trip' = t.id::text and came_after(c, e, e.said_ms));
end
$$;

-- What a notification says of the trip itself. The later ETA stands, and the fuller spelling. Returns its id, or
-- null if nobody has boarded it.
create function note_call(i intake, call jsonb) returns uuid language plpgsql as $$
declare
    at timestamptz := (i.caller).at;
    is_fuller boolean := call ->> 'unit_key' <> (i.trip).unit_key
      and not units_differ(call ->> 'unit_key', (i.trip).unit_key)
        and length((unit_parts(call ->> 'unit_key')).name) > length((unit_parts((i.trip).unit_key)).name);
begin
    update trips
    set eta = case when call ? 'eta' and (eta is null or not predates(i.caller, last_notified_at))
                        and not was_changed_since(i.caller, i.trip, 'eta')
                   then (call ->> 'eta')::timestamptz else eta end,
        notified_at = least(notified_at, at), last_notified_at = greatest(unless_future(last_notified_at), at),
        dated_at = greatest(dated_at, at, (call ->> 'eta')::timestamptz),
        counted_at = least(counted_at, case when call ? 'counts' then at end),
        agency = coalesce(agency, call ->> 'agency'),
        unit = case when is_fuller then call ->> 'unit' else unit end,
        unit_key = case when is_fuller then call ->> 'unit_key' else unit_key end
    where id = (i.trip).id;
    return case when found then (i.trip).id end;
end
$$;
