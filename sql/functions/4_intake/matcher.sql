-- One person, one record: which of some candidates an entry speaks of. Intake gives it patients, and the transport log
-- its rows in the shape of patients. Nothing here reads a table or the clock, which `make lint` checks.
--
-- `load` holds at least those of the unit's records that an entry could take. `taken` are the records of the
-- request's other entries.

create function choose_by_full_tag(i intake, of_tag text, candidates patients[], taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    return (select id from unnest(candidates) p where holds_full_tag(i, of_tag, p) and is_untaken(id, taken)
            order by tag = of_tag desc, incident is not distinct from i.incident desc, created_seq desc limit 1);
end
$$;

-- A notification is about someone on the way. Its short tag means someone who was already here only if they had just
-- come, and their unit or their color says so too.
create function may_be_announced(i intake, said jsonb, p patients) returns boolean language sql stable as $$
    select p.arrived_at is null or p.arrived_at >= case
        when p.unit_key = said ->> 'unit_key' then (i.caller).at - window_call_typed_late()
        when coalesce(load_colour(p) = said ->> 'field_triage', true) then (i.caller).at - window_unit_at_door()
        else (i.caller).at end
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
      and coalesce(unit_key = said ->> 'unit_key', true)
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
    return coalesce(choose_by_full_tag(i, previous, e.candidates, taken),
                    choose_by_short_tag(i, as_tag, e.candidates, taken, true),
                    choose_by_short_tag(i, e.said || as_tag, e.candidates, taken, true));
end
$$;

-- Whether at the request's `at` they were on their way, and not overdue. A report that lands late also finds those
-- first heard of after it, unless that was so much later that they belong to another trip.
create function is_aboard(i intake, p patients, trip_eta timestamptz) returns boolean language sql stable as $$
    select coalesce(p.arrived_at, 'infinity') > (i.caller).at
       and p.status <> 'merged' and (p.status not in ('diverted', 'cancelled') or p.status_at > (i.caller).at)
       and coalesce(greatest(due_at(p), p.last_notified_at) >= (i.caller).at, true)
       and coalesce(p.notified_at <= case when trip_eta is null then (i.caller).at + window_no_eta()
                                          else greatest(trip_eta, (i.caller).at) + window_past_eta() end,
                    p.arrived_at <= (i.caller).at + window_longest_ride())
$$;

create function is_expected_untagged(p patients, door_time timestamptz) returns boolean language sql stable as $$
    select p.untagged and p.status = 'inbound' and p.last_notified_at >= door_time - window_longest_ride()
       and p.notified_at <= door_time + window_clock_ahead()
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

create function choose_in_load(i intake, said jsonb, load patients[], taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    return (choose_placeholder(
        array(select p from unnest(load) p
              where is_untaken(id, taken)
                and case when i.arrival then is_expected_untagged(p, (i.caller).at)
                         else is_placeholder(p) and is_aboard(i, p, (said ->> 'eta')::timestamptz)
                              and (untagged or not said ? 'tag') end),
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
        when rule = 'full_tag' and e.candidates <> '{}'
            then choose_by_full_tag(i, e.said ->> 'tag', e.candidates, taken)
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
begin
    return array(select record from unnest(entries) where record is not null);
end
$$;

-- Gives each entry that has none its record and rule, if it has one. Each rule runs for all entries before the next.
create function match_entries(i intake, entries entry[], load patients[],
                              rules match_rule[] default '{named,full_tag,short_tag,unit_load}')
returns entry[] language plpgsql stable as $$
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

-- Those who are known are written first, since a color that one of them gets may free a placeholder for another
-- entry. This says whether there are both kinds, so that the rest are worth matching with the load again.
create function is_partly_matched(entries entry[]) returns boolean language sql immutable as $$
    select cardinality(entries) > 1 and cardinality(records_of(entries)) between 1 and cardinality(entries) - 1
$$;

-- The placeholder, still on its way, that stands for the person whom p is about.
create function spare_placeholder(i intake, p patients, load patients[], taken uuid[]) returns patients
language sql stable as $$
    select choose_placeholder(array(
        select spare from unnest(load) spare
        where is_placeholder(spare) and status = 'inbound' and untagged and id <> p.id and is_untaken(id, taken)
          and (is_aboard(i, spare, p.eta) or is_expected_untagged(spare, p.arrived_at))),
        load_colour(p), p.sex, p.age_group)
$$;

-- A record that gains a unit, or its first color, may turn out to be one of that unit's placeholders.
create function may_absorb_placeholder(old patients, p patients) returns boolean language sql immutable as $$
    select p.unit_key is not null and p.status in ('inbound', 'arrived', 'departed')
       and (p.unit_key is distinct from old.unit_key
            or (p.counted_as is null and load_colour(old) is null and load_colour(p) is not null))
$$;

-- A record with no color used up a count by guess. Once its color is known, the placeholder of that color takes over
-- the guessed one, so that the load still adds up to what the unit said.
create function was_guessed_wrong(old patients, p patients) returns boolean language sql immutable as $$
    select old.field_triage is null and (p.field_triage <> p.counted_as and p.counted_as <> 'unknown') is true
$$;
