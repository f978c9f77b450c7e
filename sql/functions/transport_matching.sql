-- Which row of the transport log a patient already has. The receiving hospital does the real matching; this keeps
-- the log, and the places of a hospital without a daemon, from counting anyone twice.

-- As much of a patient's record as the matching rules look at.
create function as_patient(t transports) returns patients language sql stable as $$
    select jsonb_populate_record(null::patients, only_members(t.entry, '{sex,age_group}') || jsonb_build_object(
        'id', t.id, 'created_seq', t.created_seq, 'tag', t.tag, 'tag_keys', t.tag_keys,
        'field_triage', nullif(t.triage, 'unknown'), 'counted_as', t.counted_as))
$$;

create function is_late(c caller, t transports) returns boolean language sql immutable as $$
    select not c.undated and c.at < t.last_word_at
$$;

-- Those that the same unit is still taking to the same hospital: until they are overdue, as there.
create function aboard(t transports) returns setof transports language sql stable as $$
    select * from transports
    where incident = t.incident and hospital = t.hospital and status = 'sent' and unit_key = t.unit_key
      and t.sent_at < coalesce((shared ->> 'eta')::timestamptz + interval '15 minutes', last_word_at + interval '1 hour')
$$;

create function counted_aboard(t transports, item jsonb, taken uuid[]) returns uuid language sql stable as $$
    select pick(array(select as_patient(known) from aboard(t) known where not listed and is_free(id, taken)),
                nullif(t.triage, 'unknown'), item ->> 'sex', item ->> 'age_group')
$$;

create function transports_tagged(t transports, said_tag text) returns setof transports language sql stable as $$
    select * from transports known
    where tag_keys && (neighbour_keys(said_tag) || said_tag) and drill = t.drill and sent_at > now() - interval '12 hours'
      and ((is_full(said_tag) and said_tag = any (tag_keys)) or resembles(said_tag, as_patient(known)))
$$;

-- By id, by tag, or as one of the unit's counts. A report from before they were taken back doesn't send them again.
create function earlier_transport(c caller, t transports, item jsonb, taken uuid[]) returns transports
language sql stable as $$
    select known from (
        select 1 as rule, known from transports known
        where id = as_id(item ->> 'patient') and drill = t.drill and (not sees_only_own(c) or credential = c.credential)
        union all
        select case when is_full(said_tag) and said_tag = any (tag_keys) then 2 else 3 end, known
        from unnest(array[item ->> 'tag', item ->> 'previous_tag']) as said_tag, transports_tagged(t, said_tag) known
        where (is_full(said_tag) and said_tag = any (tag_keys))
           or (incident = t.incident and hospital = t.hospital and is_free(id, taken)
               and (item ->> 'additional')::boolean is not true and coalesce(unit_key = t.unit_key, true)
               and not disagrees(as_patient(known), item ->> 'sex', item ->> 'age_group'))
        union all
        select 4, known from transports known
        where id = (select counted_aboard(t, item, taken)) and (item ->> 'additional')::boolean is not true) as found
    where (known).status = 'sent'
       or ((known).status in ('diverted', 'cancelled') and (known).hospital = t.hospital and is_late(c, known))
    order by rule, (known).hospital <> t.hospital, (known).status <> 'sent' limit 1
$$;

-- What `newer` says, and for the rest what `older` does.
create function laid_over(older transports, newer transports) returns transports language plpgsql stable as $$
begin
    if newer.tag is null or abbreviates(newer.tag, older.tag)
       or (tag_key(newer.tag) = any (older.tag_keys) and not newer.entry ? 'previous_tag') then
        newer.tag := coalesce(older.tag, newer.tag);
    end if;
    newer.tag_keys := joined(older.tag_keys, newer.tag_keys);
    newer.triage := coalesce(nullif(newer.triage, 'unknown'), older.triage);
    newer.said := older.said || newer.said || jsonb_strip_nulls(jsonb_build_object('tag', newer.tag));
    newer.entry := older.entry || newer.entry || jsonb_strip_nulls(jsonb_build_object('tag', newer.tag));
    newer.last_word_at := greatest(older.last_word_at, newer.last_word_at);
    if older.hospital = newer.hospital then
        newer.shared := older.shared || newer.shared;
        newer.unit_key := coalesce(newer.unit_key, older.unit_key);
    end if;
    return newer;
