-- One person, one record: which of some candidates an entry speaks of. Intake gives it patients, and the transport log
-- its rows in the shape of patients. Nothing here reads a table or the clock, which `make lint` checks.
--
-- `load` holds at least those records of the request's trip that an entry could take. `taken` are the records of the
-- request's other entries.

-- A record that has arrived can't show anyone as on the way. So a call gets a record of its own if it is about someone
-- who has gone home since, or who came a while ago on another unit and is now said to be on the road.
create function is_coming_anew(i intake, said jsonb, p patients) returns boolean language sql stable as $$
    select not i.arrival and not i.imported and (
        (has_left_hospital(p) and p.departed_at < (i.caller).at - window_call_typed_late())
        or (door_time(p) < (i.caller).at - window_call_typed_late() and (said ->> 'eta')::timestamptz > (i.caller).at
            and units_differ(p.unit_key, said ->> 'unit_key'))) is true
$$;

create function choose_by_full_tag(i intake, said jsonb, candidates patients[], taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    return (select id from unnest(candidates) p
            where holds_full_tag(i, said ->> 'tag', p) and is_untaken(id, taken) and not is_coming_anew(i, said, p)
            order by tag = said ->> 'tag' desc, incident is not distinct
            from i.incident desc, created_seq desc limit 1);
end
$$;

-- A notification is about someone on the way. Its short tag means someone who was already here only if they had just
-- come, and their unit or their color says so too.
create function may_be_announced(i intake, said jsonb, p patients) returns boolean language sql stable as $$
    select p.arrived_at is null or p.arrived_at >= case
        when is_same_unit(p.unit_key, said ->> 'unit_key') then (i.caller).at - window_call_typed_late()
        when coalesce(load_colour(p) = said ->> 'field_triage', true) then (i.caller).at - window_unit_at_door()
        else (i.caller).at end
$$;

-- Two vehicles may each have a patient with one short tag. Unless the unit is surely the same, such a call makes nobody
-- milder.
create function may_be_another_vehicle(said jsonb, p patients) returns boolean language sql immutable as $$
    select agencies_differ(p.agency, said ->> 'agency')
        or (is_worse(p.field_triage, said ->> 'field_triage') and p.field_triage in ('red', 'yellow')
            and p.unit_key is not null and said ? 'unit_key'
            and (unit_number(p.unit_key) is null or not is_same_unit(p.unit_key, said ->> 'unit_key'))) is true
$$;

-- Of several, only an identical tag wins. The door means someone who is already here only by their very tag, or to
-- re-tag them.
create function choose_by_short_tag(i intake, said jsonb, candidates patients[], taken uuid[], retagging boolean)
returns uuid language plpgsql stable as $$
declare
    fitting uuid[];
    identical uuid[];
begin
    select array_agg(id), array_agg(id) filter (where same) into fitting, identical
    from unnest(candidates) p, lateral (select tag_key(said ->> 'tag') = any (tag_keys) as same) as t
    where is_short_tag_neighbour(i, said ->> 'tag', p) and is_untaken(id, taken)
      and not details_disagree(p, said ->> 'sex', said ->> 'age_group')
      and not units_differ(unit_key, coalesce(said ->> 'unit_key', case when not retagging then (i.trip).unit_key end))
      and not may_be_another_vehicle(said, p)
      and not (i.arrival and is_own_way(said ->> 'mode') and unit_key is not null and is_in_an_ambulance(p))
      and case when i.arrival then arrived_at is null or same or retagging else may_be_announced(i, said, p) end;
    return case when cardinality(fitting) = 1 then fitting[1] when cardinality(identical) = 1 then identical[1] end;
end
$$;

-- The entry's details only break a tie between previous tags: the unit, for one, often changes with the tag.
create function choose_named(i intake, e entry, taken uuid[]) returns uuid language plpgsql stable as $$
declare
    previous text := e.said ->> 'previous_tag';
    as_tag jsonb := jsonb_build_object('tag', previous);
begin
    if e.named is not null then
        return case when is_untaken(e.named, taken) then e.named end;
    end if;
    return coalesce(choose_by_full_tag(i, as_tag, e.candidates, taken),
                    choose_by_short_tag(i, as_tag, e.candidates, taken, true),
                    choose_by_short_tag(i, e.said || as_tag, e.candidates, taken, true));
end
$$;

-- Whether a record of the trip stands for someone whom a call at the request's `at` would count.
create function is_of_load(i intake, p patients) returns boolean language sql immutable as $$
    select p.status <> 'merged'
       and (p.status not in ('diverted', 'cancelled') or p.status_at > (i.caller).at or p.left_over)
$$;

create function is_expected(p patients) returns boolean language sql immutable as $$
    select p.status = 'inbound' or p.left_over
$$;

-- The record of `pool` that someone of this description is. With no color, only if all share one.
create function choose_placeholder(pool patients[], of_colour text, of_sex text, of_age_group text) returns patients
language plpgsql stable as $$
begin
    pool := array(select p from unnest(pool) p where not details_disagree(p, of_sex, of_age_group));
    if of_colour is null and (select count(distinct coalesce(load_colour(p), '')) from unnest(pool) p) > 1 then
        return null;
    end if;
    return (select p from unnest(pool) p where coalesce(load_colour(p) = of_colour, true)
            order by load_colour(p) is null, status <> 'inbound', (sex = of_sex) is not true,
                     (age_group = of_age_group) is not true, last_notified_at desc, created_seq
            limit 1);
end
$$;

-- The record of a trip that is theirs, for someone who is known to have come on it; or null if it can't be told. The
-- likeliest has their tag, then their color, then their sex or age group, then no tag. Of several that are as likely,
-- any will do only if nothing is known of them but one color. A color may have changed by one step on the way. Someone
-- with no tag is taken for a tagged record only when nobody else is expected, since that tag may be the next one
-- scanned, and nobody else came without one.
create function choose_on_trip(p patients, load patients[], taken uuid[]) returns patients language plpgsql stable as $$
declare
    colour text := load_colour(p);
    is_last boolean := (select count(*) = 1 from unnest(load)
                        where status = 'inbound' or not_aboard
                           or (arrived_at is not null and untagged and id is distinct from p.id));
    best patients[];
begin
    best := array(
        select o from (
            select o, rank() over (order by not tags_may_be_one(p, o),
                                            case when colour is null or load_colour(o) = colour then 0
                                                 when load_colour(o) is null then 1 else 2 end,
                                            (sex = p.sex) is not true, (age_group = p.age_group) is not true,
                                            not untagged, status <> 'inbound') as rank
            from unnest(load) o
            where is_expected(o) and is_untaken(id, taken) and (groups && p.groups) is not true
              and not details_disagree(o, p.sex, p.age_group)
              and (tags_may_be_one(p, o) or (untagged or (p.untagged and is_last)) and (
                   coalesce(load_colour(o) = colour, true)
                   or (untagged and status = 'inbound' and (load_colour(o), colour) <> ('red', 'green'))))) as ranked
        where rank = 1 order by (o).age is not null, (o).created_seq);
    return case when cardinality(best) = 1 or (select bool_and(is_bare(o)) and count(distinct triage) = 1
                                               from unnest(best) o) then best[1] end;
end
$$;

create function choose_in_load(i intake, said jsonb, load patients[], taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    if i.arrival and i.names_trip then
        return (choose_on_trip(jsonb_populate_record(null::patients, only_members(
            said, '{field_triage,hospital_triage,sex,age_group}') || jsonb_build_object('untagged', not said ? 'tag')),
            load, taken)).id;
    end if;
    return (choose_placeholder(
        array(select p from unnest(load) p
              where is_untaken(id, taken)
                and case when i.arrival then untagged and is_expected(p)
                         else is_placeholder(p) and is_of_load(i, p) and (untagged or not said ? 'tag') end),
        coalesce(said ->> 'field_triage', said ->> 'hospital_triage'), said ->> 'sex', said ->> 'age_group')).id;
end
$$;

create function is_additional(said jsonb) returns boolean language sql immutable as $$
    select (said ->> 'additional')::boolean is true
$$;

create function choose_record(rule match_rule, i intake, e entry, load patients[], taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    return case
        when rule = 'named' and (e.named is not null or e.said ? 'previous_tag') then choose_named(i, e, taken)
        when rule = 'full_tag' and e.candidates <> '{}' then choose_by_full_tag(i, e.said, e.candidates, taken)
        when is_additional(e.said) then null
        when rule = 'short_tag' and e.candidates <> '{}' then choose_by_short_tag(i, e.said, e.candidates, taken, false)
        when rule = 'unit_load' and load <> '{}' then choose_in_load(i, e.said, load, taken) end;
end
$$;

-- Entries with the same full tag are one person, and no others can be.
create function with_twins(entries entry[]) returns entry[] language plpgsql immutable as $$
declare
    twins integer[];
    n integer;
begin
    if cardinality(entries) < 2 then
        return entries;
    end if;
    for twins in select array_agg(ordinality) from unnest(entries) with ordinality
                 where is_full_tag(said ->> 'tag') group by said ->> 'tag' having count(*) > 1
    loop
        foreach n in array twins loop
            entries[n].twins := twins;
        end loop;
    end loop;
    return entries;
end
$$;

create function with_record_of_twin(e entry, entries entry[]) returns entry language plpgsql immutable as $$
declare
    twin integer;
begin
    foreach twin in array coalesce(e.twins, '{}') loop
        if e.record is null and entries[twin].record is not null then
            e.record := entries[twin].record;
            e.rule := 'full_tag';
        end if;
    end loop;
    return e;
end
$$;

create function records_of(entries entry[]) returns uuid[] language plpgsql immutable as $$
declare
    records uuid[] := '{}';
begin
    for n in 1 .. cardinality(entries) loop
        records := records || entries[n].record;
    end loop;
    return array_remove(records, null);
end
$$;

-- Gives each entry that has none its record and rule, if it has one. Each rule runs for all entries before the next.
create function match_entries(i intake, entries entry[], load patients[], rules match_rule[]) returns entry[]
language plpgsql stable as $$
declare
    taken uuid[] := records_of(entries);
    rule match_rule;
    chosen uuid;
begin
    foreach rule in array rules loop
        for n in 1 .. cardinality(entries) loop
            if entries[n].twins is not null then
                entries[n] := with_record_of_twin(entries[n], entries);
            end if;
            continue when entries[n].record is not null;
            chosen := choose_record(rule, i, entries[n], load, taken);
            continue when chosen is null;
            entries[n].record := chosen;
            entries[n].rule := rule;
            taken := taken || chosen;
        end loop;
    end loop;
    return entries;
end
$$;

-- match_entries by the last rule, for a notification. Placeholders that choose_placeholder can't tell apart are taken
-- in its order, so each entry is offered only the next of each kind, however large the load.
create function match_in_load(i intake, entries entry[], load patients[]) returns entry[]
language plpgsql stable as $$
declare
    taken uuid[];
    heads integer[];
    ends integer[];
    offered patients[];
    chosen uuid;
begin
    if i.arrival or cardinality(entries) < 2 or cardinality(load) < 2 then
        return match_entries(i, entries, load, '{unit_load}');
    end if;
    taken := records_of(entries);
    load := array(select p from unnest(load) p where is_placeholder(p) and is_of_load(i, p) and is_untaken(id, taken)
                  order by load_colour(p), sex, age_group, untagged,
                           status <> 'inbound', last_notified_at desc, created_seq);
    select coalesce(array_agg(first), '{}'), array_agg(final) into heads, ends
    from (select min(ordinality) as first, max(ordinality) as final from unnest(load) with ordinality
          group by coalesce(field_triage, hospital_triage), sex, age_group, untagged) as kinds;
    for n in 1 .. cardinality(entries) loop
        if entries[n].twins is not null then
            entries[n] := with_record_of_twin(entries[n], entries);
        end if;
        continue when entries[n].record is not null;
        offered := '{}';
        for kind in 1 .. cardinality(heads) loop
            continue when heads[kind] > ends[kind];
            offered := offered || load[heads[kind]];
        end loop;
        chosen := choose_record('unit_load', i, entries[n], offered, '{}');
        continue when chosen is null;
        entries[n].record := chosen;
        entries[n].rule := 'unit_load';
        for kind in 1 .. cardinality(heads) loop
            heads[kind] := heads[kind] + (heads[kind] <= ends[kind] and load[heads[kind]].id = chosen)::integer;
        end loop;
    end loop;
    return entries;
end
$$;

create function match_by_tags(i intake, entries entry[]) returns entry[] language sql stable as $$
    select match_entries(i, entries, '{}', '{named,full_tag,short_tag}')
$$;

create function has_unmatched(entries entry[]) returns boolean language sql immutable as $$
    select cardinality(records_of(entries)) < cardinality(entries)
$$;

-- The placeholder of p's trip, still on its way, that stands for the person whom p is about.
create function spare_placeholder(p patients, load patients[], taken uuid[]) returns patients language sql stable as $$
    select choose_placeholder(array(
        select spare from unnest(load) spare
        where is_placeholder(spare) and status = 'inbound' and untagged and id <> p.id and is_untaken(id, taken)),
        load_colour(p), p.sex, p.age_group)
$$;

-- A record that boards a trip, or gets its first color, may turn out to be one of that trip's placeholders.
create function may_absorb_placeholder(old patients, p patients) returns boolean language sql immutable as $$
    select p.trip is not null and p.status in ('inbound', 'arrived', 'departed')
       and (p.trip is distinct from old.trip
            or (p.counted_as is null and load_colour(old) is null and load_colour(p) is not null))
$$;

-- A record with no color used up a count by guess. Once its color is known, the placeholder of that color takes over
-- the guessed one, so that the load still adds up to what the unit said.
create function was_guessed_wrong(old patients, p patients) returns boolean language sql immutable as $$
    select old.field_triage is null and (p.field_triage <> p.counted_as and p.counted_as <> 'unknown') is true
$$;
