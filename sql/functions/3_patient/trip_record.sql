-- A trip's row. Its state is not stored, but follows from its patients, so an undo or a merge can't leave it wrong.

create function trip_by_id(of_id uuid) returns trips language plpgsql stable as $$
begin
    if of_id is null then
        return null;
    end if;
    return (select t from trips t where id = of_id);
end
$$;

create function surviving_trip(of_id uuid) returns trips language plpgsql stable as $$
declare
    t trips := trip_by_id(of_id);
begin
    while t.merged_into is not null loop
        t := trip_by_id(t.merged_into);
    end loop;
    return t;
end
$$;

create function trip_state(t trips) returns text language sql immutable as $$
    select case when t.ended_at is null then case when t.arrived_at is null then 'inbound' else 'unloading' end
                when coalesce(t.arrived_at, t.emptied_at) is null then 'cancelled' else 'empty' end
$$;

create function trip_due_at(t trips) returns timestamptz language sql stable as $$
    select greatest(due_after(t.eta, t.last_notified_at), t.last_notified_at, t.last_arrival_at + window_past_eta())
$$;

-- An ETA that a unit gives with one patient holds for all on its trip.
create function overdue_at(p patients) returns timestamptz language plpgsql stable as $$
begin
    if p.status <> 'inbound' then
        return null;
    elsif is_future(p.last_notified_at) then
        return now() - one_tick();
    end if;
    return greatest(due_after(p.eta, p.last_notified_at),
                    (select eta + window_past_eta() from trips
                     where id = p.trip and is_future(last_notified_at) is not true));
end
$$;

-- Neither this nor trips_numbered can be joined in another order: the writer may plan a join while the tables are
-- empty, and would then compare the unit of every patient of an incident.
create function trip_patients(of_id uuid) returns setof patients language sql stable as $$
    select * from patients where trip = of_id and status <> 'merged' offset 0
$$;

create function trips_numbered(of_number text, since timestamptz) returns setof trips
language plpgsql stable rows 2 as $$
begin
    return query select * from trips where unit_number = of_number and dated_at >= since and merged_into is null;
end
$$;

-- A count's child is nobody in particular. Whoever takes that placeholder is a child only if all of their color are.
create function without_guessed_age(p patients) returns patients language plpgsql stable as $$
begin
    if p.age is not null and is_placeholder(p) and p.arrived_at is null and exists (
        select from trip_patients(p.trip) o where o.counted_as = p.counted_as and o.age_group is null)
    then
        p := jsonb_populate_record(p, jsonb_build_object(
            'age', null, 'age_group', null, 'stamps', p.stamps - '{age,age_years,age_group}'::text[]));
    end if;
    return p;
end
$$;

-- Stores a trip when its first patient boards it.
create function open_trip(t trips, p patients, at timestamptz) returns void language plpgsql as $$
begin
    insert into trips (id, created_seq, drill, incident, unit, unit_key, unit_number, agency, named, dated_at, apart)
    values (t.id, log_seq() + 1, p.drill, p.incident, coalesce(t.unit, p.unit), coalesce(t.unit_key, p.unit_key),
            unit_number(coalesce(t.unit_key, p.unit_key)), coalesce(t.agency, p.agency), false, at, '{}')
    on conflict do nothing;
end
$$;

-- After one of its patients has changed. It stays in its incident while any of them does.
create function refresh_trip(of_id uuid) returns void language plpgsql as $$
begin
    update trips t
    set arrived_at = first_in, last_arrival_at = last_in, dated_at = greatest(t.dated_at, last_in),
        ended_at = case when any_inbound is not true then coalesce(last_news, 'epoch') end,
        emptied_at = case when any_inbound is not true then t.emptied_at end,
        incident = case when t.incident = any (incidents) then t.incident else coalesce(incidents[1], t.incident) end
    from (select min(door_time(p)) as first_in, max(door_time(p)) as last_in, array_agg(distinct incident) as incidents,
                 bool_or(status = 'inbound') as any_inbound, max(coalesce(door_time(p), status_at)) as last_news
          from trip_patients(of_id) p) as aboard
    where t.id = of_id;
end
$$;

create function keep_trips_in_step(old patients, p patients) returns void language plpgsql as $$
begin
    if old.id is null and p.status = 'inbound' then
        update trips set ended_at = null, emptied_at = null where id = p.trip and ended_at is not null;
    elsif (old.trip, old.status, old.arrived_at, old.incident) is distinct
    from (p.trip, p.status, p.arrived_at, p.incident)
    then
        perform refresh_trip(old.trip) where old.trip is not null and old.trip is distinct from p.trip;
        perform refresh_trip(p.trip) where p.trip is not null;
    end if;
end
$$;
