-- An ambulance at the door: pairing those who came on it with those who were announced, and emptying it.

create function kept_apart_from(of_id uuid) returns uuid[] language plpgsql stable as $$
begin
    return array(select other from duplicate_flags where patient = of_id and kept_apart);
end
$$;

-- Merges into someone who came on a trip the record of that trip that is theirs, if it can be told.
create function pair_on_trip(c caller, p patients, step bigint) returns boolean language plpgsql as $$
declare
    spare patients := choose_on_trip(p, array(select o from trip_patients(p.trip) o), kept_apart_from(p.id));
begin
    perform merge_records(c, spare, p, step) where spare.id is not null;
    return spare.id is not null;
end
$$;

-- Those who came on it and have no record from its calls. If staff have said that they are someone
-- new, or have undone something, the rest is up to staff.
create function unpaired_arrivals(of_trip uuid) returns setof patients language sql stable as $$
    select * from trip_patients(of_trip) p
    where arrived_at is not null and counted_as is null and not is_announced(p)
      and not exists (select from events where patient = p.id
                                           and (type = 'patient.undone' or data #> '{reported,additional}' = 'true'))
$$;

create function log_trip(c caller, type text, t trips, data jsonb default '{}') returns bigint language sql as $$
    select append_event(c, 'trip.' || type, t.drill, t.incident, null,
                        data || jsonb_build_object('trip', t.id, 'unit', t.unit))
$$;

-- Those who were last reported after `at` are on the unit's next trip.
create function move_to_next_trip(c caller, t trips) returns void language plpgsql as $$
declare
    i intake := intake_for(c, false, t.drill, t.incident);
    p patients;
begin
    i.trip := new_trip(to_jsonb(t));
    for p in select * from trip_patients(t.id) where status = 'inbound' order by last_notified_at loop
        perform record_change(c, 'patient.updated', p, on_trip(i, p), '{}', '{"members": ["trip"]}');
        perform note_call(intake_at(i, p.last_notified_at), jsonb_strip_nulls(jsonb_build_object('eta', p.eta)));
    end loop;
end
$$;

create function is_mere_green(p patients) returns boolean language sql immutable as $$
    select is_bare(p) and is_placeholder(p) and p.triage = 'green' and p.age is null
$$;

-- Ends a trip that is empty, or else is not coming. Each cancellation is a step of its own patient. Only staff's word
-- drops a green from sight.
create function end_trip(c caller, t trips, is_empty boolean, data jsonb default '{}') returns void
language plpgsql as $$
declare
    ending bigint := log_trip(c, case when is_empty then 'emptied' else 'cancelled' end, t, data);
    p patients;
    gone patients;
begin
    for p in select * from trip_patients(t.id)
             where status = 'inbound' and not predates(c, last_notified_at) order by created_seq
    loop
        gone := case when is_empty then as_not_aboard(p, c.at) else with_status(p, 'cancelled', c.at) end;
        if is_mere_green(p) and not data ? 'by_counts' then
            gone.not_aboard := false;
        end if;
        gone := record_change(c, 'patient.cancelled', p, gone, '{}',
                              jsonb_build_object('with_trip', ending, 'not_aboard', gone.not_aboard));
        perform remember_step(log_seq(), p, gone);
    end loop;
    perform move_to_next_trip(c, t);
    update trips set emptied_at = case when is_empty then c.at end, step = ending, dated_at = greatest(dated_at, c.at)
    where id = t.id;
end
$$;

-- Each pairing may leave only one choice for another. And when as many have come as were counted, the ambulance is
-- empty, even if nobody can tell yet which of them is which: a color at the door still pairs them. After an
-- undo, staff decide.
create function settle_trip(c caller, of_id uuid) returns void language plpgsql as $$
declare
    p patients;
    unpaired integer := 0;
begin
    if (trip_by_id(of_id)).named is not true
       or not exists (select from trip_patients(of_id) where status = 'inbound' or not_aboard) then
        return;
    end if;
    for p in select * from unpaired_arrivals(of_id) order by hospital_triage is null, created_seq loop
        unpaired := unpaired + (not pair_on_trip(c, p, null))::integer;
    end loop;
    c.undated := true;
    perform end_trip(c, trip_by_id(of_id), true, '{"by_counts": true}')
    from trip_patients(of_id) o where status = 'inbound'
    having count(*) between 2 and unpaired and bool_and(is_bare(o) and is_placeholder(o))
       and not exists (select from trip_patients(of_id) aboard, events
                       where patient = aboard.id and type = 'patient.undone');
end
$$;
