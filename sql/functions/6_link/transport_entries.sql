-- Writing a notification to the transport log. `load` is a row with all that the request says of every patient.

-- What the daemon read of the n-th listed patient.
create function listed_item(args jsonb, n integer) returns jsonb language sql immutable as $$
    select only_members(args -> 'shared', '{additional}') || (args -> 'patients' -> n - 1)
$$;

create function listed_transport(load transports, args jsonb, n integer) returns transports
language plpgsql stable as $$
declare
    item jsonb := listed_item(args, n);
    typed jsonb := args #> '{sent,patients}' -> n - 1;
    t transports := load;
begin
    t.listed := true;
    t.tag := item ->> 'tag';
    t.tag_keys := tag_keys_of(array_remove(array[t.tag, item ->> 'previous_tag'], null));
    t.triage := coalesce(item ->> 'field_triage', 'unknown');
    t.said := case jsonb_typeof(typed) when 'object' then typed - 'patient' else '{}' end;
    t.entry := (item - 'patient' - 'additional')
               || case when t.triage = 'unknown' then '{}' else jsonb_build_object('triaged_at', t.sent_at) end;
    return t;
end
$$;

-- As settle_placeholders does for patients.
create function settle_counted_transports(i intake, old transports, t transports, taken uuid[]) returns void
language plpgsql as $$
declare
    p patients := as_patient(t);
    spare patients;
begin
    if was_guessed_wrong(as_patient(old), p) then
        spare := spare_placeholder(p, transport_load(i, t), taken);
    end if;
    if spare.field_triage = p.field_triage then
        perform recolour_counted(spare.id, t.counted_as);
        update transports set counted_as = triage where id = t.id;
    end if;
    if may_absorb_placeholder(as_patient(old), p) then
        spare := spare_placeholder(p, transport_load(i, t), taken);
        update transports set status = 'merged' where id = spare.id;
        update transports set counted_as = spare.counted_as where id = t.id and spare.id is not null;
        perform give_colour(t.id, spare.field_triage);
    end if;
end
$$;

-- A row is about to be added for someone who may have one already. A hospital with a daemon warns of its own rows.
create function warn_of_other_transports(i intake, old transports, t transports, e entry, taken uuid[]) returns void
language plpgsql as $$
begin
    perform warn('sent_to_two_hospitals', '/hospital', format(
        'is not where tag %s was sent before, which was %s; if that is the same patient, cancel that one',
        tag, hospital_name(hospital)))
    from transports_keyed(t, neighbour_keys(t.tag)) known
    where incident = t.incident and status = 'sent' and hospital <> t.hospital
      and tag_resembles(t.tag, as_patient(known));
    perform warn('sent_to_two_hospitals', '/hospital', format(
        'is not where this patient was diverted to, which was %s; cancel one of the two',
        hospital_name(old.diverted_to)))
    where old.status = 'diverted' and t.tag is null;
    perform warn('possible_duplicate', e.pointer, format('may be the same patient as tag %s; both are kept in the log',
                                                         string_agg(tag, ' or ' order by created_seq)))
    from unnest(e.candidates) p
    where old.id is null and not is_additional(e.said) and member_or_refuse(t.hospital, null) -> 'radio' = 'true'
      and status = 'inbound' and is_untaken(id, taken)
      and (is_short_tag_neighbour(i, t.tag, p) or is_short_tag_neighbour(i, e.said ->> 'previous_tag', p))
    having count(*) > 0;
end
$$;

-- Writes `t` to the row that the entry has at its hospital, or to a new one.
create function write_at_hospital(i intake, t transports, e entry, taken uuid[]) returns uuid language plpgsql as $$
declare
    old transports := transport_by_id(e.record);
begin
    if old.status = 'sent' or is_late_report(i.caller, old) then
        t.id := (update_transport(i.caller, old, t)).id;
    else
        if old.id is not null then
            t := transport_laid_over(old, t);
            t.counted_as := old.counted_as;
            -- Only word that is later than a diversion makes a hospital expect them again.
            t.last_word_at := greatest(t.last_word_at, old.last_word_at + one_tick());
        end if;
        perform warn_of_other_transports(i, old, t, e, taken);
        t.id := add_transport(i.caller, t);
    end if;
    if old.id is not null and not is_additional(e.said) then
        perform settle_counted_transports(i, old, transport_by_id(t.id), taken);
    end if;
    return t.id;
end
$$;

