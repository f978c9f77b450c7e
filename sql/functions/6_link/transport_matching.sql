-- What the transport log gives the matcher: its rows, as the patients that a hospital would have made of them. The
-- receiving hospital matches again, and its answer corrects the log. Until then, and for a hospital with no daemon,
-- this keeps the log from counting anyone twice.
--
-- `t` is a row as the request would make it.

-- As much of a record as the matcher looks at. The log sees no arrivals.
create function as_patient(t transports) returns patients language sql stable as $$
    select jsonb_populate_record(null::patients, jsonb_build_object(
        'id', t.id, 'created_seq', t.created_seq, 'incident', t.incident,
        'status', replace(t.status, 'sent', 'inbound'), 'status_at', t.last_word_at,
        'tag', t.tag, 'tag_keys', t.tag_keys, 'untagged', t.tag is null,
        'field_triage', nullif(t.triage, 'unknown'), 'sex', t.entry -> 'sex', 'age_group', t.entry -> 'age_group',
        'unit_key', t.unit_key, 'eta', t.shared -> 'eta', 'listed', t.listed, 'counted_as', t.counted_as,
        'first_at', t.sent_at, 'notified_at', t.sent_at, 'last_notified_at', t.last_word_at,
        'dated_at', t.last_word_at, 'trip', t.trip, 'left_over', false, 'triage', t.triage))
$$;

-- When a load is taken to have come. A hospital with no daemon can't correct the log, so there it is as soon as the
-- unit could be on its next trip.
create function presumed_arrival(at_hospital text, eta timestamptz, last_word timestamptz) returns timestamptz
language sql stable as $$
    select greatest(last_word + one_tick(), case
        when member_or_refuse(at_hospital, null) -> 'radio' = 'true'
        then coalesce(eta + window_unseen_return(), last_word + window_unseen_trip())
        else due_after(eta, last_word) end)
$$;

-- Someone who was taken back from a hospital and sent there again has two rows, where the hospital has one record.
create function latest_transport(t transports) returns transports language sql stable as $$
    select coalesce((select later from transports later
                     where t.status <> 'sent' and t.tag is not null and tag_keys @> t.tag_keys and hospital = t.hospital
                       and drill = t.drill and created_seq > t.created_seq and status <> 'merged'
                     order by created_seq desc limit 1), t)
$$;

create function transports_keyed(t transports, keys text[]) returns setof transports language sql stable as $$
    select * from transports known
    where tag_keys && keys and drill = t.drill and sent_at > now() - window_transport_log()
      and status <> 'merged' and (status = 'sent' or (latest_transport(known)).id = id)
$$;

create function transport_load(i intake, t transports) returns patients[] language sql stable as $$
    select array(select as_patient(known) from transports known
                 where incident = any (i.scope) and trip = t.trip and hospital = t.hospital and status <> 'merged')
$$;

-- The recent trips to this hospital with the unit's number, as that hospital would have them.
create function logged_trips(i intake, t transports) returns trips[] language sql stable as $$
    select array(select jsonb_populate_record(null::trips, to_jsonb(trip) || jsonb_build_object(
        'arrived_at', presumed_arrival(t.hospital, eta::timestamptz, last_notified_at))) from (
        select trip as id, min(created_seq) as created_seq, min(sent_at) as notified_at,
               max(last_word_at) as last_notified_at, min(shared ->> 'agency') as agency,
               (array_agg(unit_key order by length(unit_key) desc nulls last))[1] as unit_key,
               (array_agg(shared ->> 'eta' order by shared ? 'eta' desc, last_word_at desc))[1] as eta,
               case when not bool_or(status = 'sent') then max(last_word_at) end as ended_at
        from transports
        where incident = any (i.scope) and hospital = t.hospital and trip is not null and status <> 'merged'
        group by trip) as trip
    where last_notified_at >= t.sent_at - window_transport_log() and unit_number(unit_key) = unit_number(t.unit_key))
$$;

-- The trip that a notification joins in the log, or a new one.
create function logged_trip(i intake, t transports, entries entry[], has_counts boolean) returns uuid
language sql as $$
    select coalesce((choose_trip(
        i, jsonb_strip_nulls(t.shared || jsonb_build_object('unit_key', t.unit_key)), logged_trips(i, t),
        array(select as_patient(known) from transports known where id = any (records_of(entries))), '{}',
        has_counts or has_unmatched(entries))).id, gen_random_uuid())
$$;

create function named_transport(i intake, item jsonb) returns transports language sql stable as $$
    select * from transports
    where id = as_id(item ->> 'patient') and drill = i.drill
      and (not sees_only_own(i.caller) or credential = (i.caller).credential)
$$;

-- A named row may have been diverted since, and then its tag finds the present one.
create function with_tag_of(named transports, said jsonb) returns jsonb language sql stable as $$
    select jsonb_strip_nulls(case when not said ? 'tag' then jsonb_build_object('tag', named.tag)
                                  when is_full_tag(named.tag) then jsonb_build_object('previous_tag', named.tag)
                                  else '{}' end) || said
$$;

-- The row under which this person is on the way to another hospital. Only an id or a full tag is sure enough.
-- Someone who was brought here and then transferred has two rows, and is on the way only under the second.
create function transport_elsewhere(i intake, t transports, item jsonb) returns transports language plpgsql stable as $$
declare
    named transports := named_transport(i, item);
    e entry;
    found_row transports;
begin
    e.said := with_tag_of(named, item);
    e.named := case when named.status = 'sent' then named.id end;
    e.candidates := array(
        select as_patient(known) from transports_keyed(t, candidate_keys(e.said)) known
        where status = 'sent' and not exists (select from transports where transfer_of = as_id(known.remote_id))
          and (hospital = t.hospital or tag_keys && array(
            select said_tag from unnest(array[e.said ->> 'tag', e.said ->> 'previous_tag']) as said_tag
            where is_full_tag(said_tag))));
    found_row := transport_by_id((match_entries(i, array[e], '{}', '{named,full_tag}'))[1].record);
    return case when found_row.hospital <> t.hospital then found_row end;
end
$$;

-- `item` is what the daemon read of one listed patient. Someone who is being diverted brings along all that the other
-- hospital had heard.
create function transport_entry(i intake, t transports, item jsonb, pointer text) returns entry
language plpgsql stable as $$
declare
    named transports := named_transport(i, item);
    away transports := transport_elsewhere(i, t, item);
    e entry;
begin
    if away.id is not null and not is_late_report(i.caller, away) then
        t := transport_laid_over(away, t);
    end if;
    e.said := with_tag_of(named, t.entry || only_members(item, '{additional}') || jsonb_strip_nulls(
        jsonb_build_object('unit_key', t.unit_key, 'eta', t.shared -> 'eta')));
    e.pointer := pointer;
    e.written := false;
    e.named := case when named.hospital = t.hospital and named.status <> 'merged' then (latest_transport(named)).id end;
    e.candidates := array(
        select jsonb_populate_record(as_patient(known), jsonb_build_object('arrived_at', case
            when status = 'sent' then presumed_arrival(hospital, (shared ->> 'eta')::timestamptz, last_word_at) end))
        from transports_keyed(t, candidate_keys(e.said)) known where hospital = t.hospital);
    return e;
end
$$;
