-- Listing patients at the scene, and changing what is known of them. Of each entry, `item` is what the daemon read and
-- `typed` what came. Each member has a stamp, so a console that was long without a signal undoes nothing newer.

create function log_scene(c caller, type text, s scene_patients) returns bigint language sql as $$
    select append_event(c, 'scene.' || type, s.drill, s.incident, null, jsonb_strip_nulls(jsonb_build_object(
        'scene_patient', s.id, 'tag', s.tag, 'triage', s.triage, 'outcome', s.outcome,
        'removed', nullif(s.removed, false))))
$$;

-- In an entry that names its patient, null takes a member away, and those that the daemon made from it.
create function with_removals(item jsonb, typed jsonb) returns jsonb language sql immutable as $$
    with removed as (select key from jsonb_each(typed) where item ? 'patient' and value = 'null' and key <> 'triage')
    select coalesce(jsonb_object_agg(key, null::jsonb), '{}') || item
    from (select key from removed
          union select name from patient_fields() join removed on key in (source, shown_as)) as members
$$;

create function with_known_hospital(item jsonb, pointer text) returns jsonb language plpgsql as $$
declare
    id text := (select m ->> 'id' from region_members() m
                where m ->> 'id' = find_member(item ->> 'hospital') ->> 'id');
begin
    if item ->> 'hospital' is null then
        return item;
    end if;
    perform warn('unread', pointer || '/hospital', 'is not a hospital of the region, and was left out')
    where id is null;
    return (item - 'hospital') || jsonb_strip_nulls(jsonb_build_object('hospital', id));
end
$$;

-- After a re-tag the old tag still finds them. One that is corrected must not: it may be the next patient's.
create function with_scene_tag(s scene_patients, said jsonb) returns scene_patients language plpgsql immutable as $$
declare
    tag text := said ->> 'tag';
    keys text[] := tag_keys_of(array_remove(array[tag, said ->> 'previous_tag'], null));
begin
    if not said ? 'tag' or tag_abbreviates(tag, s.tag)
       or (tag_key(tag) = any (s.tag_keys) and not said ?| '{patient,previous_tag}') or tag = s.tag then
        return s;
    end if;
    s.tag := tag;
    s.tag_keys := case when said ? 'previous_tag' then array_union(s.tag_keys, keys) else keys end;
    s.entry := case when said ? 'previous_tag' then s.entry else s.entry - 'previous_tag' end;
    return s;
end
$$;

create function scene_patient_updated(c caller, s scene_patients, item jsonb, typed jsonb) returns scene_patients
language plpgsql stable as $$
declare
    own constant text[] := '{id,patient,tag,triage,field_triage,outcome,removed,stamps}';
    fresh jsonb := stamped_members(c, s.stamps, item - 'id' - 'patient');
    details jsonb := (select coalesce(jsonb_object_agg(key, value), '{}') from jsonb_each(typed - own)
                      where key not in ('hospital', 'previous_tag') and may_overwrite(c, s.stamps -> key)
                        and (value <> 'null' or item ? 'patient'));
begin
    s := with_scene_tag(s, fresh || only_members(item, '{patient}'));
    s := jsonb_populate_record(s, only_members(fresh, '{outcome,stamps}'));
    s.removed := coalesce((fresh ->> 'removed')::boolean, s.removed);
    s.triage := coalesce(fresh ->> 'field_triage', s.triage);
    s.entry := merge_patched(s.entry, fresh - own);
    s.said := merge_patched(s.said, details);
    s.erased := s.erased and details = '{}';
    return s;
end
$$;

create function blank_scene_patient(i intake, item jsonb, pointer text) returns scene_patients language plpgsql as $$
begin
    if item ? 'id' and as_id(item ->> 'id') is null then
        perform refuse('invalid', 'must be a UUID, or be left out', pointer || '/id');
    end if;
    return jsonb_populate_record(null::scene_patients, jsonb_build_object(
        'id', coalesce(as_id(item ->> 'id'), gen_random_uuid()), 'drill', i.drill, 'incident', i.incident,
        'listed_at', (i.caller).at) || '{"other_ids": [], "tag_keys": [], "triage": "unknown", "said": {}, "entry": {},
                                         "removed": false, "stamps": {}, "erased": false}');
end
$$;

