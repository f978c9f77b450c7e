-- Erasing identity from everywhere that it was stored. The event log has none, so the chain and the reports stay whole.

-- What was ever said of these patients' names and numbers, as a pattern to find them by in free text. Null if nothing.
create function identity_pattern(ids uuid[]) returns text language sql stable as $$
    with said as (select to_jsonb(p) as members from patients p where id = any (ids)
                  union all
                  select texts from events join event_texts using (seq) where patient = any (ids)),
    words as (select regexp_split_to_table(members ->> 'name', '[^[:alnum:]]+') as word from said
              union select members ->> 'mrn' from said union select members ->> 'phone' from said)
    select '(?<![[:alnum:]])(' || string_agg(escaped, '|' order by length(word) desc) || ')(?![[:alnum:]])'
    from words, regexp_replace(word, '([^[:alnum:]])', '\\\1', 'g') as escaped where length(word) between 3 and 100
$$;

create function redacted(text text, pattern text) returns text language sql immutable as $$
    select coalesce(regexp_replace(text, pattern, '[erased]', 'gi'), text)
$$;

-- An object about a patient: without identity, and with it struck from the free text.
create function without_identity(members jsonb, pattern text) returns jsonb language plpgsql immutable as $$
declare
    free_text constant text[] := fields_that_are('free_text');
