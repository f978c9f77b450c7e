-- What the hospital's registration system may tell us.

create function adt_keys(identifiers jsonb) returns text[] language sql immutable as $$
    select array(select each ->> 'key' from jsonb_array_elements(identifiers) as each)
$$;

-- The latest with the tag, or else with the MRN, among the last week's. A short tag must be the only one of its kind.
create function adt_subject(args jsonb) returns patients language plpgsql stable as $$
declare
    of_drill boolean := args ->> 'drill';
    mrns text[] := adt_keys(args -> 'mrns') || adt_keys(args -> 'prior_mrns');
    tag text;
    holders patients[];
begin
    foreach tag in array coalesce(texts_of(args -> 'tags'), '{}') loop
        holders := array(select p from patients_keyed(array[tag_key(tag)]) p
                         where drill = of_drill and dated_at > now() - window_registration() and status <> 'cancelled'
                         order by status <> 'arrived', created_seq desc);
        if cardinality(holders) = 1 or (is_full_tag(tag) and holders <> '{}') then
            return holders[1];
        end if;
    end loop;
    return (select p from patients p
            where (mrn_key = any (mrns) or other_mrn_keys && mrns) and drill = of_drill
              and dated_at > now() - window_registration() and status in ('inbound', 'arrived', 'departed')
            order by status <> 'arrived', created_seq desc limit 1);
end
$$;

-- `args` is what daemon/formats/health/adt.h read. A message about anyone else changes nothing, and leaves no trace.
create function command_take_adt(c caller, args jsonb) returns answer language plpgsql as $$
declare
    p patients := adt_subject(args);
    said jsonb := '{}';
begin
    if p.id is null then
        return (204, null::jsonb);
    end if;
    if args ? 'mrns' and not array_append(p.other_mrn_keys, p.mrn_key) && adt_keys(args -> 'mrns') then
        if p.mrn_key is not null
          and not array_append(p.other_mrn_keys, p.mrn_key) && adt_keys(args -> 'prior_mrns') then
            perform refuse('wrong_state', 'This tag has another MRN.');
        end if;
        said := jsonb_build_object('mrn', args #> '{mrns,0,text}', 'mrn_key', args #> '{mrns,0,key}');
    end if;
    if args ? 'name' and args #>> '{name,text}' is distinct from p.name then
        said := said || jsonb_build_object('name', args #> '{name,text}', 'name_key', args #> '{name,key}');
    end if;
    if said <> '{}' then
        perform command_change_patient(c, said || jsonb_build_object('id', p.id));
    end if;
    if args ->> 'event' = 'A03' and p.status = 'arrived' then
        c.at := coalesce((args ->> 'departed_at')::timestamptz, c.at);
        -- Found by MRN alone, a discharge from before they came is about an earlier visit.
        perform command_depart(c, jsonb_build_object('id', p.id, 'outcome', args -> 'outcome'))
        where args ? 'tags' or c.at > p.arrived_at - window_registration_lag();
    elsif args ->> 'event' = 'A13' and step_kind(last_step(p.id)) = 'departure' then
        perform command_undo(c, jsonb_build_object('id', p.id));
    end if;
    return (204, null::jsonb);
end
$$;