end
$$;

create function update_transport(c caller, old transports, t transports, taken uuid[]) returns uuid
language plpgsql as $$
begin
    t.id := old.id;
    t.took_seq := log_transport(c, 'updated', t);
    update transports
    set listed = true, erased = false, tag = t.tag, tag_keys = t.tag_keys, triage = t.triage, said = t.said,
        entry = t.entry, shared = t.shared, unit_key = t.unit_key, last_word_at = t.last_word_at,
        took_seq = case when triage = t.triage then took_seq else t.took_seq end
    where id = t.id;
    if t.unit_key is distinct from old.unit_key and old.status = 'sent' then
        update transports set status = 'merged' where id = (select counted_aboard(t, t.entry, taken));
    end if;
    return t.id;
end
$$;

-- `item` is what the daemon read of t.said. A new row with `diverted_to` is one that a later report has overtaken:
-- command_send takes it back, just as if the two had come in order.
create function note_listed(c caller, t transports, item jsonb, taken uuid[]) returns uuid language plpgsql as $$
declare
    old transports;
begin
    t.listed := true;
    t.entry := item - 'patient' - 'additional';
    t.tag := item ->> 'tag';
    t.tag_keys := keys_of(array_remove(array[t.tag, item ->> 'previous_tag'], null));
    t.triage := coalesce(item ->> 'field_triage', 'unknown');
    old := earlier_transport(c, t, item, taken);
    if old.id is null then
        perform warn('/hospital', format('is not where tag %s was sent before, which was %s; if that is the same patient, cancel that one',
                                         tag, hospital_name(hospital)))
        from transports_tagged(t, t.tag) where incident = t.incident and status = 'sent' and hospital <> t.hospital;
    elsif old.hospital = t.hospital then
        return update_transport(c, old, case when is_late(c, old) then laid_over(t, old) else laid_over(old, t) end, taken);
    elsif is_late(c, old) then
        perform warn('/hospital', format('%s has since been sent to %s, and that stands',
                                         coalesce(old.tag, 'This patient'), hospital_name(old.hospital)));
        t.diverted_to := old.hospital;
        t.last_word_at := old.last_word_at;
    else
        t := laid_over(old, t);
        perform warn('/hospital', format('%s was on the way to %s, which is told of the diversion',
                                         coalesce(t.tag, 'This patient'), hospital_name(old.hospital)));
        perform take_back(c, old, 'diverted', t.hospital, null);
    end if;
    return add_transport(c, t);
end
$$;

-- A row for one of a count, in the same load as `t`.
create function counted_transport(t transports, colour text) returns transports language sql stable as $$
    select jsonb_populate_record(t, jsonb_build_object(
        'status', 'sent', 'diverted_to', null, 'listed', false, 'tag', null, 'tag_keys', null, 'triage', colour,
        'counted_as', colour, 'said', jsonb_build_object('triage', colour),
        'entry', jsonb_strip_nulls(jsonb_build_object('field_triage', nullif(colour, 'unknown')))))
$$;

-- `counts` is the total aboard. Returns the rest of the load, with new rows for those who have none.
create function note_counted(c caller, t transports, counts jsonb, listed_ids uuid[], additional boolean) returns uuid[]
language plpgsql as $$
declare
    others uuid[] := array(select id from aboard(t) where is_free(id, listed_ids) and not additional
                           order by counted_as is null, created_seq);
    share record := share_counts(array(select as_patient(known) from transports known where id = any (listed_ids || others)
                                       order by array_position(listed_ids || others, id)), counts);
    colour text;
begin
    perform give_colour(id, share.cover ->> id::text) from transports
    where id = any (listed_ids || others) and (not listed or share.cover ->> id::text = share.sure);
    update transports known
    set counted_as = coalesce(share.cover ->> id::text, counted_as), last_word_at = greatest(last_word_at, c.at),
        shared = case when is_late(c, known) then t.shared || shared else shared || t.shared end
    where id = any (listed_ids || others);
    foreach colour in array '{red,yellow,green,gray,black,unknown}'::text[] loop
        others := others || array(select add_transport(c, counted_transport(t, colour))
                                  from generate_series(1, (share.missing ->> colour)::integer));
    end loop;
    return others;
end
$$;
