-- Matching rule 4: a unit's load, its counts, and the placeholders that stand for patients not yet listed.

-- A unit's patients who at `at` were on their way and not overdue. A report that lands late also finds those
-- first heard of after it, unless that was so much later that they belong to another trip.
create function unit_load(i intake, of_unit text, trip_eta timestamptz) returns setof patients
language sql stable as $$
    select * from patients p
    where coalesce(unit_key, '') = of_unit and unit_key = of_unit and incident = any (i.scope)
      and coalesce(arrived_at, 'infinity') > (i.caller).at
      and status <> 'merged' and (status not in ('diverted', 'cancelled') or status_at > (i.caller).at)
      and coalesce(greatest(due_at(p), last_notified_at) >= (i.caller).at, true)
      and coalesce(notified_at <= greatest(trip_eta + window_past_eta(), (i.caller).at + window_past_eta(),
                                           case when trip_eta is null then (i.caller).at + window_no_eta() end),
                   arrived_at <= (i.caller).at + window_longest_ride())
$$;

-- Whom the door still expects from a unit, with no tag. A phone's clock may be two minutes ahead.
create function expected_untagged(i intake, of_unit text, door_time timestamptz) returns setof patients
language sql stable as $$
    select * from patients
    where untagged and coalesce(arrived_at, 'infinity') = 'infinity' and incident = any (i.scope)
      and status = 'inbound' and unit_key = of_unit
      and last_notified_at >= door_time - window_longest_ride() and notified_at <= door_time + window_clock_ahead()
$$;

-- The record of `pool` that someone of this description is. With no colour, only if all share one.
create function choose_placeholder(pool patients[], of_colour text, of_sex text, of_age_group text) returns uuid
language plpgsql stable as $$
begin
    if pool = '{}' then
        return null;
    end if;
    pool := array(select p from unnest(pool) p where not details_disagree(p, of_sex, of_age_group));
    if of_colour is null and (select count(distinct coalesce(load_colour(p), '')) from unnest(pool) p) > 1 then
        return null;
    end if;
    return (select id from unnest(pool) p where coalesce(load_colour(p) = of_colour, true)
            order by load_colour(p) is null, status <> 'inbound', (sex = of_sex) is not true,
                     (age_group = of_age_group) is not true, last_notified_at desc, created_seq
            limit 1);
end
$$;

create function match_in_load(i intake, entry jsonb, taken uuid[]) returns uuid language plpgsql stable as $$
declare
    pool patients[];
begin
    if i.arrival then
        pool := array(select p from expected_untagged(i, entry ->> 'unit_key', (i.caller).at) p
                      where is_untaken(id, taken));
    else
        pool := array(select p from unit_load(i, entry ->> 'unit_key', (entry ->> 'eta')::timestamptz) p
                      where is_placeholder(p) and is_untaken(id, taken) and (untagged or not entry ? 'tag'));
    end if;
    return choose_placeholder(pool, coalesce(entry ->> 'field_triage', entry ->> 'hospital_triage'), entry ->> 'sex',
                entry ->> 'age_group');
end
$$;

-- The placeholder, still on its way, that stands for the person whom p is about.
create function placeholder_of(i intake, p patients, taken uuid[]) returns patients language sql stable as $$
    select patient_by_id(choose_placeholder(array(
        select spare from (select * from unit_load(i, p.unit_key, p.eta)
                           union select * from expected_untagged(i, p.unit_key, p.arrived_at)) as t,
        lateral (select row(t.*)::patients as spare) as s
        where is_placeholder(spare) and status = 'inbound' and untagged and id <> p.id and is_untaken(id, taken)),
        load_colour(p), p.sex, p.age_group))
$$;

-- A record that gains a unit, or its first colour, may turn out to be one of that unit's placeholders, which is
-- then merged into it.
create function absorb_placeholder(i intake, old patients, p patients, taken uuid[], step bigint) returns void
language plpgsql as $$
declare
    spare patients;
begin
    if old.id is not null and p.unit_key is not null and p.status in ('inbound', 'arrived', 'departed')
       and (p.unit_key is distinct from old.unit_key
            or (p.counted_as is null and load_colour(old) is null and load_colour(p) is not null)) then
        spare := placeholder_of(i, p, taken);
        perform merge_records(i.caller, spare, p, step) where spare.id is not null;
    end if;
end
$$;

-- A record with no colour used up a count by guess. Once its colour is known, the placeholder of that colour
-- takes over the guessed one, so that the load still adds up to what the unit said.
create function correct_guess(i intake, old patients, p patients, taken uuid[]) returns void language plpgsql as $$
declare
    spare patients;
    new patients;
begin
    if old.field_triage is not null or (p.field_triage <> p.counted_as) is not true or p.counted_as = 'unknown' then
        return;
    end if;
    spare := placeholder_of(i, p, taken);
    if spare.field_triage = p.field_triage then
        new := spare;
        new.field_triage := p.counted_as;
        new.counted_as := p.counted_as;
        perform record_change(i.caller, 'patient.retriaged', spare, new,
                              jsonb_build_object('field_triage', new.field_triage), '{"by_counts": true}');
        update patients set counted_as = field_triage where id = p.id;
    end if;
end
$$;

create function less_one(counts jsonb, colour text) returns jsonb language sql immutable as $$
    select case when (counts ->> colour)::integer = 1 then counts - colour
                else counts || jsonb_build_object(colour, (counts ->> colour)::integer - 1) end
$$;

-- Which count stands for someone whose own colour has none left: the one that stood for them before, an
-- uncoloured one, or, with no field colour, any. The mildest goes first, so that a red one is not hidden.
create function other_count(p patients, counts jsonb) returns text language sql immutable as $$
    select colour from unnest(array[p.counted_as::text, 'unknown'] || case when p.field_triage is null
                              then '{green,yellow,red,gray,black}'::text[] end) with ordinality as t (colour, n)
    where counts ? colour order by n limit 1
