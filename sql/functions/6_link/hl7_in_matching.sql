-- Which patient a registration message is about, and how sure that is.

create function adt_tags(m registration_messages, member text default 'tags') returns text[]
language sql immutable as $$
    select array(select tag_key(tag) from jsonb_array_elements_text(m.said -> member) as tag)
$$;

-- A number with as many leading zeros as a system may pad it with, or a person leave out.
create function mrn_spellings(key text) returns text[] language sql immutable as $$
    select case when key ~ '^[0-9]{1,15}$'
                then array(select lpad(ltrim(key, '0'), n, '0') from generate_series(length(ltrim(key, '0')), 15) as n)
                else array[key] end
$$;

create function adt_mrn_keys(m registration_messages, member text default 'mrns') returns text[]
language sql immutable as $$
    select array(select unnest(mrn_spellings(mrn ->> 'key')) from jsonb_array_elements(m.said -> member) as mrn)
$$;

create function mrn_keys_of(p patients) returns text[] language sql immutable as $$
    select array_remove(array_prepend(p.mrn_key, p.other_mrn_keys), null)
$$;

-- The surest of the message's MRNs, present or prior, that this patient has.
create function adt_shared_mrn(m registration_messages, p patients) returns jsonb language sql immutable as $$
    select mrn from jsonb_array_elements(coalesce(m.said -> 'mrns', '[]') || coalesce(m.said -> 'prior_mrns', '[]'))
                    with ordinality as t (mrn, n)
    where mrn_spellings(mrn ->> 'key') && mrn_keys_of(p) order by n limit 1
$$;

create function is_in_adt_reach(m registration_messages, p patients) returns boolean language sql stable as $$
    select p.drill = m.drill and p.dated_at > now() - window_registration() and is_counted(p)
$$;

create function adt_tag_holders(m registration_messages, member text) returns patients[] language plpgsql stable as $$
begin
    return array(select p from patients_keyed(adt_tags(m, member)) p where is_in_adt_reach(m, p));
end
$$;

