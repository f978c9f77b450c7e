-- From every daemon's records to the people that they stand for, each once. docs/review.md gives the rules.
-- In each array, a record's `n` is its subscript.

create function has_reached_door(r county_record) returns boolean language sql immutable as $$
    select r.outcome in ('arrived', 'in_department', 'admitted', 'discharged', 'transferred', 'died', 'left',
                         'departed')
$$;

create function is_struck_out(r county_record) returns boolean language sql immutable as $$
    select r.outcome in ('cancelled', 'withdrawn', 'withdrawing')
$$;

create function numbered_records(records county_record[]) returns county_record[] language sql stable as $$
    select array(select jsonb_populate_record(records[n], jsonb_build_object('n', n))
                 from generate_subscripts(records, 1) as n order by n)
$$;

-- Each pair both ways. It is `sure` if the tag is a whole one, which no second person can have.
create function records_sharing_tag(records county_record[]) returns table (one integer, other integer, sure boolean)
language sql immutable as $$
    with keyed as (select n, key, false as sought from unnest(records), unnest(tag_keys_of(tags)) as key
                   union all
                   select n, key, true from unnest(records), unnest(tags) as tag, unnest(tag_keys_sought(tag)) as key),
    by_key as (select key, array_agg(n) filter (where sought) as seekers,
                      array_agg(n) filter (where not sought) as holders
               from keyed group by key)
    select a, b, bool_or(is_full_tag(key) and key !~ '^-' and not may_be_made_up(key))
    from by_key, unnest(seekers) as seeker, unnest(holders) as holder,
         lateral (values (seeker, holder), (holder, seeker)) as pair (a, b)
    where a <> b group by a, b
$$;

-- Each row of a transport log with its hospital's record: by id, or by tag where word went by radio. Release 0.1.0
-- leaves out the id after the handover, so there the rows that are left take the arrivals that are left.
create function logged_records(records county_record[]) returns table (logged integer, record integer)
language sql immutable as $$
    with rows as materialized (select * from unnest(records) where kind = 'transport'),
    recorded as materialized (select * from unnest(records) where kind = 'patient'),
    found as materialized (
        select distinct on (logged) logged, record from (
            select t.n as logged, p.n as record, 1 as choice from rows t join recorded p
            on p.hospital = t.hospital and p.ids && t.ids
            union all
            select one, other, 2 from records_sharing_tag(records), unnest(records[one:one]) t,
                                      unnest(records[other:other]) p
            where t.kind = 'transport' and p.kind = 'patient' and p.hospital = t.hospital
              and not is_struck_out(t) and not is_struck_out(p)) as pairs
        order by logged, choice, record),
    left_rows as (select n, hospital, row_number() over (partition by hospital order by n) as turn from rows t
                  where ids <> '{}' and not is_struck_out(t) and n not in (select logged from found)),
    left_records as (select n, hospital, row_number() over (partition by hospital order by made_up desc, n) as turn
                     from recorded p
                     where ids = '{}' and has_reached_door(p) and n not in (select record from found))
    select * from found
    union all
    select t.n, p.n from left_rows t join left_records p using (hospital, turn)
$$;

-- A hospital's record replaces the log's row. It goes itself if the log has since sent that person elsewhere.
create function without_logged_twice(records county_record[]) returns county_record[] language sql stable as $$
    with pairs as materialized (select record, t.* from logged_records(records), unnest(records[logged:logged]) t),
    said as materialized (
        select record, min(origin) filter (where outcome not in ('withdrawn', 'withdrawing')) as origin,
               bool_or(outcome = 'withdrawing') as withdrawing, min(unit_key) as unit_key
        from pairs group by record)
    select numbered_records(array(
        select jsonb_populate_record(records[r.n], jsonb_build_object(
            'origin', coalesce(said.origin, r.origin), 'unit_key', coalesce(r.unit_key, said.unit_key)))
        from unnest(records) r left join said on said.record = r.n
        where not is_struck_out(r) and r.n not in (select n from pairs)
          and (said.record is null or said.origin is not null or has_reached_door(r)
               or (r.outcome <> 'diverted' and not said.withdrawing))
        order by r.n))