$$;

-- Shares the counts out among those known to be aboard. `cover` maps each one's id to the colour of its count,
-- `missing` is what is left, and `sure` the one colour that those without any must have.
create function share_counts(aboard patients[], counts jsonb, out cover jsonb, out missing jsonb, out sure text)
language plpgsql immutable as $$
declare
    p patients;
    colour text;
begin
    cover := '{}';
    missing := counts;
    for pass in 1 .. 2 loop
        foreach p in array aboard loop
            continue when cover ? p.id::text;
            colour := case when pass = 1 then load_colour(p) else other_count(p, missing) end;
            continue when (missing ? colour) is not true;
            cover := cover || jsonb_build_object(p.id, colour);
            missing := less_one(missing, colour);
        end loop;
        if pass = 1 then
            select nullif(min(key), 'unknown') into sure from jsonb_object_keys(missing) as key having count(*) = 1;
        end if;
    end loop;
end
$$;

create function renew_counted(i intake, old patients, shared jsonb, counted_as text, sure text) returns void
language plpgsql as $$
declare
    new patients;
begin
    -- A placeholder is nobody in particular, and so takes any colour.
    if load_colour(old) is null and counted_as <> 'unknown'
       and (counted_as = sure or (is_placeholder(old) and old.untagged and old.arrived_at is null)) then
        shared := shared || jsonb_build_object('field_triage', counted_as);
    end if;
    new := as_notified(i, with_members(i.caller, moved_out_of_undeclared(i, old), shared, true));
    new.counted_as := coalesce(counted_as, old.counted_as);
    new.imported := false;
    new.owners := array_union(new.owners, array[(i.caller).credential]);
    perform record_change(i.caller, 'patient.notified', old, new, shared, '{"by_counts": true}');
end
$$;

create function add_placeholders(i intake, missing jsonb, shared jsonb, of_incident uuid) returns uuid[]
language plpgsql as $$
declare
    colour text;
    members jsonb;
    p patients;
    made uuid[] := '{}';
begin
    foreach colour in array '{red,yellow,green,gray,black,unknown}'::text[] loop
        members := shared || jsonb_strip_nulls(jsonb_build_object('field_triage', nullif(colour, 'unknown')));
        for n in 1 .. coalesce((missing ->> colour)::integer, 0) loop
            of_incident := coalesce(of_incident, (default_incident(i.caller, i.drill)).id);
            p := as_notified(i, with_members(i.caller, new_patient(i.caller, i.drill, of_incident), members, true));
            p.counted_as := colour;
            perform record_change(i.caller, 'patient.notified', null, p, members, '{"by_counts": true, "new": true}');
            made := made || p.id;
        end loop;
    end loop;
    return made;
end
$$;

-- No crew is back from the scene within two minutes. So a call typed in with no time, just after its unit brought
-- someone whom no count has covered, includes them: if it counts more people than that, and so has news at all.
create function load_at_the_door(i intake, of_unit text, counts jsonb) returns patients[] language sql stable as $$
    select array_agg(p order by created_seq) from patients p
    where (i.caller).undated and coalesce(unit_key, '') = of_unit and incident = any (i.scope) and status = 'arrived'
      and coalesce(arrived_at, 'infinity') between (i.caller).at - window_unit_at_door() and (i.caller).at
      and (counted_as is null or last_notified_at >= arrived_at)
      and (field_triage is null or counts ? field_triage)
    having count(*) < (select sum(value::integer) from jsonb_each_text(counts))
$$;

-- Makes the load as large as `counts` says. `others` are those aboard who weren't listed, new ones last.
create function top_up(i intake, counts jsonb, shared jsonb, listed_ids uuid[], out others uuid[], out made uuid[])
language plpgsql as $$
declare
    aboard patients[] := array(select p from patients p where id = any (listed_ids)
                               order by array_position(listed_ids, id));
    at_door patients[];
    share record;
    member patients;
begin
    if (shared ->> 'additional')::boolean is not true then
        aboard := aboard || array(select p from unit_load(i, shared ->> 'unit_key', (shared ->> 'eta')::timestamptz) p
                                  where is_untaken(id, listed_ids) order by counted_as is null, created_seq);
        at_door := array(select p from unnest(load_at_the_door(i, shared ->> 'unit_key', counts)) p
                         where is_untaken(id, listed_ids));
        perform warn('counts_include_arrived', '/counts', 'is taken to include whoever this unit has just brought; if it is a new load, say '
                                '"additional" for the rest') where at_door <> '{}';
    end if;
    aboard := aboard || at_door;
    share := share_counts(aboard, counts);
    perform warn('red_not_named', '/counts', 'has a red among those listed with no colour; say which, so that they take a red place')
    where exists (select from unnest(aboard) p where listed and load_colour(p) is null
                  and share.cover ->> id::text = 'red' and share.sure is null);
    others := '{}';
    foreach member in array aboard loop
        if is_untaken(member.id, listed_ids) then
            others := others || member.id;
        elsif load_colour(member) is not null or (share.cover ->> member.id::text = share.sure) is not true then
            update patients set counted_as = coalesce(share.cover ->> member.id::text, counted_as) where id = member.id;
            continue;
        end if;
        perform renew_counted(i, member, shared, share.cover ->> member.id::text, share.sure);
    end loop;
    made := add_placeholders(i, share.missing, shared, i.incident);
    others := others || made;
    perform mark_as_different(array(select jsonb_object_keys(share.cover)::uuid) || made);
end
$$;
