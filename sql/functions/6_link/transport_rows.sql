-- The rows of the region's transport log.

create function log_transport(c caller, type text, t transports, data jsonb default '{}') returns bigint
language sql as $$
    select append_event(c, 'transport.' || type, t.drill, t.incident, null, data || jsonb_build_object(
        'transport', t.id, 'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital), 'tag', t.tag,
        'triage', t.triage,
        'unit', t.shared -> 'unit') || only_members(t.entry, '{alerts}'))
$$;

create function add_transport(c caller, t transports) returns uuid language plpgsql as $$
begin
    t.id := gen_random_uuid();
    t.created_seq := log_transport(c, 'sent', t);
    t.took_seq := t.created_seq;
    t.tag_keys := coalesce(t.tag_keys, '{}');
    t.erased := false;
    insert into transports select t.*;
    return t.id;
end
$$;

-- For a row that stands for one of a count.
create function recolour_counted(of_id uuid, colour text) returns void language sql as $$
    update transports set triage = 'unknown', counted_as = colour, took_seq = log_seq() where id = of_id;
    select give_colour(of_id, colour);
$$;

create function give_colour(of_id uuid, colour text) returns void language sql as $$
    update transports
    set triage = colour, said = said || jsonb_build_object('triage', colour),
        entry = entry || jsonb_build_object('field_triage', colour)
    where id = of_id and triage = 'unknown' and colour in ('red', 'yellow', 'green', 'gray', 'black')
$$;

-- A row for one of a count, in the same load as `t`.
create function counted_transport(t transports, colour text) returns transports language sql stable as $$
    select jsonb_populate_record(t, jsonb_build_object(
        'status', 'sent', 'diverted_to', null, 'listed', false, 'tag', null, 'tag_keys', null, 'triage', colour,
        'counted_as', colour, 'said', jsonb_build_object('triage', colour),
        'entry', jsonb_strip_nulls(jsonb_build_object('field_triage', nullif(colour, 'unknown')))))
$$;

create function transport_by_id(of_id uuid) returns transports language plpgsql stable as $$
begin
    return (select t from transports t where id = of_id);
end
$$;

create function is_late_report(c caller, t transports) returns boolean language sql stable as $$
    select predates(c, t.last_word_at)
$$;

create function without_colour(t transports) returns transports language sql stable as $$
    select jsonb_populate_record(t, jsonb_build_object(
        'triage', 'unknown', 'said', t.said - 'triage', 'entry', t.entry - 'field_triage' - 'triaged_at'))
$$;

-- What `newer` says, and for the rest what `older` does. Alerts add up.
create function transport_laid_over(older transports, newer transports) returns transports language plpgsql stable as $$
declare
    alerts jsonb;
begin
    if newer.tag is null or tag_abbreviates(newer.tag, older.tag)
       or (tag_key(newer.tag) = any (older.tag_keys) and not newer.entry ? 'previous_tag') then
        newer.tag := coalesce(older.tag, newer.tag);
    end if;
    newer.tag_keys := array_union(older.tag_keys, newer.tag_keys);
    if newer.triage = 'unknown' and older.triage <> 'unknown' then
        newer := without_colour(newer);
        newer.triage := older.triage;
    end if;
    if older.entry ? 'alerts' then
        alerts := jsonb_build_object('alerts', array_union(texts_of(older.entry -> 'alerts'),
                                                           texts_of(coalesce(newer.entry -> 'alerts', '[]'))));
        newer.said := newer.said || alerts;
        newer.entry := newer.entry || alerts;
    end if;
    newer.said := older.said || newer.said || jsonb_strip_nulls(jsonb_build_object('tag', newer.tag));
    newer.entry := older.entry || newer.entry || jsonb_strip_nulls(jsonb_build_object('tag', newer.tag));
    newer.transfer_of := coalesce(newer.transfer_of, older.transfer_of);
    newer.last_word_at := greatest(older.last_word_at, newer.last_word_at);
    if older.hospital = newer.hospital then
        newer.shared := older.shared || newer.shared;
        newer.unit_key := coalesce(newer.unit_key, older.unit_key);
    end if;
    return newer;
end
$$;

-- A late report only fills blanks, but its colour may still be the latest that anyone gave.
create function update_transport(c caller, old transports, said transports) returns transports language plpgsql as $$
declare
    t transports := case when not is_late_report(c, old) then transport_laid_over(old, said)
                         when said.triage <> 'unknown'
                           and c.at >= coalesce((old.entry ->> 'triaged_at')::timestamptz, old.sent_at)
                             then transport_laid_over(said, without_colour(old))
                         else transport_laid_over(said, old) end;
begin
    t.id := old.id;
    t.trip := case when unit_number(said.unit_key) is not null and (old.unit_key is null or not is_late_report(c, old))
                   then said.trip else old.trip end;
    perform warn_of_old_colour('/patients', nullif(said.triage, 'unknown'), t.triage)
    where member_or_refuse(t.hospital, null) -> 'radio' = 'true';
    t.took_seq := log_transport(c, 'updated', t);
    update transports
    set listed = true, erased = false, tag = t.tag, tag_keys = t.tag_keys, triage = t.triage, said = t.said,
        entry = t.entry, shared = t.shared, unit_key = t.unit_key, last_word_at = t.last_word_at, trip = t.trip,
        took_seq = case when triage = t.triage then took_seq else t.took_seq end
    where id = t.id;
    return t;
end
$$;
