-- Times, ids, JSON objects and arrays.

create function iso(t timestamptz) returns text language sql stable as $$
    select to_char(t at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')
$$;

create function milliseconds(t timestamptz) returns bigint language sql stable as $$
    select (extract(epoch from t) * 1000)::bigint
$$;

-- Ids are opaque to clients, so a text that is none is simply one that nothing has.
create function as_id(id text) returns uuid language sql stable as $$
    select case when id ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$'
                then case when is_stand_in(id) then stood_in_for(id::uuid) else id::uuid end end
$$;

create function texts_of(list jsonb) returns text[] language sql immutable strict as $$
    select array(select jsonb_array_elements_text(list))
$$;

create function only_members(object jsonb, names text[]) returns jsonb language plpgsql immutable as $$
begin
    return (select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(object) where key = any (names));
end
$$;

-- The members of `new` that differ from those of `old`.
create function changed_members(old jsonb, new jsonb) returns jsonb language sql immutable as $$
    select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(new) where value <> old -> key
$$;

-- A merge patch of a flat object: null removes a member, or all of them.
create function merge_patched(object jsonb, patch jsonb) returns jsonb language sql immutable as $$
    select case when patch is null then object when patch = 'null' then '{}'
                else jsonb_strip_nulls(coalesce(object, '{}') || patch) end
$$;

-- Arrays as sets that keep their order.
create function array_except(items anyarray, unwanted anyarray) returns anyarray language plpgsql immutable as $$
begin
    return array(select item from unnest(items) with ordinality as t (item, n)
                 where array_position(unwanted, item) is null group by item order by min(n));
end
$$;

create function array_union(items anyarray, more anyarray) returns anyarray language sql immutable as $$
    select case when more <@ items then items when cardinality(more) = 1 then items || more
                else items || array_except(more, items) end
$$;

-- A key of the daemon's, which has no letter case or spaces, also without punctuation and accents.
create function plain_key(key text) returns text language plpgsql immutable as $$
begin
    if octet_length(key) > length(key) and getdatabaseencoding() = 'UTF8' then
        key := normalize(key, nfd);
    end if;
    return regexp_replace(key, '[!-/:-@[-`{-~\u00a1-\u00bf\u02b9-\u02bf\u0300-\u036f\u2010-\u206f\u2212]', '', 'g');
end
$$;

create function total_of(counts jsonb) returns integer language sql immutable as $$
    select sum(value::integer)::integer from jsonb_each_text(counts)
$$;

-- Two texts as one list with semicolons between. An item that the first has already is not repeated.
create function both_texts(first text, second text) returns text language sql immutable as $$
    select concat_ws('; ', first, string_agg(trim(item), '; ' order by n))
    from string_to_table(second, ';') with ordinality as t (item, n)
    where lower(trim(item)) not in (select lower(trim(known)) from string_to_table(first || ';', ';') as known)
$$;

-- A list's `next`: the cursor of its last row, if one more row than the limit was found.
create function next_cursor(cursors bigint[], page_size integer) returns text language sql immutable as $$
    select case when cardinality(cursors) > page_size then cursors[page_size]::text end
$$;

-- The spool's ids are UUIDs of version 8: see stand_ins.sql.
create function is_stand_in(id text) returns boolean language sql immutable as $$
    select substr(id, 15, 1) = '8'
$$;

create function stood_in_for(given uuid) returns uuid language plpgsql stable as $$
begin
    return coalesce((select record from stand_ins where id = given), given);
end
$$;
