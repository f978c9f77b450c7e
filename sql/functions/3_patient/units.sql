-- Comparing the names of units. Each takes keys, which the daemon has stripped of letter case and spaces. The key as
-- it is decides whose patient someone is; only matching and reports look through its spelling.

-- "medicthirtyone" is "medic31".
create function with_number_in_digits(key text) returns text language plpgsql immutable as $$
declare
    small constant text[] := '{one,two,three,four,five,six,seven,eight,nine,ten,eleven,twelve,thirteen,fourteen,fifteen,
                               sixteen,seventeen,eighteen,nineteen}';
    tens constant text[] := '{twenty,thirty,forty,fifty,sixty,seventy,eighty,ninety}';
    parts text[] := regexp_match(key,
                                 format('^(.*?)(%s)?(%s)?$', array_to_string(tens, '|'), array_to_string(small, '|')));
begin
    if coalesce(parts[2], parts[3]) is null then
        return key;
    end if;
    return parts[1] || coalesce(10 + 10 * array_position(tens, parts[2]), 0) + coalesce(array_position(small, parts[3]),
                                                                                        0);
end
$$;

-- "Medic #07-A" has the name "medic", the number "7" and the suffix "a". With no number, all of it is the name.
create function unit_parts(key text, out name text, out number text, out suffix text) language plpgsql immutable as $$
declare
    plain text := plain_key(key);
    parts text[] := regexp_match(case when plain ~ '[0-9]' then plain else with_number_in_digits(plain) end,
                                 '^([^0-9]*)0*([0-9]+)(.*)$');
begin
    name := regexp_replace(coalesce(parts[1], plain), '(?<=...)(no|num|number|unit)$', '');
    number := coalesce(parts[2], '');
    suffix := coalesce(parts[3], '');
    if name = '' and length(suffix) > 2 then
        name := suffix;
        suffix := '';
    end if;
end
$$;

-- Words that name a kind of vehicle, or whoever drives, and no one ambulance.
create function names_no_vehicle(plain text) returns boolean language sql immutable as $$
    select plain ~ '^pov|private|personal' or plain ~ (
        '^((by|via|on|in|own|owned|priv|pvt|pv|car|auto|automobile|vehicle|veh|truck|pickup|van|minivan|suv|taxi|cab|'
        'uber|lyft|rideshare|transport|transported|walk|walking|walked|foot|self|presented|ambulatory|family|friend|'
        'neighbor|parent|mother|father|mom|dad|wife|husband|spouse|relative|coworker|bystander|civilian|good|'
        'samaritan|police|pd|sheriff|deputy|officer|trooper|chp|patrol|squad|law|enforcement|ambulance|amb|medic|ems|'
        'als|bls|unit|ground|air|helicopter|helo|fire|rescue|mutual|aid|unknown|unk|known|unspecified|na|no|none|null|'
        'nil|not|given|tbd|other|x|0)s?)*$')
$$;

-- What all spellings of a unit share. Null for none, and for words that name no one vehicle, such as "POV".
create function unit_number(key text) returns text language plpgsql immutable as $$
declare
    unit record;
begin
    -- Most keys need no more than this.
    if key ~ '^[a-z]+[1-9][0-9]*$' then
        return ltrim(key, 'abcdefghijklmnopqrstuvwxyz');
    end if;
    unit := unit_parts(key);
    return case when unit.number <> '' and (unit.name, unit.number) <> ('', '0') then unit.number
                when not names_no_vehicle(plain_key(key)) then unit.name end;
end
$$;

-- Whether one name is a plain abbreviation of the other: an initial, or "med" or "mdc" of a usual word such as "medic".
-- "ME 7" is as likely a medic engine, and "Med 7" is not "Medevac 7".
create function name_abbreviates(short text, long text) returns boolean language sql immutable as $$
    select (length(short) = 1 and length(long) > 2 and starts_with(long, short))
        or (length(short) > 2
            and long in ('medic', 'medical', 'paramedic', 'ambulance', 'rescue', 'engine', 'squad', 'truck', 'ladder',
                         'battalion', 'helicopter', 'transport')
            and (starts_with(long, short) or short = left(long, 1) || translate(substr(long, 2), 'aeiou', '')))
$$;

create function is_same_unit(a text, b text) returns boolean language plpgsql immutable as $$
declare
    one record;
    other record;
begin
    if a = b or a is null or b is null then
        return (a = b) is true;
    end if;
    one := unit_parts(a);
    other := unit_parts(b);
    return one.number = other.number and one.suffix = other.suffix
       and (one.name = other.name or (one.number <> '' and (name_abbreviates(one.name, other.name)
                                                            or name_abbreviates(other.name, one.name))));
end
$$;

create function has_same_name(a text, b text) returns boolean language sql immutable as $$
    select a = b or (unit_parts(a)).name = (unit_parts(b)).name
$$;

-- Whether the letters of `short` all come in `long`, in order: so "" and "amrmedic" may both mean "medic".
create function has_letters_of(long text, short text) returns boolean language sql immutable as $$
    select long like '%' || regexp_replace(short, '(.)', '\1%', 'g')
$$;

-- True only if both are known, and can't be one unit. "31" and "Unit 31" may be "Medic 31", and "POV" may be "car".
create function units_differ(a text, b text) returns boolean language plpgsql immutable as $$
declare
    one record;
    other record;
begin
    if a = b or a is null or b is null then
        return false;
    elsif unit_number(a) is distinct from unit_number(b) then
        return true;
    end if;
    one := unit_parts(a);
    other := unit_parts(b);
    return one.number <> '' and not (
        (one.suffix = other.suffix or '' in (one.suffix, other.suffix))
        and (has_letters_of(one.name, other.name) or has_letters_of(other.name, one.name)
             or 'unit' in (one.name, other.name)));
end
$$;

create function agencies_differ(a text, b text) returns boolean language sql immutable as $$
    select coalesce(plain_key(lower(replace(a, ' ', ''))) <> plain_key(lower(replace(b, ' ', ''))), false)
$$;

-- By each of these keys, the fullest spelling among them of the same unit. An abbreviation that fits two stays itself.
create function fullest_units(keys text[]) returns jsonb language sql immutable as $$
    with known as materialized (
        select key, unit_number(key) as number, length((unit_parts(key)).name) as letters
        from (select distinct unnest(keys) as key) as t where key is not null),
    fitting as (
        select a.key, array_agg(b.key order by b.letters desc, b.key) as spellings
        from known a join known b on coalesce(a.number, '') = coalesce(b.number, '') and is_same_unit(a.key, b.key)
        group by a.key)
    select coalesce(jsonb_object_agg(key, case when (select bool_and(is_same_unit(spellings[1], spelling))
                                                     from unnest(spellings) as spelling) then spellings[1]
                                                          else key end), '{}')
    from fitting
$$;