create function adt_mrn_holders(m registration_messages, member text) returns patients[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    keys text[] := adt_mrn_keys(m, member);
begin
    if keys = '{}' then
        return '{}';
    end if;
    return array(select p from patients p
                 where (mrn_key = any (keys) or other_mrn_keys && keys) and is_in_adt_reach(m, p)
                   and status <> 'diverted');
end
$$;

-- Those who had this MRN when the message was written.
create function adt_former_holders(m registration_messages) returns patients[] language plpgsql stable as $$
declare
    keys text[] := adt_mrn_keys(m);
begin
    return array(select p from (select distinct (surviving_patient(patients[1])).id from registration_messages
                                where retired_mrns && keys and state = 'taken' and recorded_at > m.recorded_at
                                  and said ->> 'kind' = 'change_id') as former, patient_by_id(former.id) p
                 where is_in_adt_reach(m, p));
end
$$;

-- Null if the two have no kind of number in common. Visits may share an account, so their own numbers decide.
create function is_same_visit(said jsonb, known jsonb) returns boolean language sql immutable as $$
    select (said ->> 'prior_visit' = known ->> 'visit' or said ->> 'prior_account' = known ->> 'account') is true
        or coalesce(said ->> 'visit' = known ->> 'visit', said ->> 'prior_visit' = known ->> 'visit',
                    said ->> 'account' = known ->> 'account', said ->> 'prior_account' = known ->> 'account')
$$;

create function has_adt_tag(m registration_messages, p patients) returns boolean language sql immutable as $$
    select exists (select from unnest(adt_tags(m) || adt_tags(m, 'prior_tags')) as tag
                   where is_full_tag(tag) and tag = any (p.tag_keys))
$$;

-- Of several, those that the MRN and the visit's number point to. One person's records give way to the one who is
-- here, or else to the latest. A short tag, or two different tags, may be several people's.
create function likeliest_subjects(m registration_messages, holders patients[]) returns uuid[]
language plpgsql stable as $$
declare
    one_person boolean := exists (select from unnest(adt_tags(m)) as tag where is_full_tag(tag)
                                  and not exists (select from unnest(holders) p where tag <> all (p.tag_keys)))
                          or not exists (select from unnest(holders) p where adt_shared_mrn(m, p) is null);
begin
    if not one_person and (select count(*) from unnest(holders) p where has_adt_tag(m, p)) > 1 then
        return array(select id from unnest(holders) order by created_seq);
    end if;
    return array(
        select id from (
            select id, created_seq, rank() over (order by
                has_adt_tag(m, p) desc, adt_shared_mrn(m, p) is null,
                exists (select from adt_history(p) h where of_this_visit and is_same_visit(m.said, h.said)) desc,
                case when one_person then array_position('{arrived,inbound}', status) end,
                case when one_person and status not in ('arrived', 'inbound') then created_seq end desc) as place
            from unnest(holders) p) as ranked
        where place = 1 order by created_seq);
end
$$;

-- By the tag, or else by the MRN. A merge describes the survivor, and any other change the one who had the old number.
create function adt_subjects(m registration_messages) returns uuid[] language plpgsql stable as $$
declare
    joins boolean := adt_kind(m) in ('merge', 'link');
    holders patients[] := coalesce(
        nullif(adt_tag_holders(m, 'tags'), '{}'),
        nullif(adt_mrn_holders(m, case when joins then 'mrns' else 'prior_mrns' end), '{}'),
        nullif(adt_mrn_holders(m, case when joins then 'prior_mrns' else 'mrns' end), '{}'),
        nullif(adt_tag_holders(m, 'prior_tags'), '{}'), adt_former_holders(m));
    ids uuid[] := case when cardinality(holders) > 1 then likeliest_subjects(m, holders)
                       else array(select id from unnest(holders)) end;
begin
    return case when joins and not m.said ? 'tags' then ids[1:1] else ids end;
end
$$;

-- What a hospital calls someone until it knows who they are, even where no field marks it so.
create function is_stand_in_name(name text) returns boolean language sql immutable as $$
    select (name ~* '^(z*trauma|disaster|mci|unk|unknown|unidentified|doe\W+(john|jane)|(john|jane) +doe)\M') is true
$$;

create function has_real_name(m registration_messages) returns boolean language sql immutable as $$
    select m.said ? 'name' and not is_stand_in_name(m.said #>> '{name,text}')
$$;

-- 2 if one of the message's names has the family and given name of one of these keys, in either order; 1 for one of
-- the two, as relatives have; otherwise 0. Null if there is nothing to compare.
create function adt_name_likeness(m registration_messages, keys text[]) returns integer language sql immutable as $$
    select max(case when key in (family, name ->> 'key')
                         or (given <> '' and family <> '' and (starts_with(key, family || given)
                             or (starts_with(key, given) and right(key, length(family)) = family))) then 2
                    when exists (select from unnest(array[family, given]) as part
                                 where part <> '' and part in (left(key, length(part)), right(key, length(part))))
                    then 1 else 0 end)
    from unnest(keys) as key, jsonb_array_elements(m.said -> 'names') as name,
         lateral (select name ->> 'family' as family, name ->> 'given' as given) as parts
    where key is not null and has_real_name(m)
$$;

-- To the name that a crew or staff entered. One that came from registration would only confirm itself.
create function likeness_to_entered_name(m registration_messages, p patients) returns integer language sql stable as $$
    select adt_name_likeness(m, array[entered ->> 'name_key'])
    from coalesce((select before from adt_history(p) where is_from_registration(p, 'name') and before is not null
                   order by number limit 1), to_jsonb(p)) as entered
    where not is_stand_in_name(entered ->> 'name')
$$;

create function likeness_to_any_name(m registration_messages, p patients) returns integer language sql immutable as $$
    select adt_name_likeness(m, p.other_name_keys || p.name_key)
    where p.name is not null and not is_stand_in_name(p.name)
$$;

-- A stand-in name comes with a stand-in birth date.
create function has_same_birth_date(m registration_messages, p patients) returns boolean language sql stable as $$
    select to_char(p.birth_date, 'YYYY-MM-DD') = m.said ->> 'birth_date'
    where not is_stand_in_name(m.said #>> '{name,text}')
$$;

-- The messages that tied this MRN to this patient, from any issuer or only from the same.
create function vouching_adt(m registration_messages, p patients, members text[]) returns setof registration_messages
language sql stable as $$
    select h from adt_shared_mrn(m, p) as mrn, adt_history(p) h
    where mrn is not null and certain and said -> 'mrns' @> jsonb_build_array(only_members(mrn, members))
$$;

create function is_adt_vouched_for(m registration_messages, p patients) returns boolean language sql stable as $$
    select exists (select from vouching_adt(m, p, '{key,issuer}'))
$$;

-- Whether anything but the MRN says that it is this patient.
create function is_adt_confirmed(m registration_messages, p patients) returns boolean language sql stable as $$
    select (has_adt_tag(m, p) or is_adt_vouched_for(m, p) or likeness_to_entered_name(m, p) = 2
            or has_same_birth_date(m, p) or (adt_tags(m) && p.tag_keys and adt_shared_mrn(m, p) is not null)) is true
$$;

-- Other records with this MRN, but for those of an earlier visit.
create function adt_rivals(m registration_messages, p patients) returns uuid[] language sql stable as $$
    select array(select id from unnest(adt_mrn_holders(m, 'mrns')) o
                 where id <> p.id and (departed_at <= coalesce(p.arrived_at, now())) is not true)
$$;

-- Why this may be someone else, or null.
create function doubt_of_person(m registration_messages, p patients) returns text language plpgsql stable as $$
declare
    mrn jsonb := adt_shared_mrn(m, p);
    best_grade text := m.said #>> '{mrns,0,grade}';
    likeness integer := likeness_to_any_name(m, p);
begin
    return case
        when mrn is null and p.mrn_key is not null and best_grade <> 'guessed' then 'other_mrn'
        when mrn is null and not m.said ?| '{prior_mrns,prior_tags}' and best_grade <> 'guessed'
             and adt_rivals(m, p) <> '{}' then 'two_records'
        when not is_adt_confirmed(m, p)
             and (mrn ->> 'grade' = 'guessed' or (mrn ->> 'grade' = 'likely' and best_grade = 'sure')
                  or exists (select from vouching_adt(m, p, '{key}'))) then 'unsure_mrn'
        when m.reason = 'other_person' then m.reason -- no later message clears this up
        when not has_same_birth_date(m, p) and likeness is distinct from 2 then 'other_person'
        when likeness = 0 and (p.sex <> m.said ->> 'sex'
                               or (adt_kind(m) in ('admit', 'discharge') and not is_adt_vouched_for(m, p)
                                   and not (has_adt_tag(m, p) and mrn is not null)))
        then 'other_person' end;
end
$$;

-- Nothing may speak against it, and a number that may be another issuer's, or a short tag, is not enough for it.
create function is_sure_of_death(m registration_messages, p patients) returns boolean language plpgsql stable as $$
declare
    mrn jsonb := adt_shared_mrn(m, p);
begin
    return (is_adt_confirmed(m, p) or (mrn ->> 'grade' = 'sure' and mrn ->> 'key' = any (mrn_keys_of(p)))) is true
       and (m.said ? 'unsure_death' or likeness_to_any_name(m, p) < 2 or not has_same_birth_date(m, p)
            or p.sex <> m.said ->> 'sex'
            or (likeness_to_entered_name(m, p) < 2 and not exists (select from adt_history(p) where accepted))
            or (m.said ? 'tags' and not p.untagged and not adt_tags(m) && p.tag_keys)
            or (m.said ? 'mrns' and p.mrn_key is not null and mrn is null)) is not true;
end
$$;
