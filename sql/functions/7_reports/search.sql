-- Searching patients. Callers plan each search afresh, so that the filters which it doesn't use fall away.

-- Those with an event after a seq, and those flagged with them, whose possible_duplicates may have changed.
create function changed_patients(after_seq bigint) returns uuid[] language sql stable strict as $$
    with changed as (select distinct patient from events where seq > after_seq and patient is not null)
    select array(select patient from changed union select other from changed join duplicate_flags using (patient))
$$;

-- For `like`, the longest word first. Each word of `q` is {key, typed}, and its key has no accents or punctuation.
create function search_patterns(q jsonb, as_in_passport boolean) returns text[] language sql immutable strict as $$
    select array(select '%' || coalesce(case when as_in_passport then nullif(passport_key(typed), '') end, key) || '%'
                 from jsonb_to_recordset(q) as word (key text, typed text) order by length(key) desc, key, typed)
$$;

create function has_each_word(text text, patterns text[], or_else text[]) returns boolean language sql immutable as $$
    select bool_and(text like pattern or text like other) from unnest(patterns, or_else) as word (pattern, other)
$$;

-- All words of `q` must occur. A peer that asks by tag or incident alone searches everyone.
create function search_from(c caller, args jsonb) returns patient_search language plpgsql stable as $$
declare
    viewer caller := c;
begin
    if c.role = 'peer' and args ?| '{tag,incident}' and not args ?| '{q,unit,from,to,alerts}' then
        viewer.role := 'dispatch';
    end if;
    return (c, viewer, ledger_to_search(args), incidents_to_search(args),
            coalesce(texts_of(args -> 'status'), '{inbound,arrived,departed,diverted,cancelled}'),
            texts_of(args -> 'triage'), texts_of(args -> 'alerts'), args ->> 'unit_key',
            array(select id from trips where unit_number = unit_number(args ->> 'unit_key')
                                         and is_same_unit(unit_key, args ->> 'unit_key')),
            case when args ? 'whole_tag'
                 then array_remove(array[tag_key(args ->> 'whole_tag'), args ->> 'whole_tag_as_typed'], null)
                 else tag_keys_sought(args ->> 'tag') || tag_keys_sought(args ->> 'tag_as_typed') end,
            search_patterns(args -> 'q', false), search_patterns(args -> 'q', true),
            args ->> 'from', args ->> 'to', changed_patients((args ->> 'changed_after')::bigint),
            args ->> 'cursor')::patient_search;
end
$$;

create function patients_found(s patient_search) returns setof patients language sql stable as $$
    select * from patients p
    where drill = s.drill and is_own_patient(s.viewer, p) and status_seen(s.viewer, p) = any (s.statuses)
      and (status <> 'merged' or 'merged' = any (s.statuses))
      and (s.incidents is null or incident = any (s.incidents))
      and (s.colours is null or triage_seen(s.viewer, p) = any (s.colours))
      and (s.alerts is null or (alerts && s.alerts and not is_veiled(s.viewer, p)))
      and (s.unit_key is null or coalesce(unit_key, '') = s.unit_key or trip = any (s.unit_trips))
      and (s.tag_keys is null or (tag_keys && s.tag_keys and (
           not is_veiled(s.viewer, p) or tag_keys_of(array[handover_view ->> 'tag']) && s.tag_keys)))
      and (s.patterns is null or ((search_key like s.patterns[1] or search_key like s.passport_patterns[1])
           and not is_veiled(s.caller, p)
           and (case when is_hospital(s.caller) then search_key else complaint_key end like all (s.patterns)
                or (is_hospital(s.caller) and s.patterns <> s.passport_patterns
                    and has_each_word(search_key, s.patterns, s.passport_patterns)))))
      and (s.since is null or first_at >= s.since) and (s.until is null or first_at < s.until)
      and (s.ids is null or (id = any (s.ids) and not is_veiled(s.caller, p)))
      and (s.before_seq is null or created_seq < s.before_seq)
$$;

create function query_patients(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    search patient_search := search_from(c, args);
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    page patients[] := array(select p from patients_found(search) p order by created_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'patients', to_jsonb(array(
            select case when (search.viewer).role <> c.role and (not is_own_patient(c, p) or is_veiled(c, p))
                        then jsonb_build_object('tag', p.tag, 'status', p.status, 'triage', p.triage)
                        else patient_view(c, p) end
            from unnest(page[:page_size]) p)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size), 'seq', log_seq()));
end
$$;
