-- Erasing identity from everywhere that it was stored. The event log has none, so the chain and the reports stay whole.

-- A family's label is often its name.
create function erasable_members() returns text[] language sql immutable as $$
    select identity_members() || '{unread,family,search_key}'::text[]
$$;

-- What was ever said of these patients' names and numbers, as a pattern to find them by in free text. Null if nothing.
create function identity_pattern(ids uuid[]) returns text language sql stable as $$
    with said as (select to_jsonb(p) as members from patients p where id = any (ids)
                  union all
                  select texts from events join event_texts using (seq) where patient = any (ids)),
    words as (select regexp_split_to_table(members ->> 'name', '[^[:alnum:]]+') as word from said
              union select members ->> 'mrn' from said union select members ->> 'phone' from said)
    select '(?<![[:alnum:]])(' || string_agg(regexp_replace(word, '([^[:alnum:]])', '\\\1', 'g'), '|' order by length(word) desc)
           || ')(?![[:alnum:]])'
    from words where length(word) between 3 and 100
$$;

create function redacted(text text, pattern text) returns text language sql immutable as $$
    select coalesce(regexp_replace(text, pattern, '[erased]', 'gi'), text)
$$;

-- An object about a patient, or a note's words: without identity, and with it struck from the free text.
create function anonymous(members jsonb, pattern text) returns jsonb language sql immutable strict as $$
    select case when jsonb_typeof(members) <> 'object' then members else (
        select coalesce(jsonb_object_agg(key, case
                   when key = 'unread' then '{}'
                   when key ~ '^(complaint|mechanism|treatment|allergies|location|to|destination|(cancel_)?reason|text|note)$'
                        and jsonb_typeof(value) = 'string' then to_jsonb(redacted(value #>> '{}', nullif(pattern, '')))
                   when key = 'complaint_key' and members ->> 'complaint' ~* nullif(pattern, '') then 'null'
                   else value end), '{}')
        from jsonb_each(members) where key = 'unread' or key <> all (erasable_members())) end
$$;

-- An answer or a letter, wherever it speaks of one of these patients.
create function anonymous_within(document jsonb, ids text[], pattern text) returns jsonb language plpgsql immutable as $$
begin
    return case jsonb_typeof(document)
        when 'array' then to_jsonb(array(select anonymous_within(item, ids, pattern) from jsonb_array_elements(document) as item))
        when 'object' then case when document ->> 'id' = any (ids) or document ->> 'number' = any (ids) then anonymous(document, pattern)
                                else (select coalesce(jsonb_object_agg(key, anonymous_within(value, ids, pattern)), '{}')
                                      from jsonb_each(document)) end
        else document end;
end
$$;

create function erase_around(of_incident uuid, ids uuid[], pattern text) returns void language plpgsql as $$
declare
    names text[] := ids::text[] || array(select created_seq::text from patients where id = any (ids));
begin
    update event_texts t set texts = anonymous(texts, pattern) from events e where e.seq = t.seq and e.patient = any (ids);
    update undo_steps set before = anonymous(before, pattern), after = anonymous(after, pattern) where patient = any (ids);
    update outbox set payload = anonymous_within(payload, names, pattern), trouble = null
    where subject = any (ids) and channel = 'hl7';
    update answers set body = anonymous_within(body, names, pattern)
    where jsonb_path_query_array(body, 'strict $.**.id', silent => true) ?| names;
    delete from imported_rows where patient = any (ids);
    if pattern = '' then
        return;
    end if;
    update event_texts t set texts = anonymous(texts, pattern) from events e
    where e.seq = t.seq and e.patient is null and texts::text ~* pattern
      and (e.incident = any (incident_lineage(array[of_incident])) or e.type = 'capacity.reported');
    update answers set body = anonymous(body, pattern) where coalesce(body ->> 'text', body ->> 'note') ~* pattern;
    update answers set body = body #- '{capacity,note}' where body #>> '{capacity,note}' ~* pattern;
    update capacity_history set document = anonymous(document, pattern) where document ->> 'note' ~* pattern;
    update departments set note = redacted(note, pattern) where note ~* pattern;
    update incident_marks set value = redacted(value, pattern) where incident = of_incident and key like 'review/%' and value ~* pattern;
end
$$;

create function erase_patients(c caller, ids uuid[]) returns void language plpgsql as $$
declare
    batch record;
    pattern text;
begin
    for batch in select incident, drill, array_agg(id) as ids from patients where id = any (ids) group by 1, 2 loop
        pattern := coalesce(identity_pattern(batch.ids), '');
        perform erase_around(batch.incident, batch.ids, pattern);
        perform save_patient(p, jsonb_populate_record(null::patients, kept || jsonb_build_object(
                    'erased', true, 'search_key', kept -> 'complaint_key')))
        from patients p, anonymous(to_jsonb(p), pattern) as kept where id = any (batch.ids);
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
        said = only_members(said, case when said ?| identity_members() then '{tag,triage,age}' else '{tag,triage,age,complaint}' end::text[])
    where id = any (ids);
$$;

-- A few at a time, so that no patient waits for it. `remaining` says how many a further call would take.
create function command_erase(c caller, args jsonb) returns answer language plpgsql
set plan_cache_mode = force_custom_plan as $$
declare
    most integer := case when (args ->> 'dry_run')::boolean then 0 else 100 end;
    before timestamptz := args ->> 'before';
    of_incident uuid := case when args ? 'incident' then (incident_or_refuse(args ->> 'incident', '/incident')).id end;
    one patients := case when args ? 'patient' then surviving_patient((patient_or_refuse(c, args ->> 'patient')).id) end;
    records uuid[] := array(with recursive merged (id) as (
        select one.id union select m.id from patients m join merged on m.merged_into = merged.id) select id from merged);
    ids uuid[] := array(select id from patients
                        where not erased and (dated_at < before or incident = of_incident or id = any (records))
                        order by incident);
    sent uuid[] := array(select id from transports
                         where not erased and (sent_at < before or incident = of_incident
                                               or (incident = one.incident and remote_id = any (records::text[]))));
begin
    perform erase_patients(c, ids[:most]), erase_transports(sent[:most]);
    return (200, jsonb_build_object(
        'erased', cardinality(ids[:most]) + cardinality(sent[:most]),
        'remaining', cardinality(ids[most + 1:]) + cardinality(sent[most + 1:])));
end
$$;
