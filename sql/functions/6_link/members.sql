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

create function member_or_refuse(id text, pointer text) returns jsonb language plpgsql stable as $$
declare
    member jsonb := (select m from region_members() m
                     where lower(id) in (lower(m ->> 'id'), lower(m ->> 'name')) limit 1);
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

create function hospital_name(id text) returns text language sql stable as $$
    select coalesce((select m ->> 'name' from region_members() m where m ->> 'id' = id), id)
$$;

create function linked_peers() returns setof text language sql stable as $$
    select name from channels where name like 'peer.%' and facts -> 'radio' = 'false'
$$;
