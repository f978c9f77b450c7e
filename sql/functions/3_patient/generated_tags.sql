-- Tags for those who come without one.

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

-- The first letter of the hospital's id, and two more that follow from all of it. So a patient who is transferred is
-- not taken for one of ours.
create function hospital_letters() returns text language plpgsql stable as $$
declare
    letters constant text := 'ABCDEFGHJKLMNPQRSTUVWXYZ';
    id text := coalesce((select hospital ->> 'id' from site), '');
    digest bytea := sha256(convert_to(id, 'UTF8'));
begin
    return coalesce(substring(upper(id) from '[A-Z]'), 'X')
           || substr(letters, get_byte(digest, 0) % 24 + 1, 1) || substr(letters, get_byte(digest, 1) % 24 + 1, 1);
end
$$;

-- A word, a number and the hospital's letters, which no current patient has.
-- The words come in turn, and no two in a row begin alike.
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
                             else attempt + 14 end || hospital_letters();
        exit when not exists (select from patients_keyed(array[candidate]) where incident = any (i.reach));
    end loop;
    return candidate;
end
$$;
