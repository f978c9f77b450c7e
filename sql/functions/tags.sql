-- Comparing tags, which the daemon has already normalised, and making them up.

create function is_full(tag text) returns boolean language sql immutable as $$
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

create function keys_of(tags text[]) returns text[] language plpgsql immutable as $$
declare
    tag text;
    keys text[] := '{}';
begin
    foreach tag in array tags loop
        keys := keys || case when is_full(tag) then array[tag, ending_key(tag)] else array[tag_key(tag)] end;
    end loop;
    return keys;
end
$$;

-- What a search for this tag looks up: a short one also finds the full tags that end in it.
create function keys_sought(tag text) returns text[] language sql immutable as $$
    select case when is_full(tag) then array[tag] when tag is not null then array[tag_key(tag), ending_key(tag)] end
$$;

-- The keys of the tags that may resemble this one.
create function neighbour_keys(tag text) returns text[] language sql immutable as $$
    select case when is_full(tag) then array[right(tag, 4)] else keys_sought(tag) end
$$;

-- Whether `short` is the four digits that end `long`.
create function abbreviates(short text, long text) returns boolean language sql immutable as $$
    select coalesce(short ~ '^[0-9]{1,4}$' and is_full(long) and right(long, 4) = tag_key(short), false)
$$;

create function all_tags(p patients) returns text[] language sql immutable as $$
    select array_remove(p.earlier_tags || p.tag, null)
$$;

-- Whether this tag and the record's could be one tag, where one of them is short. Two different full tags
-- never are.
create function resembles(tag text, p patients) returns boolean language sql immutable as $$
    select case when is_full(tag)
                then right(tag, 4) ~ '^[0-9]{4}$' and right(tag, 4) = any (p.tag_keys)
                     and (not is_full(p.tag) or p.tag is not distinct from p.generated_tag)
                else tag_key(tag) = any (p.tag_keys) or (tag ~ '^[0-9]+$' and ending_key(tag) = any (p.tag_keys))
           end
$$;

-- The unmerged records with any of these keys. It is opaque to the planner, so the tag index is always used.
create function patients_keyed(keys text[]) returns setof patients language plpgsql stable rows 3 as $$
begin
    return query select * from patients where tag_keys && keys and status <> 'merged';
end
$$;

create function with_earlier_tag(p patients, tag text) returns patients language plpgsql immutable as $$
begin
    if tag is not null and not exists (select from unnest(all_tags(p)) as known
                                       where tag_key(known) = tag_key(tag) or abbreviates(tag, known)) then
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

-- Nobody who has arrived is left without a tag.
create function with_some_tag(i intake, p patients) returns patients language plpgsql as $$
begin
    if p.tag is not null or p.arrived_at is null then
        return p;
    end if;
    p.generated_tag := generate_tag(i);
    p.stamps := p.stamps - 'tag';
    return with_tag(i.caller, p, p.generated_tag, false);
end
$$;

-- A word and a number that no current patient has. The words come in turn, and no two in a row begin alike.
create function generate_tag(i intake) returns text language plpgsql as $$
declare
    words constant text[] := '{MAPLE,OTTER,BANJO,TULIP,CANYON,ZEBRA,HARBOR,PIANO,WALNUT,EAGLE,LEMON,SADDLE,IGLOO,
        ROBIN,GARDEN,KAYAK,FALCON,DENIM,VIOLIN,NUTMEG,ACORN,JIGSAW,UMBRELLA,COMET,PEPPER,BEAVER,TIMBER,MANGO,
        SALMON,HAMMOCK,LANTERN,ORBIT,WAFFLE,CACTUS,RIVER,DOLPHIN,FOREST,GINGER,PUFFIN,ANCHOR,TRUMPET,BAMBOO,
        MEADOW,KOALA,SUMMIT,YOGURT,CEDAR,LOBSTER,PEBBLE,WINDOW,HERON,BISCUIT,TIGER,MARBLE,QUARTZ,SPARROW,
        COCONUT,FEATHER,ISLAND,RADISH,GLACIER,PUMPKIN,ALMOND,DAISY}';
    turn bigint := nextval('generated_tags');
    candidate text;
begin
    for attempt in 0 .. 1000000 loop
        -- 2 to 9 first: 0 and 1 read as letters.
        candidate := words[turn % cardinality(words) + 1]
                     || case when attempt < 8 then 2 + (5 + turn * 3 + turn / cardinality(words) + attempt) % 8
                             else attempt + 14 end;
        exit when not exists (select from patients_keyed(array[candidate]) where incident = any (i.reach));
    end loop;
    return candidate;
end
$$;