$$;

-- Of two records of one person, the one further along says where they are. Within a stage it is the later one.
create function journey_stage(r county_record) returns integer language sql immutable as $$
    select case when r.outcome = 'at_scene' then 0 when r.outcome = 'diverted' then 1
                when r.outcome = 'never_came' then 2 when r.kind = 'scene' then 3
                when r.outcome in ('on_the_way', 'unknown', 'arrived', 'transferred', 'departed') then 4 else 5 end
$$;

-- Release 0.1.0 gives no time. Someone who has left there may be anywhere since; someone whom it expects is not.
create function journey_time(r county_record) returns timestamptz language sql immutable as $$
    select coalesce(r.at, case when r.outcome = 'departed' then '-infinity' else 'infinity' end::timestamptz)
$$;

-- Two records of one list are two people: that is for its own staff to judge. A short tag, or one that two hospitals
-- may each have made up, only follows someone who has moved on.
create function gives_way_to(r county_record, later county_record, sure boolean) returns boolean
language sql immutable as $$
    select (r.source, r.hospital) is distinct from (later.source, later.hospital)
       and (journey_stage(r), journey_time(r), r.n) < (journey_stage(later), journey_time(later), later.n)
       and (sure or (r.outcome in ('at_scene', 'diverted', 'transferred', 'departed') and later.made_up is not true
                     and coalesce(r.destination = later.hospital, true)))
$$;

create function with_tags_followed(records county_record[]) returns county_record[] language sql stable as $$
    with moves as materialized (
        select one, other, has_reached_door(records[one]) as transferred from records_sharing_tag(records)
        where gives_way_to(records[one], records[other], sure))
    select array(select jsonb_populate_record(records[n], jsonb_build_object(
                     'superseded', n in (select one from moves),
                     'origin', case when n in (select other from moves where transferred) then 'transfer'
                                    else origin end))
                 from unnest(records) order by n)
$$;

create function lacks_field_tag(r county_record) returns boolean language sql immutable as $$
    select r.tags = '{}' or r.made_up is true
$$;

-- The record that someone who was diverted has at their new hospital, where no tag says so: of the same ambulance, or
-- else untagged and of the same color. Release 0.1.0 doesn't say where to, and so any hospital may have it.
create function record_after_diversion(r county_record, records county_record[], taken integer[]) returns integer
language sql stable as $$
    select n from unnest(records) later
    where not superseded and n <> all (taken) and outcome <> 'diverted' and hospital <> r.hospital
      and origin <> 'transfer' and coalesce(hospital = r.destination, r.at is null)
      and coalesce(first_at >= r.first_at, true)
      and case when unit_key is not null and r.unit_key is not null
               then (lacks_field_tag(r) or lacks_field_tag(later)) and is_same_unit(unit_key, r.unit_key)
               else lacks_field_tag(r) and lacks_field_tag(later) and triage = r.triage end
    order by unit_key is null, triage <> r.triage, n limit 1
$$;

-- Whoever is not found again is counted where they were sent.
create function with_diversions_followed(records county_record[]) returns county_record[] language plpgsql stable as $$
declare
    r county_record;
    later integer;
    taken integer[] := '{}';
begin
    for r in select * from unnest(records) where outcome = 'diverted' and not superseded loop
        later := record_after_diversion(r, records, taken);
        if later is null then
            r.hospital := r.destination;
            r.outcome := case when r.destination is null then 'diverted' else 'unknown' end;
            taken := taken || r.n;
        else
            r.superseded := true;
            r.assumed := true;
            taken := taken || later;
        end if;
        records[r.n] := r;
    end loop;
    return records;
end
$$;

-- One record for each person is not superseded. The others still count towards a hospital's arrivals.
create function county_people(records county_record[]) returns county_record[] language plpgsql stable as $$
begin
    records := numbered_records(records);
    records := without_logged_twice(records);
    records := with_tags_followed(records);
    return with_diversions_followed(records);
end
$$;
