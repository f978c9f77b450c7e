-- The hospitals of the region.

-- {id, name, radio, trauma_center, capabilities, preset, precommitment}, this hospital first.
create function region_members() returns setof jsonb language sql stable as $$
    select facts from (
        select own_hospital() || '{"own": true, "radio": false}' as facts, '' as name
        union all
        select facts || '{"own": false}', name from channels
        where name like 'peer.%' and facts is not null) as all_of_them
    order by name
$$;

-- A destination that is not in the settings, such as a field treatment site, has the id "other:" and its name.
create function typed_destination(id text) returns text language sql immutable as $$
    select substring(id from '^other:(\S.*)$')
$$;

-- A typed destination takes part by radio, and has no numbers.
create function find_member(id text) returns jsonb language sql stable as $$
    select coalesce((select m from region_members() m
                     where lower(id) in (lower(m ->> 'id'), lower(m ->> 'name')) limit 1),
                    (select jsonb_build_object('id', id, 'name', name, 'own', false, 'radio', true)
                     from typed_destination(id) as name where name is not null))
$$;

create function member_or_refuse(id text, pointer text) returns jsonb language plpgsql stable as $$
declare
    member jsonb := find_member(id);
    known text := (select string_agg(m ->> 'id', ', ') from region_members() m);
begin
    if member is null and pointer is null then
        perform refuse('not_found', 'No hospital of the region has this id. There are ' || known || '.');
    elsif member is null then
        perform refuse('invalid', 'must be a hospital of the region: ' || known, pointer);
    end if;
    return member;
end
$$;

-- A request's `hospital`, or its `destination` as typed. That may be a hospital of the region after all, or another
-- spelling of a place that patients have just been sent to.
create function destination_or_refuse(args jsonb) returns jsonb language plpgsql stable as $$
declare
    typed text := args ->> 'destination';
    spelling text := plain_key(lower(replace(typed, ' ', '')));
begin
    if args ? 'hospital' = args ? 'destination' then
        perform refuse('invalid', 'is required, or else "destination" for any other place; not both',
                       '/hospital');
    end if;
    return member_or_refuse(coalesce(args ->> 'hospital', (
        select id from (select m ->> 'id', unnest(array[m ->> 'id', m ->> 'name']), 1 from region_members() m
                        union all
                        select hospital, typed_destination(hospital), 2 from transports
                        where sent_at > now() - window_transport_log()) as known (id, name, rank)
        where plain_key(lower(replace(name, ' ', ''))) = spelling order by rank limit 1),
        'other:' || typed), '/hospital');
end
$$;

create function hospital_name(id text) returns text language sql stable as $$
    select coalesce((select hospital ->> 'name' from site where hospital ->> 'id' = id),
                    (select facts ->> 'name' from channels where name = 'peer.' || id), typed_destination(id), id)
$$;

create function linked_peers() returns setof text language sql stable as $$
    select name from channels where name like 'peer.%' and facts -> 'radio' = 'false'
$$;
