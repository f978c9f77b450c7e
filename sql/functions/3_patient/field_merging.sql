-- One value of two, as the table of fields says.

create function merged_value(rule field_merge, mine jsonb, theirs jsonb) returns jsonb language sql stable as $$
    select case
        when theirs = 'null' then mine
        when mine = 'null' then theirs
        when rule = 'earliest' then to_jsonb(least((mine #>> '{}')::timestamptz, (theirs #>> '{}')::timestamptz))
        when rule = 'latest' then to_jsonb(greatest((mine #>> '{}')::timestamptz, (theirs #>> '{}')::timestamptz))
        when rule = 'any' then to_jsonb(mine::boolean or theirs::boolean)
        when rule = 'all' then to_jsonb(mine::boolean and theirs::boolean)
        when rule = 'both' then to_jsonb(both_texts(mine #>> '{}', theirs #>> '{}'))
        when rule = 'union' and jsonb_typeof(mine) = 'object' then theirs || mine
        when rule = 'union' then to_jsonb(array_union(texts_of(mine), texts_of(theirs)))
        else mine end
$$;

-- All but the special fields. A value that changes takes the stamp that keeps out the most late reports.
create function with_fields_of(survivor patients, other patients, other_is_further boolean) returns patients
language plpgsql stable as $$
declare
    mine jsonb := to_jsonb(survivor);
    theirs jsonb := to_jsonb(other);
    changes jsonb;
    stamps jsonb;
begin
    select jsonb_object_agg(name, value),
           jsonb_object_agg(name, greatest(other.stamps -> name, case when not blank then survivor.stamps -> name end))
               filter (where other.stamps ? name)
    into changes, stamps
    from patient_fields(),
    lateral (select mine -> case merge when 'follow' then source else name end = 'null' as blank) as b,
    lateral (select case when merge = 'status' and other_is_further then theirs -> name
                         when merge = 'follow' and blank and theirs -> source <> 'null' then theirs -> name
                         when merge not in ('status', 'follow', 'keep', 'special')
                         then nullif(merged_value(merge, mine -> name, theirs -> name), mine -> name) end as value) as v
    where value is not null;
    survivor.stamps := survivor.stamps || coalesce(stamps, '{}');
    return jsonb_populate_record(survivor, coalesce(changes, '{}'));
end
$$;

-- What must not be lost where two reporters may differ, such as an allergy or the earlier time of a tourniquet: for
-- each such field in `said`, its value merged with p's.
create function accumulated_fields(p patients, said jsonb) returns jsonb language plpgsql stable as $$
begin
    return (select coalesce(jsonb_object_agg(name, merged_value(merge, mine -> name, said -> name)), '{}')
            from patient_fields(), to_jsonb(p) as mine
            where source = 'person' and merge in ('both', 'earliest') and said ? name);
end
$$;
