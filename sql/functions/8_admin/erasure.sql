-- Erasing identity from everywhere that it was stored. The event log has none, so the chain and the reports stay whole.

-- What was ever said of these patients' names and numbers, as a pattern to find them by in free text. Null if nothing.
create function identity_pattern(ids uuid[]) returns text language sql stable as $$
    with said as (select jsonb_build_object('name', name, 'mrn', mrn, 'phone', phone) as members
                  from patients where id = any (ids)
                  union all
                  select texts from event_texts
                  where seq = any (array(select seq from events where patient = any (ids)))),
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

-- How answers and letters name these records.
create function record_names(ids uuid[]) returns text[] language sql stable as $$
    select ids::text[] || array(select created_seq::text from patients where id = any (ids))
$$;

-- These records, and the copies of them that an index finds.
create function erase_records(ids uuid[], pattern text) returns void language plpgsql as $$
declare
    seqs bigint[] := array(select seq from events where patient = any (ids));
begin
    update event_texts set texts = without_identity(texts, pattern) where seq = any (seqs);
    update undo_steps set before = without_identity(before, pattern), after = without_identity(after, pattern)
    where patient = any (ids);
    update outbox set payload = without_identity_within(payload, record_names(ids), pattern), trouble = null
    where subject = any (ids) and channel || '' = 'hl7';
    update task_items set shown = without_identity(shown, pattern) where record = any (ids) and shown is not null;
    delete from imported_rows where patient = any (ids);
    perform erase_adt_of(ids);
    perform save_patient(p, jsonb_populate_record(null::patients, kept || jsonb_build_object(
                'erased', true, 'search_key', kept -> 'complaint_key')))
    from patients p, without_identity(to_jsonb(p), pattern) as kept where id = any (ids);
end
$$;

-- Where an event's texts, an answer or a capacity document has a note, a reason, a message or a review that mentions
-- them.
create function paths_mentioning(document jsonb, pattern text) returns setof text[] language sql immutable as $$
    select path from (values ('{text}'::text[]), ('{note}'), ('{capacity,note}'), ('{reason}'), ('{item}'),
                             ('{capacity,reason}'), ('{marks,review.deviations,value}'),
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

create function strike_mentions(of_seq bigint, pattern text) returns boolean language plpgsql
set plan_cache_mode = force_generic_plan as $$
begin
    update event_texts set texts = without_mentions(texts, pattern)
    where seq = of_seq and exists (select from paths_mentioning(texts, pattern));
    return found;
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
    set erased = true, news = news - 'location', entry = only_members(entry, '{tag,field_triage}'),
        said = only_members(said, case when said ?| fields_that_are('identity') then '{tag,triage,age}'::text[]
                                       else '{tag,triage,age,complaint}' end)
    where id = any (ids);
$$;

-- Someone who never left the scene has no record either. All their free text goes with their identity.
create function erase_scene_patients(ids uuid[]) returns void language sql as $$
    update scene_patients
    set erased = true, said = only_members(said, kept), entry = only_members(entry, kept || '{previous_tag,hospital}')
    from (select fields_that_are('loggable') || '{age,age_years,sex}' as kept) as members
    where id = any (ids)
$$;