-- Sending someone who is on the way to another hospital diverts them. If a later report has overtaken this one, its row
-- is left sent but with `diverted_to`, and command_send takes it back, just as if the two had come in order.
create function record_transport_entry(i intake, t transports, item jsonb, e entry, taken uuid[]) returns entry
language plpgsql as $$
declare
    here transports := transport_by_id(e.record);
    latest transports := case when here.status <> 'sent' and is_late_report(i.caller, here) then here
                              else transport_elsewhere(i, t, item) end;
    is_overtaken boolean := is_late_report(i.caller, latest);
begin
    if is_overtaken and coalesce(latest.diverted_to, latest.hospital) <> t.hospital then
        perform warn('sent_elsewhere_since', '/hospital', format(
            '%s has since been sent to %s, and that stands', coalesce(latest.tag, 'This patient'),
            hospital_name(coalesce(latest.diverted_to, latest.hospital))));
    elsif latest.hospital <> t.hospital then
        t := transport_laid_over(latest, t);
        e.retold := jsonb_build_object('typed', t.said, 'read', t.entry - 'triaged_at');
        perform warn('transport_diverted', '/hospital', format(
            '%s was on the way to %s, which is told of the diversion', coalesce(t.tag, 'This patient'),
            hospital_name(latest.hospital)));
        perform take_back_transport(i.caller, latest, 'diverted', t.hospital, null);
    end if;
    e.record := write_at_hospital(i, t, e, taken);
    perform follow_diversion(latest, e.record) where e.retold is not null;
    if is_overtaken and latest.hospital <> t.hospital then
        update transports set diverted_to = latest.hospital, last_word_at = greatest(last_word_at, latest.last_word_at)
        where id = e.record and status = 'sent';
    end if;
    e.written := true;
    return e;
end
$$;

create function record_transport_entries(i intake, load transports, args jsonb, entries entry[], only_matched boolean)
returns entry[] language plpgsql as $$
declare
    taken uuid[] := records_of(entries);
begin
    for n in 1 .. cardinality(entries) loop
        continue when entries[n].written or (only_matched and entries[n].record is null);
        entries[n] := record_transport_entry(i, listed_transport(load, args, n), listed_item(args, n),
                                             with_record_of_twin(entries[n], entries), taken);
        taken := taken || entries[n].record;
    end loop;
    return entries;
end
$$;

create function transport_entries(i intake, load transports, args jsonb) returns entry[] language sql stable as $$
    select with_twins(array(
        select transport_entry(i, listed_transport(load, args, n), listed_item(args, n), '/patients/' || n - 1)
        from generate_series(1, jsonb_array_length(args -> 'patients')) as n))
$$;

-- In the same steps as record_listed.
create function log_listed(i intake, load transports, args jsonb, inout entries entry[], out counts jsonb)
language plpgsql as $$
declare
    recounted record;
begin
    counts := args -> 'counts';
    entries := match_entries(i, entries, transport_load(i, load), '{unit_load}');
    entries := record_transport_entries(i, load, args, entries, only_matched => true);
    if counts is not null and not is_additional(args -> 'shared') then
        recounted := recount(i, transport_load(i, load), counts);
        counts := recounted.taken_as;
        perform log_transport(i.caller, 'updated', counted_transport(transport_by_id(key::uuid), value)),
                recolour_counted(key::uuid, value)
        from jsonb_each_text(recounted.colours);
    end if;
    entries := match_entries(i, entries, transport_load(i, load), '{unit_load}');
    entries := record_transport_entries(i, load, args, entries, only_matched => false);
end
$$;

-- `counts` is the total aboard. Returns the rest of the load, with new rows for those who have none.
create function log_counted(i intake, load transports, counts jsonb, shared_said jsonb, listed_ids uuid[])
returns uuid[] language plpgsql as $$
declare
    others patients[] := array(
        select p from unnest(transport_load(i, load)) p
        where is_of_load(i, p) and is_untaken(id, listed_ids) and not is_additional(shared_said)
        order by counted_as is null, created_seq);
    aboard patients[] := array(select as_patient(t) from transports t where id = any (listed_ids)
                               order by array_position(listed_ids, id)) || others;
    share record := share_counts(aboard, counts);
    ids uuid[] := array(select id from unnest(others));
    colour text;
begin
    perform give_colour(id, colour_from_count(p, share.cover ->> id::text, share.sure)) from unnest(aboard) p;
    update transports known
    set counted_as = coalesce(share.cover ->> id::text, counted_as),
        last_word_at = greatest(last_word_at, load.sent_at),
        shared = case when is_late_report(i.caller, known) then load.shared || shared else shared || load.shared end
    where id = any (listed_ids || ids);
    foreach colour in array '{red,yellow,green,gray,black,unknown}'::text[] loop
        ids := ids || array(select add_transport(i.caller, counted_transport(load, colour))
                            from generate_series(1, (share.missing ->> colour)::integer));
    end loop;
    return ids;
end
$$;
