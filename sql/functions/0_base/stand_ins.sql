-- The spool gives an id to each patient, trip and incident that it can't yet match (daemon/db/spool_view.c). Once the
-- request is recorded, that id stands in for the record's own, for good. as_id looks it up.

-- `given` is the spool's summary of a notification or an arrival, and `body` the answer that it has now got. That has
-- the listed patients in order, and then the rest of the load.
create function remember_stand_ins(given jsonb, body jsonb) returns void language plpgsql as $$
declare
    records jsonb := coalesce(body -> 'patients', jsonb_build_array(body -> 'patient'));
    listed integer := jsonb_array_length(given -> 'patients');
    whole jsonb := coalesce(body -> 'patient', body);
begin
    insert into stand_ins (id, record)
    select id::uuid, record::uuid from (
        values (given ->> 'trip_id', whole ->> 'trip'), (given ->> 'incident_id', whole ->> 'incident')
        union all
        select given -> 'patients' -> n ->> 'id', records -> n ->> 'id' from generate_series(0, listed - 1) as n
        union all
        select counted.id, rest.id
        from (select each ->> 'id' as id, each ->> 'triage' as colour,
                     row_number() over (partition by each ->> 'triage' order by n) as nth
              from jsonb_array_elements(given -> 'counted') with ordinality as t (each, n)) as counted
        join (select id, colour, row_number() over (partition by colour order by n) as nth
              from jsonb_array_elements(records) with ordinality as t (each, n),
                   lateral (select each ->> 'id' as id, (select coalesce(counted_as, field_triage, 'unknown')::text
                                                         from patients where id = (each ->> 'id')::uuid) as colour) as p
              where n > listed) as rest using (colour, nth)
    ) as pair (id, record)
    where record is not null
    on conflict do nothing;
end
$$;

-- Whoever took a step in an outage, or holds a stand-in, could not see a merge. So their id means the survivor.
create function with_merges_followed(args jsonb, spooled boolean) returns jsonb language plpgsql stable as $$
declare
    survivor uuid;
begin
    if not (args ? 'id' and (spooled or is_stand_in(args ->> 'id'))) then
        return args;
    end if;
    loop
        select merged_into into survivor from patients where id = as_id(args ->> 'id');
        exit when survivor is null;
        args := args || jsonb_build_object('id', survivor);
    end loop;
    return args;
end
$$;

-- For staff, who are shown a spooled step that was refused.
create function whom_it_was_about(args jsonb) returns jsonb language plpgsql stable as $$
begin
    return coalesce((select jsonb_build_object('patient', id, 'tag', tag) from patients
                     where id = as_id(args ->> 'id')), '{}');
end
$$;
