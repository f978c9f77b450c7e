-- An event in a sentence, for people. Made from its data alone, so it holds no identity either.

create function places_text(places jsonb) returns text language sql immutable as $$
    select nullif(concat_ws(', ', places ->> 'red' || ' red', places ->> 'yellow' || ' yellow',
                            places ->> 'green' || ' green', places ->> 'total' || ' in all'), '')
$$;

create function alerts_text(alerts jsonb) returns text language sql immutable as $$
    select string_agg(case alert when 'stemi' then 'STEMI' else alert end, ' and ') || ' alert'
    from jsonb_array_elements_text(alerts) as alert
$$;

create function reported_text(said jsonb) returns text language sql stable as $$
    select concat_ws(', ', alerts_text(said -> 'alerts'), 'onset ' || local_text((said ->> 'onset_at')::timestamptz),
                     'tag ' || (said ->> 'tag'), coalesce(said ->> 'hospital_triage', said ->> 'field_triage'),
                     said ->> 'unit', 'ETA ' || to_char(local_time((said ->> 'eta')::timestamptz), 'HH24:MI'),
                     'GCS ' || (said ->> 'gcs'), case when (said ->> 'contaminated')::boolean then 'contaminated' end,
                     said ->> 'outcome')
$$;

create function capitalised(words text) returns text language sql immutable as $$
    select upper(left(words, 1)) || substr(words, 2)
$$;

create function event_title(type text, data jsonb) returns text language sql immutable as $$
    select case type
        when 'patient.notified' then case when data ? 'by_counts' then 'Counted' else 'Announced' end
        when 'patient.rescanned' then 'Scanned again'
        when 'patient.retriaged' then 'Re-triaged'
        when 'patient.retagged' then 'Re-tagged'
        when 'patient.updated' then 'Changed'
        when 'patient.moved' then 'Moved to another incident'
        when 'patient.acknowledged' then 'Seen by the ED'
        when 'patient.unacknowledged' then 'Marked as not seen'
        when 'patient.merged' then 'Merged into another record'
        when 'patient.absorbed' then 'Another record was merged in'
        when 'patient.kept_apart' then case when (data ->> 'apart')::boolean then 'Kept apart from another record'
                                            else 'Flagged again' end
        when 'patient.cancelled' then case when (data ->> 'not_aboard')::boolean then 'Not aboard' else 'Cancelled' end
        when 'poll.confirmed' then case when (data ->> 'late')::boolean then 'Poll answered late'
                                        else 'Poll answered' end
        when 'capacity.reported' then case data ->> 'lapsed' when 'divert' then 'The diversion''s time is up'
                                                             when 'advisory' then 'The advisory''s time is up'
                                                             else 'Capacity reported' end
        when 'registration.doubted' then 'A registration message needs a decision'
        when 'registration.settled' then 'A registration message was ' || (data ->> 'how')
        when 'locations.changed' then 'The list of rooms changed'
        when 'scene.listed' then 'Listed at the scene'
        when 'scene.updated' then 'Changed at the scene'
        when 'region.radio_reported' then 'Places by radio'
        when 'clock.jumped' then format('The clock jumped by %s seconds', data -> 'seconds')
        when 'incident.all_clear' then 'All clear'
        when 'log.rewound' then case when (data ->> 'acknowledged')::boolean then 'The database went back to a backup'
                                     else 'A failover dropped what had not been recorded yet' end
        when 'transport.progressed' then case
            when (data ->> 'merged')::boolean then 'Merged at their hospital'
            else capitalised(replace(data ->> 'progress', '_', ' ')) || ' at their hospital' end
        when 'incident.noted' then 'Note'
        when 'message.sent' then case data ->> 'from'
                                 when 'unit' then 'Message from ' || coalesce(data ->> 'unit', 'the field')
                                 else 'Message to ' || coalesce(data ->> 'unit', 'all units') end
        else capitalised(translate(regexp_replace(type, '^patient\.', ''), '._', '  '))
        end
$$;

create function event_summary(type text, data jsonb) returns text language plpgsql stable as $$
begin
    return concat_ws(': ', event_title(type, data), nullif(case
        when type = 'patient.retriaged' then concat_ws(' to ', data ->> 'from', data ->> 'triage')
        when type = 'patient.retagged' then concat_ws(' to ', data ->> 'from', data ->> 'tag')
        when type = 'patient.updated'
            then concat_ws('; ', replace(array_to_string(texts_of(data -> 'members'), ', '), '_', ' '),
                           alerts_text(data -> 'new_alerts'),
                           case data #>> '{reported,do_not_disclose}' when 'true' then 'hidden from inquiries'
                                                                      when 'false' then 'open to inquiries' end)
        when type = 'patient.undone' then data ->> 'of'
        when type like 'patient.%' then reported_text(data -> 'reported')
        when type like 'transport.%' then concat_ws(', ', 'tag ' || (data ->> 'tag'), data ->> 'triage',
                                                    data ->> 'unit', data ->> 'hospital_name',
                                                    'now to ' || (data ->> 'to'))
        when type like 'scene.%' then concat_ws(', ', 'tag ' || (data ->> 'tag'), data ->> 'triage', data ->> 'outcome',
                                                case when data ? 'removed' then 'removed' end)
        when type like 'trip.%' then data ->> 'unit'
        when type like 'outbox.%' then concat_ws(' to ', data ->> 'kind', data ->> 'channel')
        when type like 'poll.%' then places_text(data -> 'answer')
        when type = 'log.rewound' then format('events %s to %s are gone', (data ->> 'to')::bigint + 1, data -> 'from')
        when type = 'message.sent' then 'sent at ' || (data ->> 'hospital_name')
        when type = 'incident.imported' then format('%s new, %s matched', data -> 'created', data -> 'matched')
        else concat_ws(', ', places_text(data), data ->> 'name', data ->> 'hospital_name',
                       data ->> 'role', data ->> 'kind', data ->> 'location',
                       'level ' || (data ->> 'level'), 'about ' || places_text(data -> 'estimate'), data ->> 'title',
                       data ->> 'holder', data ->> 'text', data ->> 'quantity' || ' ' || upper(data ->> 'type'),
                       case when type = 'capacity.reported' then data ->> 'status' end,
                       'until ' || local_text((data ->> 'until')::timestamptz),
                       (select string_agg(key || ' ' || value, ', ')
                        from jsonb_each_text(nullif(data -> 'services', 'null'))))
        end, ''));
end
$$;
