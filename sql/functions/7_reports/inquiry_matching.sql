-- Whom a family may be asking for. Staff check every match, so these rules lean towards showing one too many.

-- Names

-- Müller, Mueller and Muller are one word here, and so are Yulia and Iuliia. Initials are left out.
create function name_words(name text) returns text[] language plpgsql immutable strict as $$
begin
    name := regexp_replace(replace(passport_spelling(left(name, 200)), 'y', 'i'), '([aou])e|([ai])\2', '\1\2', 'g');
    return array(select word from string_to_table(name, ' ') as word where octet_length(word) > 1);
end
$$;

-- One letter changed, added or left out, or two swapped.
create function is_one_slip_from(a text, b text) returns boolean language plpgsql immutable as $$
begin
    while a <> '' and left(a, 1) = left(b, 1) loop
        a := substr(a, 2);
        b := substr(b, 2);
    end loop;
    return substr(a, 2) in (b, substr(b, 2)) or a = substr(b, 2) or reverse(left(a, 2)) || substr(a, 3) = b;
end
$$;

-- Its first letter and its consonants, as they are heard: Stephen and Steven are both "stfn".
create function sound_of(word text) returns text language plpgsql immutable as $$
begin
    word := regexp_replace(replace(replace(word, 'ph', 'f'), 'x', 'ks'), 'c(?=[ei])', 's', 'g');
    word := regexp_replace(translate(word, 'cqzv', 'kksf'), '(.)\1+', '\1', 'g');
    return translate(left(word, 1), 'eiou', 'aaaa') || translate(substr(word, 2), 'aeiouhw', '');
end
$$;

-- Trigrams need a locale that knows the script, so words in other scripts than Latin go without them.
create function are_alike(a text, b text) returns boolean language plpgsql immutable as $$
declare
    likeness real;
begin
    if octet_length(a) > length(a) then
        return strpos(a, b) > 0 or strpos(b, a) > 0 or (length(a) > 2 and is_one_slip_from(a, b));
    elsif least(length(a), length(b)) < 3 then
        return length(a || b) > 4 and (a || 'h' = b or b || 'h' = a);
    end if;
    likeness := similarity(a, b);
    if likeness = 0 or likeness >= 0.45 then
        return likeness > 0;
    end if;
    return starts_with(a, b) or starts_with(b, a) or (length(a || b) > 6 and is_one_slip_from(a, b))
        or (likeness > 0.15 and sound_of(a) = sound_of(b) and length(sound_of(a)) > 1
            and (likeness >= 0.25 or length(sound_of(a)) > 2));
end
$$;

-- "De La Cruz" is within "Delacruz".
create function are_all_within(words text[], others text[]) returns boolean language plpgsql immutable as $$
declare
    whole text := array_to_string(others, '');
    word text;
begin
    foreach word in array words loop
        if strpos(whole, word) = 0 then
            return false;
        end if;
    end loop;
    return exists (select from unnest(words) as one where length(one) > 2);
end
$$;

-- From 0 to 1. From 0.5 on it is a match, and below that only a part of the name fits.
create function name_fit(wanted text[], known text[]) returns real language plpgsql immutable as $$
declare
    unused text[] := known;
    word text;
    place integer;
    same integer := 0;
    alike integer := 0;
begin
    if cardinality(wanted) * cardinality(known) = 0 then
        return 0;
    end if;
    foreach word in array wanted loop
        place := array_position(unused, word);
        same := same + (place is not null)::integer;
        for n in 1 .. cardinality(unused) loop
            exit when place is not null;
            place := case when unused[n] <> all (wanted) and are_alike(word, unused[n]) then n end;
        end loop;
        if place is not null then
            alike := alike + 1;
            unused := unused[:place - 1] || unused[place + 1:];
        end if;
    end loop;
    return case when alike = cardinality(wanted) then 0.8 + 0.2 * same / alike
                when are_all_within(wanted, known) then 0.8
                when cardinality(known) > 1 and (unused = '{}' or are_all_within(known, wanted)) then 0.7
                when cardinality(wanted) <> cardinality(known)
                     and similarity(array_to_string(wanted, ''), array_to_string(known, '')) >= 0.6 then 0.6
                when alike > 1 or unused = '{}' then 0.5 -- a second surname, or the crew heard only one name
                else 0.2 * alike end;
end
$$;

-- Hospitals register someone whose name is not known under such an alias.
create function is_unidentified(p patients) returns boolean language sql immutable as $$
    select p.name is null or p.name ~* '\m(doe|unk|unknown|unidentified|trauma|disaster)\M'
$$;

-- Descriptions

-- The words that say something, without their endings: "tattooed" is "tattoo".
create function features_of(description text) returns text[] language plpgsql immutable strict as $$
begin
    return array(
        select distinct regexp_replace(replace(word, 'grey', 'gray'), '(?<=...)(ing|ed|es|s|e)$', '')
        from string_to_table(passport_spelling(left(description, 1000)), ' ') as word
        where octet_length(word) > 2 and word <> all (
            '{and,the,with,has,had,was,his,her,she,their,about,very,wearing,wears,wore,some,maybe,probably}'));
end
$$;

