-- Reading the log, whole or as one patient's story.

-- {events}, and on request {texts}: what was said with them, by seq.
create function events_document(c caller, list events[], args jsonb) returns jsonb language plpgsql stable as $$
declare
    document jsonb := jsonb_build_object(
        'events', (select coalesce(jsonb_agg(event_document(e) order by seq), '[]') from unnest(list) e));
begin
    if (args ->> 'texts')::boolean is not true then
        return document;
    elsif not is_hospital(c) then
        perform refuse('forbidden', 'Only staff and admin may read the texts of events. Leave out "texts".');
    end if;
    return document || jsonb_build_object(
        'texts', (select coalesce(jsonb_object_agg(seq, texts), '{}') from unnest(list) join event_texts using (seq)));
end
$$;

create function query_events(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_incidents uuid[] := case when args ? 'incident' then incident_lineage(incidents_to_search(args)) end;
    of_drill boolean := args ->> 'drill';
    after_seq bigint := coalesce((args ->> 'after')::bigint, 0);
    page_size integer := coalesce((args ->> 'limit')::integer, 1000);
begin
    return (200, jsonb_build_object('seq', log_seq()) || events_document(c, array(
        select e from events e
        where seq > after_seq
          and (of_incidents is null or incident = any (of_incidents))
          and (of_drill is null or drill = of_drill)
        order by seq limit page_size), args));
end
$$;

create function query_patient_events(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    p patients := patient_or_refuse(c, args ->> 'id');
    story events[] := patient_story(p.id);
    last_seen bigint;
begin
    if is_veiled(c, p) then
        select min(case when type = 'patient.departed' then seq - 1 else seq end) into last_seen
        from unnest(story) where type in ('patient.handed_over', 'patient.departed');
        story := array(select e from unnest(story) e where seq <= last_seen);
    elsif sees_only_own(c) then
        story := array(select e from unnest(story) e where type <> 'patient.departed');
    end if;
    return (200, events_document(c, story, args)
                 || jsonb_build_object('undoable', case when is_hospital(c) then step_kind(last_step(p.id)) end));
end
$$;
