-- Reports come late and out of order, so each member of a patient or an incident carries a stamp:
-- [when it was said, whether the hospital entered it].

-- A later `at` overwrites and an earlier one only fills a blank. The field never overwrites the hospital.
create function may_overwrite(c caller, stamp jsonb) returns boolean language sql stable as $$
    select stamp is null or (not predates(c, time_of((stamp ->> 0)::bigint))
                             and (is_hospital(c) or not (stamp ->> 1)::boolean))
$$;

-- Those of `members` that may be written, together with the new `stamps`: ready for jsonb_populate_record.
create function stamped_members(c caller, stamps jsonb, members jsonb, by_hospital text[] default '{}')
returns jsonb language plpgsql stable as $$
begin
    return (select coalesce(jsonb_object_agg(key, value), '{}') || jsonb_build_object(
                'stamps', stamps || coalesce(jsonb_object_agg(key, jsonb_build_array(
                    milliseconds(c.at), key = any (by_hospital) or coalesce((stamps -> key ->> 1)::boolean, false))),
                    '{}'))
            from jsonb_each(members) where may_overwrite(c, stamps -> key));
end
$$;

-- These members of `other` with their stamps, to be laid over `target` by jsonb_populate_record.
create function members_taken_over(target jsonb, other jsonb, names text[]) returns jsonb language sql immutable as $$
    select only_members(other, names)
           || jsonb_build_object('stamps', (target -> 'stamps') || only_members(other -> 'stamps', names))
$$;

-- What a merge takes from the other record: those of `names` that it has and the survivor lacks.
create function blanks_filled(survivor jsonb, other jsonb, names text[]) returns jsonb language sql immutable as $$
    select members_taken_over(survivor, other, array(select name from unnest(names) as name
                                             where survivor -> name = 'null' and other -> name <> 'null'))
$$;
