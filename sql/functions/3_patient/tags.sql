-- Comparing and changing tags, which the daemon has already normalized.

create function is_full_tag(tag text) returns boolean language sql immutable as $$
    select length(tag) > 4
$$;

-- Short tags of digits compare as if padded to four.
create function tag_key(tag text) returns text language sql immutable as $$
    select case when tag ~ '^[0-9]{1,3}$' then lpad(tag, 4, '0') else tag end
$$;

-- A full tag is also indexed by its last four, behind a hyphen, which no tag contains.
create function ending_key(tag text) returns text language sql immutable as $$
    select '-' || right(tag_key(tag), 4)
$$;

-- The long run of digits that a scanner or a typist leaves alone, whatever happens to the rest of a tag.
create function digits_key(tag text) returns text language sql immutable as $$
    select '~' || ltrim(substring(translate(tag, 'OI', '01') from '[0-9]{5,}'), '0')
$$;

create function tag_keys_of(tags text[]) returns text[] language plpgsql immutable as $$
declare
    tag text;
    keys text[] := '{}';
begin
    foreach tag in array tags loop
        keys := keys || case when is_full_tag(tag) then array[tag, ending_key(tag), digits_key(tag)]
                             else array[tag_key(tag)] end;
    end loop;
    return array_remove(keys, null);
end
$$;

-- What a search for this tag looks up: a short one also finds the full tags that end in it.
create function tag_keys_sought(tag text) returns text[] language sql immutable as $$
    select case when is_full_tag(tag) then array[tag] when tag is not null then array[tag_key(tag), ending_key(tag)] end
$$;

-- The keys of the tags that may resemble this one.
create function neighbour_keys(tag text) returns text[] language sql immutable as $$
    select case when is_full_tag(tag) then array[right(tag, 4)] else tag_keys_sought(tag) end
$$;

-- The keys of the records that an entry's tags could mean.
create function candidate_keys(said jsonb) returns text[] language sql immutable as $$
    select array_remove(neighbour_keys(said ->> 'tag') || neighbour_keys(said ->> 'previous_tag')
                        || array[said ->> 'tag', said ->> 'previous_tag'], null)
$$;

-- Whether `short` is the four digits that end `long`.
create function tag_abbreviates(short text, long text) returns boolean language sql immutable as $$
    select coalesce(short ~ '^[0-9]{1,4}$' and is_full_tag(long) and right(long, 4) = tag_key(short), false)
$$;

create function all_tags(p patients) returns text[] language sql immutable as $$
    select array_remove(p.earlier_tags || p.tag, null)
$$;

-- Whether this tag and the record's could be one tag, where one of them is short. Two different full tags
-- never are.
create function tag_resembles(tag text, p patients) returns boolean language sql immutable as $$
    select case when is_full_tag(tag)
                then right(tag, 4) ~ '^[0-9]{4}$' and right(tag, 4) = any (p.tag_keys)
                     and (not is_full_tag(p.tag) or p.tag is not distinct from p.generated_tag)
                else tag_key(tag) = any (p.tag_keys) or (tag ~ '^[0-9]+$' and ending_key(tag) = any (p.tag_keys))
           end
$$;

create function tags_may_be_one(a patients, b patients) returns boolean language sql immutable as $$
    select coalesce(tag_resembles(a.tag, b) or tag_resembles(b.tag, a), false)
$$;

-- The keys of the tags that this one may be a misreading of, or the other way round.
create function bent_keys(tag text) returns text[] language sql immutable as $$
    select case when is_full_tag(tag) then array_remove(array[
        digits_key(tag), case when length(tag) > 7 then left(tag, -1) end,
        substring(tag from '[0-9]([0-9]{4})[^0-9]$')], null) end
$$;

-- Whether two tags may be one that was read with Codabar's start and stop letters, a check character, other leading
-- zeros, without its letter, with O for 0, or through a keyboard that swaps A and Q or Z, Y and W. Two series with
-- the same numbers are not.
create function may_be_bent(tag text, other text) returns boolean language sql immutable as $$
    select tag <> other and (
        tag_key(other) = any (bent_keys(tag)) or tag_key(tag) = any (bent_keys(other))
        or (digits_key(tag) = digits_key(other) and (strpos(mine, theirs) > 0 or strpos(theirs, mine) > 0)))
    from translate(regexp_replace(tag, '[^A-HJ-NP-Z]', '', 'g'), 'QWY', 'AZZ') as mine,
         translate(regexp_replace(other, '[^A-HJ-NP-Z]', '', 'g'), 'QWY', 'AZZ') as theirs
$$;

-- Whether one character is wrong, or two have changed places. With a short tag, only the last four are compared.
create function may_be_mistyped(tag text, other text) returns boolean language sql immutable as $$
    select length(a) = length(b) and (
        select count(*) = 1
          or (count(*) = 2 and max(n) = min(n) + 1 and substr(a, min(n), 2) = reverse(substr(b, min(n), 2)))
        from generate_series(1, length(a)) as n where substr(a, n, 1) <> substr(b, n, 1))
    from (select case when is_full_tag(tag) and is_full_tag(other) then 64 else 4 end as compared) as t,
         right(tag_key(tag), compared) as a, right(tag_key(other), compared) as b
$$;

create function with_earlier_tag(p patients, tag text) returns patients language plpgsql immutable as $$
begin
    if tag is not null and not exists (select from unnest(all_tags(p)) as known
                                       where tag_key(known) = tag_key(tag) or tag_abbreviates(tag, known)) then
        p.earlier_tags := p.earlier_tags || tag;
    end if;
    return p;
end
$$;

-- The old tag still finds them. Four digits that the new tag completes are the same tag, not an earlier one.
create function retagged(p patients, tag text) returns patients language plpgsql immutable as $$
declare
    old text := p.tag;
begin
    p.tag := tag;
    if old is null then
        return p;
    end if;
    p.earlier_tags := array(select known from unnest(p.earlier_tags) as known where tag_key(known) <> tag_key(tag));
    return with_earlier_tag(p, old);
end
$$;

-- The latest of their earlier tags takes the place of a present one that goes.
create function without_tag(p patients, tag text) returns patients language plpgsql immutable as $$
declare
    kept text[] := array(select known from unnest(all_tags(p)) as known where tag_key(known) <> tag_key(tag));
begin
    if tag_key(p.tag) = tag_key(tag) then
        p.tag := kept[cardinality(kept)];
    end if;
    p.earlier_tags := array_remove(kept, p.tag);
    return p;
end
$$;
