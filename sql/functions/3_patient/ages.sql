-- Ages and birth dates. A birth date is identity, so it gives the age group, which everyone sees, and never the years.

-- Whole years. Null for a birth date that can't be true on that day.
create function years_since_birth(born date, at timestamptz) returns integer language sql stable as $$
    select years from (select extract(year from age(local_time(at)::date, born))::integer) as t (years)
    where born <= local_time(at)::date and years <= 125
$$;

create function pediatric_under() returns integer language sql stable as $$
    select pediatric_under from site
$$;

create function age_group_at_birth_date(born date, at timestamptz) returns text language plpgsql stable as $$
begin
    return case years_since_birth(born, at) < pediatric_under() when true then 'pediatric' when false then 'adult' end;
end
$$;

-- A stated age stands. An erasure takes the birth date and leaves the group, which then stays too.
create function derived_age_group(old patients, p patients) returns text language sql stable as $$
    select case when (p.age is not null and p.age_group is not null) or coalesce(p.birth_date, old.birth_date) is null
                then p.age_group else age_group_at_birth_date(p.birth_date, p.first_at) end
$$;

-- What an entry says, with the age group of its birth date, for matching.
create function with_age_group(c caller, said jsonb) returns jsonb language sql stable as $$
    select case when said ->> 'birth_date' is null or said ? 'age' then said else said || jsonb_strip_nulls(
        jsonb_build_object('age_group', age_group_at_birth_date((said ->> 'birth_date')::date, c.at))) end
$$;

-- Null if nothing is known.
create function age_bounds(years numeric, age_group text, adult_from integer) returns numrange
language sql immutable as $$
    select case when years is not null then numrange(years, years, '[]')
                when age_group = 'pediatric' then numrange(0, adult_from)
                when age_group = 'adult' then numrange(adult_from, 126) end
$$;

-- By more than a guess is off: two years, and a quarter of the age.
create function ages_differ(a numrange, b numrange) returns boolean language sql immutable as $$
    select coalesce(greatest(lower(a) - upper(b), lower(b) - upper(a)) > 2 + greatest(lower(a), lower(b)) / 4, false)
$$;

-- `p` is the record once `said` is written. A paper log's warnings stand alone, and `pointer` is then its row.
create function warn_of_age(p patients, said jsonb, pointer text, from_paper boolean default false) returns void
language plpgsql as $$
declare
    years integer;
    member text := case when said ->> 'birth_date' is null then 'age' else 'birth_date' end;
    subject text := case when from_paper then format('row %s: the %s ', substr(pointer, 2), replace(member, '_', ' '))
                         else '' end;
begin
    if p.birth_date is null or said ->> member is null then
        return;
    end if;
    years := years_since_birth(p.birth_date, p.first_at);
    if years is null and member = 'birth_date' then
        perform warn('impossible_time', pointer || '/birth_date', subject
                     || 'is after this patient came, or over 125 years before; check the year');
    elsif p.age_group <> age_group_at_birth_date(p.birth_date, p.first_at)
          or ages_differ(age_bounds(p.age_years, null, null), age_bounds(years, null, null)) then
        perform warn('values_disagree', pointer || '/' || member, subject || format(
            'does not fit the %s; check both. The age is used until one is corrected',
            case member when 'age' then 'birth date' else 'age' end));
    end if;
end
$$;
