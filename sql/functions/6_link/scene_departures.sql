-- The scene's list follows the transport log: whoever is sent leaves it, and a cancellation puts them back.

-- As much of a record as the matcher looks at.
create function scene_candidate(s scene_patients) returns patients language sql stable as $$
    select jsonb_populate_record(null::patients, jsonb_build_object(
        'id', s.id, 'created_seq', s.created_seq, 'incident', s.incident, 'status', 'inbound', 'tag', s.tag,
        'tag_keys', s.tag_keys, 'sex', s.entry -> 'sex', 'age_group', s.entry -> 'age_group', 'first_at', s.listed_at,
        'dated_at', s.listed_at))
$$;

-- The candidate that the matcher takes `said` for, by its tag or its previous tag.
create function choose_by_tag(i intake, said jsonb, candidates patients[]) returns uuid language plpgsql stable as $$
declare
    e entry;
begin
    e.said := only_members(said, '{tag,previous_tag,sex,age_group}');
    e.candidates := candidates;
    return (match_by_tags(i, array[e]))[1].record;
end
$$;

create function scene_candidates(i intake, item jsonb, but uuid) returns patients[] language sql stable as $$
    select array(select scene_candidate(s) from scene_patients s
                 where tag_keys && candidate_keys(item) and incident = any (i.scope) and not removed
                   and id is distinct from but)
$$;

create function tagged_at_scene(i intake, said jsonb, but uuid) returns scene_patients language plpgsql stable as $$
declare
    chosen uuid := choose_by_tag(i, said, scene_candidates(i, said, but));
begin
    return (select s from scene_patients s where id = chosen);
end
$$;

-- For someone who is listed after a crew has sent them.
create function sent_with_tag(i intake, s scene_patients) returns uuid language sql stable as $$
    select choose_by_tag(i, item, array(
        select as_patient(t) from transports t
        where tag_keys && candidate_keys(item) and drill = s.drill and status = 'sent'
          and sent_at > now() - window_transport_log()
          and not exists (select from scene_patients where transport = t.id and incident = s.incident)))
    from (select s.entry || jsonb_build_object('tag', s.tag) as item) as tagged
$$;

-- `ids` are the rows that a notification wrote. `loaded` are the same people at the scene, if it came from there.
create function leave_scene(i intake, ids uuid[], loaded uuid[]) returns void language plpgsql as $$
declare
    t transports;
    chosen uuid;
begin
    for t in select * from transports where id = any (ids) and status = 'sent' and listed loop
        chosen := loaded[array_position(ids, t.id)];
        if chosen is null and not exists (select from scene_patients where transport = t.id) then
            chosen := (tagged_at_scene(i, t.entry, null)).id;
        end if;
        update scene_patients set transport = t.id, outcome = null where id = chosen and transport is null;
        -- A full tag is one person, under whichever incident they were listed.
        update scene_patients set transport = t.id, outcome = null
        where is_full_tag(t.tag) and tag_keys && array[t.tag] and incident = any (i.reach)
          and transport is null and not removed;
    end loop;
end
$$;

-- With the rows that the hospital's answers have shown to be the same person.
create function transport_lineage(t transports) returns uuid[] language sql stable as $$
    select t.id || array(select id from transports where incident = t.incident and hospital = t.hospital
                                                     and remote_id = t.remote_id and status = 'merged')
$$;

create function follow_diversion(old transports, new_id uuid) returns void language sql as $$
    update scene_patients set transport = new_id where transport = any (transport_lineage(old))
$$;

-- The crew may have given them another color since.
create function return_to_scene(t transports) returns void language sql as $$
    update scene_patients
    set transport = null,
        triage = case when t.triage <> 'unknown' and coalesce((stamps #>> '{field_triage,0}')::bigint, 0)
                           <= milliseconds(coalesce((t.entry ->> 'triaged_at')::timestamptz, t.sent_at))
                      then t.triage else triage end
    where transport = any (transport_lineage(t))
$$;
