-- Sharing a unit's counts out among those known to be aboard. Like the matcher, this serves the transport log too.

create function less_one(counts jsonb, colour text) returns jsonb language sql immutable as $$
    select case when (counts ->> colour)::integer = 1 then counts - colour
                else counts || jsonb_build_object(colour, (counts ->> colour)::integer - 1) end
$$;

-- Which count stands for someone whose own color has none left: the one that stood for them before, unless they have
-- since been found milder and may be worse again; an uncolored one; or, with no field color, any. The mildest goes
-- first,
-- so that a red one is not hidden.
create function other_count(p patients, counts jsonb) returns text language sql immutable as $$
    select colour from unnest(
        array[case when (p.counted_as, p.field_triage) in (('red', 'yellow'), ('red', 'green'), ('yellow', 'green'))
                   then null else p.counted_as::text end, 'unknown']
        || case when p.field_triage is null then '{green,yellow,red,gray,black}'::text[] end)
        with ordinality as t (colour, n)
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

-- The color that someone who has none gets from the count that stands for them. A placeholder is nobody in
-- particular, and so takes any.
create function colour_from_count(p patients, counted_as text, sure text) returns text language sql immutable as $$
    select case when load_colour(p) is null and counted_as <> 'unknown'
                 and (counted_as = sure or (is_placeholder(p) and p.untagged and p.arrived_at is null))
                then counted_as end
$$;

-- A unit counts as many as before, in other colors. A placeholder that nobody has touched then takes a more urgent
-- color, and never a milder one: `colours` has those, by id. If the milder count is the older of the two, `taken_as`
-- has
-- the later color in its place.
create function recount(i intake, load patients[], counts jsonb, out colours jsonb, out taken_as jsonb)
language plpgsql stable as $$
declare
    steps constant text[] := '{green,yellow,red}';
    share record;
    spare patients;
    colour text;
    is_late boolean;
begin
    colours := '{}';
    taken_as := counts;
    load := array(select p from unnest(load) p where is_of_load(i, p) order by is_placeholder(p), created_seq);
    if cardinality(load) <> total_of(counts) then
        return;
    end if;
    share := share_counts(load, counts);
    for spare in select * from unnest(load) p
                 where not share.cover ? id::text and is_placeholder(p) and is_bare(p) and status = 'inbound'
                   and field_triage = counted_as
                 order by array_position(steps, field_triage::text), created_seq
    loop
        is_late := seems_older(i.caller, spare.last_notified_at);
        select step into colour from unnest(steps) with ordinality as t (step, n)
        where share.missing ? step and (n < array_position(steps, spare.field_triage::text)) = is_late
        order by n limit 1;
        continue when colour is null;
        share.missing := less_one(share.missing, colour);
        if is_late then
            taken_as := less_one(taken_as, colour) || jsonb_build_object(
                spare.field_triage, coalesce((taken_as ->> spare.field_triage)::integer, 0) + 1);
        else
            colours := colours || jsonb_build_object(spare.id, colour);
        end if;
    end loop;
end
$$;
