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
        'dated_at', t.last_word_at))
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

-- All that the unit was ever sent to this hospital with, in this incident.
create function transport_load(i intake, t transports) returns patients[] language sql stable as $$
    select array(select as_patient(known) from transports known
                 where incident = any (i.scope) and hospital = t.hospital and unit_key = t.unit_key
                   and status <> 'merged')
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
        where status = 'sent' and (hospital = t.hospital or tag_keys && array(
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
    e.candidates := array(select as_patient(known) from transports_keyed(t, candidate_keys(e.said)) known
                          where hospital = t.hospital);
    return e;
end
$$;
