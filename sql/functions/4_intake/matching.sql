-- One person, one record: which existing record an entry speaks of. docs/patients.md gives the rules.
-- `taken` holds the records that other entries of the request have matched, and null for the rest.

-- Rule 2.
create function match_full_tag(i intake, of_tag text, taken uuid[]) returns uuid language plpgsql stable as $$
begin
    return (select id from full_tag_holders(i, of_tag) p where is_untaken(id, taken)
            order by p.tag = of_tag desc, incident is not distinct from i.incident desc, created_seq desc limit 1);
end
$$;

-- A notification is about someone on the way. Its short tag means someone who was already here only if they had just
-- come, and their unit or their color says so too.
create function may_be_announced(i intake, entry jsonb, p patients) returns boolean language sql stable as $$
    select p.arrived_at is null or p.arrived_at >= (i.caller).at - case
        when p.unit_key = entry ->> 'unit_key' then window_call_typed_late()
        when coalesce(load_colour(p) = entry ->> 'field_triage', true) then window_unit_at_door()
        else interval '0' end
$$;

-- Rule 3. Of several, only an identical tag wins.
create function match_short_tag(i intake, entry jsonb, taken uuid[], retagging boolean default false) returns uuid
language plpgsql stable as $$
declare
    candidates uuid[];
    identical uuid[];
begin
    select array_agg(id), array_agg(id) filter (where same) into candidates, identical
    from short_tag_neighbours(i, entry ->> 'tag') p,
    lateral (select tag_key(entry ->> 'tag') = any (tag_keys) as same) as t
    where is_untaken(id, taken) and not details_disagree(p, entry ->> 'sex', entry ->> 'age_group')
      and coalesce(unit_key = entry ->> 'unit_key', true)
      and case when i.arrival then arrived_at is null or same or retagging else may_be_announced(i, entry, p) end;
    return case when cardinality(candidates) = 1 then candidates[1]
                when cardinality(identical) = 1 then identical[1] end;
end
$$;

-- Rule 1.
create function match_named(i intake, entry jsonb, taken uuid[]) returns uuid language plpgsql stable as $$
declare
    previous text := entry ->> 'previous_tag';
    named uuid := (surviving_patient(as_id(entry ->> 'patient'))).id;
begin
    if named is not null or previous is null then
        return case when is_untaken(named, taken) then named end;
    end if;
    -- What rule 3 passes over here only breaks a tie: the unit, for one, often changes with the tag.
    return coalesce(match_full_tag(i, previous, taken),
                    match_short_tag(i, jsonb_build_object('tag', previous), taken, true),
                    match_short_tag(i, entry || jsonb_build_object('tag', previous), taken, true));
end
$$;

create function match_by_rule(rule integer, i intake, entry jsonb, taken uuid[]) returns uuid
language plpgsql stable as $$
begin
    if rule = 1 and entry ?| '{patient,previous_tag}' then
        return match_named(i, entry, taken);
    elsif rule = 2 and is_full_tag(entry ->> 'tag') then
        return match_full_tag(i, entry ->> 'tag', taken);
    elsif (entry ->> 'additional')::boolean then
        return null;
    elsif rule = 3 and entry ? 'tag' then
        return match_short_tag(i, entry, taken);
    elsif rule = 4 and entry ? 'unit_key' then
        return match_in_load(i, entry, taken);
    end if;
    return null;
end
$$;

-- Entries with the same full tag are one person: `record` goes to all of them that have none yet.
create function shared_by_tag(records uuid[], tags text[], n integer, record uuid) returns uuid[]
language plpgsql immutable as $$
declare
    twin integer;
begin
    records[n] := record;
    if is_full_tag(tags[n]) then
        foreach twin in array array_positions(tags, tags[n]) loop
            records[twin] := coalesce(records[twin], record);
        end loop;
    end if;
    return records;
end
$$;

create function tags_of(entries jsonb[]) returns text[] language plpgsql immutable as $$
begin
    return array(select entry ->> 'tag' from unnest(entries) as entry);
end
$$;

-- For each entry its record and the rule that found it, or nulls. Each rule runs for all entries before the next.
create function match_entries(i intake, entries jsonb[], out records uuid[], out rules integer[])
language plpgsql stable as $$
declare
    tags text[] := tags_of(entries);
    record uuid;
begin
    records := array_fill(null::uuid, array[cardinality(entries)]);
    rules := array_fill(null::integer, array[cardinality(entries)]);
    for rule in 1 .. 4 loop
        for n in 1 .. cardinality(entries) loop
            continue when records[n] is not null;
            record := match_by_rule(rule, i, entries[n], records);
            continue when record is null;
            records := shared_by_tag(records, tags, n, record);
            rules[n] := rule;
        end loop;
    end loop;
end
$$;