-- The row that an entry speaks of, or a new one, which has no `created_seq` yet.
create function scene_patient_meant(i intake, item jsonb, pointer text) returns scene_patients language plpgsql as $$
declare
    blank scene_patients := blank_scene_patient(i, item, pointer);
    s scene_patients := case when item ? 'patient'
                             then scene_patient_or_refuse(item ->> 'patient', pointer || '/patient')
                             else scene_patient_or_null(item ->> 'id') end;
begin
    if s.id is not null then
        return s;
    end if;
    s := tagged_at_scene(i, item, null);
    if s.id is null then
        perform warn('possible_duplicate', pointer, format('may be the same patient as tag %s; both are listed',
                                                           string_agg(tag, ' or ' order by created_seq)))
        from unnest(scene_candidates(i, item, null)) p where tag_resembles(item ->> 'tag', p) having count(*) > 0;
        return blank;
    end if;
    s.incident := i.incident;
    s.other_ids := s.other_ids || array(select blank.id where item ? 'id');
    return s;
end
$$;

-- Someone with no tag who is given one that is listed already is that patient. Two who each had a tag are two people.
create function joined_with_holder(old scene_patients, s scene_patients, pointer text) returns scene_patients
language plpgsql as $$
declare
    holder scene_patients := (select other from scene_patients other
                              where tag_keys && array[tag_key(s.tag)] and incident = s.incident and id <> s.id
                                and not removed limit 1);
begin
    if holder.id is null then
        return s;
    elsif (old.tag <> s.tag and not tag_abbreviates(old.tag, s.tag)) or holder.transport <> s.transport then
        perform refuse('tag_taken', 'belongs to another patient of the list; if the two are one, remove this one',
                       pointer || '/tag');
    end if;
    return fold_scene_patient(holder, s);
end
$$;

create function record_scene_entry(i intake, item jsonb, typed jsonb, pointer text) returns uuid language plpgsql as $$
declare
    old scene_patients := scene_patient_meant(i, item, pointer);
    s scene_patients := scene_patient_updated(i.caller, old, item, typed);
begin
    if old.created_seq is not null and scene_departure(old) is not null
       and (s.removed > old.removed or (s.outcome is not null and s.outcome is distinct from old.outcome)) then
        perform refuse('wrong_state', why_not_waiting(old) || '. Cancel that first.');
    end if;
    if old.created_seq is null then
        s.created_seq := log_scene(i.caller, 'listed', s);
        insert into scene_patients select s.*;
    else
        perform save_scene_patient(s);
        perform log_scene(i.caller, 'updated', s) where to_jsonb(s) - 'stamps' <> to_jsonb(old) - 'stamps';
    end if;
    if s.tag is not null and not s.removed and (s.tag is distinct from old.tag or old.removed) then
        s := case when old.created_seq is null then s else joined_with_holder(old, s, pointer) end;
        update scene_patients set transport = sent, outcome = null from sent_with_tag(i, s) as sent
        where id = s.id and transport is null and sent is not null;
        s := scene_patient_or_null(s.id::text);
    end if;
    perform warn_of_old_colour(pointer, item ->> 'field_triage', s.triage) where s.triage <> 'unknown';
    perform warn('not_waiting', '', why_not_waiting(s) || case when scene_departure(s) is null then '.'
                                                               else '. That hospital is not told of this.' end)
    where scene_departure(s) is not null or (s.outcome is not null and not item ?| '{outcome,patient}');
    return s.id;
end
$$;

create function command_list_at_scene(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_incident incidents := incident_named(c, args);
    i intake;
    typed jsonb;
    pointer text;
    ids uuid[] := '{}';
begin
    if of_incident.id is null then
        of_incident := surviving_incident((scene_patient_or_null(args #>> '{patients,0,patient}')).incident);
    end if;
    if of_incident.id is null then
        of_incident := default_incident(c, coalesce((args ->> 'drill')::boolean, false));
    end if;
    i := intake_for(c, false, of_incident.drill, of_incident.id);
    for n in 0 .. jsonb_array_length(args -> 'patients') - 1 loop
        pointer := '/patients/' || n;
        typed := case jsonb_typeof(args -> 'typed' -> n) when 'object' then args -> 'typed' -> n else '{}' end;
        ids := ids || record_scene_entry(i, with_known_hospital(with_removals(args -> 'patients' -> n, typed), pointer),
                                         typed, pointer);
    end loop;
    return (201, jsonb_build_object('incident', i.incident, 'ids', ids));
end
$$;
