-- The department's rooms. Any other text is still a location.

create function location_key(name text) returns text language sql immutable as $$
    select lower(regexp_replace(name, '[\s\u00a0]', '', 'g'))
$$;

-- The listed spelling of what differs from a room's name only in letter case or spacing.
create function listed_location(typed text) returns text language plpgsql stable as $$
declare
    key constant text := location_key(typed);
begin
    return coalesce((select name from locations where location_key(name) = key order by position limit 1), typed);
end
$$;

create function locations_document() returns jsonb language sql stable as $$
    select jsonb_build_object('locations', to_jsonb(array(
        select jsonb_build_object('name', name, 'area', area, 'holds', holds) from locations order by position)))
$$;

create function query_locations(c caller, args jsonb) returns answer language sql stable as $$
    select 200, locations_document()
$$;

create function command_set_locations(c caller, args jsonb) returns answer language plpgsql as $$
declare
    before constant jsonb := locations_document();
begin
    delete from locations;
    insert into locations (position, name, area, holds)
    select n, room ->> 'name', first_value(room ->> 'area') over (partition by room ->> 'area_key' order by n),
           (room ->> 'holds')::integer
    from jsonb_array_elements(args -> 'locations') with ordinality as rooms (room, n);
    perform append_event(c, 'locations.changed', false, null, null,
                         jsonb_build_object('count', jsonb_array_length(args -> 'locations')))
    where locations_document() <> before;
    return (200, locations_document());
end
$$;