begin
    if jsonb_typeof(members) is distinct from 'object' then
        return members;
    end if;
    return (select coalesce(jsonb_object_agg(key, case
                       when key = 'unread' then '{}'
                       when key = any (free_text) and jsonb_typeof(value) = 'string'
                       then to_jsonb(redacted(value #>> '{}', pattern))
                       when f.source = any (free_text) and members ->> f.source ~* pattern then 'null'
                       else value end), '{}')
            from jsonb_each(members) left join patient_fields() f on f.name = key
            where key = 'unread' or key <> all (fields_that_are('identity', 'nickname')));
end
$$;

-- An answer or a letter, wherever it speaks of one of these patients.
create function without_identity_within(document jsonb, ids text[], pattern text) returns jsonb
language plpgsql immutable as $$
begin
    if jsonb_typeof(document) = 'array' then
        return to_jsonb(array(select without_identity_within(item, ids, pattern)
                              from jsonb_array_elements(document) as item));
    elsif jsonb_typeof(document) is distinct from 'object' then
        return document;
    elsif document ->> 'id' = any (ids) or document ->> 'number' = any (ids) then
        return without_identity(document, pattern);
    end if;
    return (select coalesce(jsonb_object_agg(key, without_identity_within(value, ids, pattern)), '{}')
            from jsonb_each(document));
end
$$;

-- The copies that were made of these patients' records.
create function erase_copies(ids uuid[], pattern text) returns void language plpgsql as $$
declare
    names text[] := ids::text[] || array(select created_seq::text from patients where id = any (ids));
begin
    update event_texts t set texts = without_identity(texts, pattern) from events e
    where e.seq = t.seq and e.patient = any (ids);
    update undo_steps set before = without_identity(before, pattern), after = without_identity(after, pattern)
    where patient = any (ids);
    update outbox set payload = without_identity_within(payload, names, pattern), trouble = null
    where subject = any (ids) and channel = 'hl7';
    update answers set body = without_identity_within(body, names, pattern)
    where jsonb_path_query_array(body, 'strict $.**.id', silent => true) ?| names;
    delete from imported_rows where patient = any (ids);
end
$$;

-- Where an event's texts, an answer or a capacity document has a note, a message or a review that mentions them.
create function paths_mentioning(document jsonb, pattern text) returns setof text[] language sql immutable as $$
    select path from (values ('{text}'::text[]), ('{note}'), ('{capacity,note}'), ('{marks,review.deviations,value}'),
                             ('{incident,marks,review.deviations,value}')) as paths (path)
    where document #>> path ~* pattern
$$;

create function without_mentions(document jsonb, pattern text) returns jsonb language plpgsql immutable as $$
declare
    path text[];
begin
    for path in select paths_mentioning(document, pattern) loop
        document := jsonb_set(document, path, to_jsonb(redacted(document #>> path, pattern)));
    end loop;
    return document;
end
$$;

-- What was written about them in any incident that they were ever in, and in the capacity note.
create function erase_mentions(ids uuid[], pattern text) returns void language plpgsql as $$
declare
    of_incidents uuid[] := incident_lineage(array(
        select (surviving_incident(incident)).id from events where patient = any (ids) group by incident));
begin
    update event_texts t set texts = without_mentions(texts, pattern) from events e
    where e.seq = t.seq and e.type in ('incident.noted', 'message.sent') and e.incident = any (of_incidents)
      and exists (select from paths_mentioning(texts, pattern));
    update incident_marks set value = redacted(value, pattern)
    where incident = any (of_incidents) and key = 'review.deviations' and value ~* pattern;
    update answers set body = without_mentions(body, pattern)
    where exists (select from paths_mentioning(body, pattern));

    update event_texts t set texts = without_mentions(texts, pattern) from events e
    where e.seq = t.seq and e.type = 'capacity.reported' and texts ->> 'note' ~* pattern;
    -- The history has a row for every patient there ever was, so it is read only if a note did mention them.
    if found then
        update capacity_history set document = without_mentions(document, pattern) where document ->> 'note' ~* pattern;
        update departments set note = redacted(note, pattern) where note ~* pattern;
    end if;
end
$$;

create function erase_patients(c caller, ids uuid[]) returns void language plpgsql as $$
declare
    batch record;
    pattern text;
begin
    for batch in select incident, drill, array_agg(record) as ids from unnest(ids) as record, surviving_patient(record)
                 group by incident, drill
    loop
        pattern := identity_pattern(batch.ids);
        perform erase_copies(batch.ids, pattern);
        perform erase_mentions(batch.ids, pattern) where pattern is not null;
        perform save_patient(p, jsonb_populate_record(null::patients, kept || jsonb_build_object(
                    'erased', true, 'search_key', kept -> 'complaint_key')))
        from patients p, without_identity(to_jsonb(p), pattern) as kept where id = any (batch.ids);
        -- With no incident, which would otherwise count as current again.
        perform append_event(c, 'identity.erased', batch.drill, null, null,
                             jsonb_build_object('incident', batch.incident, 'patients', cardinality(batch.ids)));
    end loop;
end
$$;

-- Those sent to other hospitals have no record here. All but what the log shows of them goes.
create function erase_transports(ids uuid[]) returns void language sql as $$
    update outbox
    set trouble = null, payload = jsonb_set(payload, '{body}', jsonb_build_object('patients', to_jsonb(array(
        select case jsonb_typeof(item) when 'object' then only_members(item, '{patient,tag,triage}') else '{}' end
        from jsonb_path_query(payload, '$.body.patients[*]') as item)))
        || only_members(payload -> 'body', '{incident,drill,at,unit,eta,eta_minutes,counts,additional}'))
    where (state = 'queued' or state = 'rejected') and payload -> 'transports' ?| ids::text[];
    update transports
    set erased = true, entry = only_members(entry, '{tag,field_triage}'),
        said = only_members(said, case when said ?| fields_that_are('identity') then '{tag,triage,age}'::text[]
                                       else '{tag,triage,age,complaint}' end)
    where id = any (ids);
$$;

-- A few at a time, so that no patient waits for it. `remaining` says how many a further call would take.
create function command_erase(c caller, args jsonb) returns answer language plpgsql
set plan_cache_mode = force_custom_plan as $$
declare
    most integer := case when (args ->> 'dry_run')::boolean then 0 else 100 end;
    before timestamptz := args ->> 'before';
    of_incident uuid := case when args ? 'incident' then (incident_or_refuse(args ->> 'incident', '/incident')).id end;
    one patients := case when args ? 'patient'
                         then surviving_patient((patient_or_refuse(c, args ->> 'patient')).id) end;
    -- A merged record stays in its own incident.
    records uuid[] := patient_lineage(array(select id from patients where id = one.id or incident = of_incident));
    due uuid[] := array(select id from patients where not erased and (dated_at < before or id = any (records))
                        order by status = 'merged', incident);
    -- One person's records go together: each may have a name that the others mention.
    ids uuid[] := array(select unnest(patient_lineage(due[:most])) intersect select unnest(due));
    sent uuid[] := array(select id from transports
                         where not erased and (sent_at < before or incident = of_incident
                                               or (incident = one.incident and remote_id = any (records::text[]))));
begin
    perform erase_patients(c, ids), erase_transports(sent[:most]);
    return (200, jsonb_build_object(
        'erased', cardinality(ids) + cardinality(sent[:most]),
        'remaining', cardinality(due) - cardinality(ids) + cardinality(sent[most + 1:])));
end
$$;