-- From 0 to 1, and 0 unless half of the wanted features are there, or half of the known ones, or any four.
create function description_fit(wanted text[], description text) returns real language plpgsql immutable strict as $$
declare
    known text := passport_spelling(left(description, 1000));
    feature text;
    hits integer := 0;
begin
    known := ' ' || replace(known, 'grey', 'gray');
    foreach feature in array wanted loop
        if strpos(known, case when length(feature) = 3 and feature !~ '[^ -~]' then ' ' else '' end || feature) > 0
           or (length(feature) > 4 and strict_word_similarity(feature, known) >= 0.5) then
            hits := hits + 1;
        end if;
    end loop;
    if hits > 0 and (2 * hits >= cardinality(wanted) or hits >= 4
                      or (hits > 1 and 2 * hits >= cardinality(features_of(description)))) then
        return hits::real / cardinality(wanted);
    end if;
    return 0;
end
$$;

-- A merge keeps only the survivor's description, but the other is as true.
create function all_descriptions(p patients) returns text language plpgsql stable as $$
begin
    if not p.stamps ? 'merged' then
        return p.description;
    end if;
    return concat_ws(' ', p.description, (select string_agg(description, ' ') from patients
                                          where id = any (patient_lineage(array[p.id])) and id <> p.id));
end
$$;

-- Patients

-- `said` has a name, a description, `ages` as a range, and a sex, or some of them.
create function sought_from(said jsonb, asked_at timestamptz) returns sought language sql stable as $$
    select coalesce((said ->> 'drill')::boolean, false), asked_at - window_inquiry(),
           coalesce(name_words(said ->> 'name'), '{}'), coalesce(features_of(said ->> 'description'), '{}'),
           (said ->> 'ages')::numrange, said ->> 'sex', pediatric_under()
$$;

create function refuse_vague_inquiry(said jsonb) returns void language plpgsql as $$
begin
    if said ->> 'ages' is null and coalesce(greatest(octet_length(passport_key(said ->> 'name')),
                                                     octet_length(passport_key(said ->> 'description'))), 0) < 3 then
        perform refuse('invalid', 'must have at least 3 letters, unless there is a description or an age', '/name');
    end if;
end
$$;

-- Null if it is not them. Another age or sex may be a wrong guess, so it only makes a match by name `similar`.
create function fit_of(s sought, p patients) returns inquiry_fit language plpgsql stable as $$
declare
    years numeric := p.age_years;
    ages numrange;
    differs boolean;
    name text;
    by_name real := 0;
    by_description real := 0;
    standing text;
begin
    if s.ages is not null and p.birth_date is not null then
        years := coalesce(years_since_birth(p.birth_date, now()), years);
    end if;
    ages := case when s.ages is not null then age_bounds(years, p.age_group, s.adult_from) end;
    differs := coalesce(p.sex <> s.sex, false) or ages_differ(ages, s.ages);
    if s.name_words <> '{}' then
        foreach name in array all_names(p) loop
            by_name := greatest(by_name, name_fit(s.name_words, name_words(name)));
        end loop;
    end if;
    if s.features <> '{}' and not differs then
        by_description := coalesce(description_fit(s.features, all_descriptions(p)), 0);
    end if;
    standing := case when differs then case when by_name >= 0.5 then 'similar' end
                     when by_name >= 0.5 or by_description > 0 then 'match'
                     when ages is not null and s.name_words = '{}' and s.features = '{}' then 'match'
                     when ages is not null and is_unidentified(p) then 'unidentified'
                     when by_name > 0 then 'similar' end;
    if standing is null then
        return null;
    end if;
    return (standing, 2 * by_name + by_description + (ages && s.ages is true)::integer * 0.1, array_remove(array[
        case when by_name >= 0.5 then 'name' when by_name > 0 then 'part_of_name' end,
        case when by_description > 0 then 'description' end,
        case when ages is not null and not ages_differ(ages, s.ages) then 'age' end,
        case when p.sex = s.sex then 'sex' end], null))::inquiry_fit;
end
$$;

-- Marked "do not disclose", or what may be a second record of someone who is: it would give them away as well.
create function is_withheld(p patients) returns boolean language plpgsql stable as $$
begin
    return p.do_not_disclose is true or exists (
        select from patients m
        where m.do_not_disclose and m.status <> 'merged' and m.drill = p.drill
          and m.first_at > p.first_at - window_inquiry()
          and (m.mrn_key = p.mrn_key or (m.name_key = p.name_key and m.birth_date = p.birth_date)
               or ((m.name_key <> p.name_key) is not true
                   and duplicates_document(p) -> 'possible_duplicates' ? m.id::text)));
end
$$;

-- The one way in which any inquiry reaches the patients. The likeliest come first.
create function patients_sought(s sought) returns table (patient uuid, fit inquiry_fit) language plpgsql stable as $$
declare
    routine uuid[] := array(select id from incidents where name_key = 'routine');
begin
    return query
    with fitted as materialized (
        select p, fit_of(s, p) as f from patients p
        where p.first_at > s.since and p.drill = s.drill and p.incident <> all (routine)
          and (p.status in ('inbound', 'arrived', 'departed') or p.not_aboard))
    select (p).id, f from fitted where case when (f).standing is not null then not is_withheld(p) end
    order by (f).score desc, (p).created_seq desc;
end
$$;
