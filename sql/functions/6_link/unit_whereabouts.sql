-- Where a unit is going, for its messages and its crew's phone.

-- The trips that a unit has made to this hospital lately.
create function unit_trips_here(of_unit text, of_drill boolean) returns setof trips language sql stable as $$
    select * from trips
    where unit_number = unit_number(of_unit) and dated_at > now() - window_longest_ride() and drill = of_drill
      and merged_into is null and is_same_unit(unit_key, of_unit)
$$;

-- The rows of the trips that a unit is on: those that are still on the way, and its last unless it has since been
-- announced straight to this hospital. A crew that gives no unit is known by its credential.
create function unit_transports(of_unit text, of_credential uuid, of_drill boolean) returns setof transports
language sql stable as $$
    with sent as (
        select t, coalesce(trip, id) as journey, last_word_at, transport_progress(t) as progress,
               presumed_arrival(hospital, (shared ->> 'eta')::timestamptz, last_word_at) as due
        from transports t
        where incident = any (array(select id from current_incidents(of_drill)))
          and last_word_at > now() - window_longest_ride() and status = 'sent'
          and case when unit_number(of_unit) is null then credential = of_credential
                   when unit_number(unit_key) = unit_number(of_unit) then is_same_unit(unit_key, of_unit) end)
    select (t).* from sent where journey in (
        select journey from sent group by journey
        having (max(due) > now() and bool_and(progress not in ('arrived', 'not_aboard')))
            or max(last_word_at) >= (select greatest(max(last_word_at), (select max(last_notified_at)
                                                                         from unit_trips_here(of_unit, of_drill)))
                                     from sent))
$$;
