-- The files of this folder are loaded in order, into a schema of their own, whenever any of them changes.
-- No table depends on them.

-- Waits for any other daemon's batch, which runs the functions that are about to go.
select pg_advisory_xact_lock(hashtext('intaked log'));
drop schema if exists rules cascade;
create schema rules;
set local search_path = rules, public;
set local check_function_bodies = off;

-- Who is asking, and when it happened.
create type caller as (
    credential uuid,
    name text,
    role text,
    at timestamptz,
    undated boolean -- the request gave no `at`, so nothing already recorded can be later
);

create type answer as (status integer, body jsonb);

-- Where a notification or an arrival looks for its patients.
create type intake as (
    caller caller,
    arrival boolean,
    drill boolean,
    incident uuid, -- the one that the request names, if any
    scope uuid[], -- "the incident" of the matching rules
    reach uuid[], -- where a full tag matches
    imported boolean,
    before_seq bigint -- records made since are known to be other people
);

-- The filters of a search. Null is no filter.
create type patient_search as (
    caller caller,
    viewer caller, -- whose view decides what is found
    drill boolean,
    incidents uuid[],
    statuses text[],
    colours text[],
    unit_key text,
    tag_keys text[],
    patterns text[],
    since timestamptz,
    until timestamptz,
    ids uuid[],
    before_seq bigint
);

create function iso(t timestamptz) returns text language sql stable as $$
    select to_char(t at time zone 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')
$$;

-- Ids are opaque to clients, so a text that is none is simply one that nothing has.
create function as_id(id text) returns uuid language sql immutable as $$
    select case when id ~* '^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$' then id::uuid end
$$;

create function texts_of(list jsonb) returns text[] language sql immutable strict as $$
    select array(select jsonb_array_elements_text(list))
$$;

create function only_members(object jsonb, names text[]) returns jsonb language plpgsql immutable as $$
begin
    return (select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(object) where key = any (names));
end
$$;

-- Arrays as sets that keep their order.
create function without(items anyarray, unwanted anyarray) returns anyarray language plpgsql immutable as $$
begin
    return array(select item from unnest(items) with ordinality as t (item, n)
                 where array_position(unwanted, item) is null group by item order by min(n));
end
$$;

create function joined(items anyarray, more anyarray) returns anyarray language sql immutable as $$
    select case when more <@ items then items when cardinality(more) = 1 then items || more
                else items || without(more, items) end
$$;

-- Two texts as one list with semicolons between. An item that the first has already is not repeated.
create function both_texts(first text, second text) returns text language sql immutable as $$
    select case when first is null then second else concat_ws('; ', first, (
        select string_agg(trim(item), '; ' order by n) from string_to_table(second, ';') with ordinality as t (item, n)
        where lower(trim(item)) not in (select lower(trim(known)) from string_to_table(first || ';', ';') as known))) end
$$;

create function is_hospital(c caller) returns boolean language sql immutable as $$
    select c.role in ('staff', 'admin')
$$;

create function sees_only_own(c caller) returns boolean language sql immutable as $$
    select c.role in ('field', 'peer')
$$;
