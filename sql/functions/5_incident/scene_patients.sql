-- Who is still at a scene.

-- The record of someone whom a crew announced straight to this hospital, or who came to its door. It is looked up each
-- time, so an undo or a merge here can't leave the scene's list wrong. A short tag counts only if it fits nobody else.
create function record_of_scene_patient(s scene_patients) returns patients language plpgsql stable as $$
begin
    if s.tag is null then
        return null;
    end if;
    return (select p from patients p
            where tag_keys && (neighbour_keys(s.tag) || s.tag) and drill = s.drill
              and (status in ('inbound', 'arrived', 'departed') or (status = 'diverted' and not exists (
                       select from transports where incident = p.incident and remote_id = p.id::text)))
              and case when is_full_tag(s.tag) and s.tag = any (tag_keys)
                       then incident = s.incident
                            or first_at between s.listed_at - window_short_tag() and s.listed_at + window_short_tag()
                       else incident = s.incident and tag_resembles(s.tag, p) and not exists (
                           select from scene_patients other
                           where incident = s.incident and id <> s.id and not removed and tag_resembles(other.tag, p))
                  end
            order by created_seq desc limit 1);
end
$$;

-- Those who wait there, and those who have an outcome. Nobody among them is in the transport log or has a record here.
create function still_at_scene(of_incident uuid) returns setof scene_patients language sql stable as $$
    select * from scene_patients s
    where incident = of_incident and not removed and transport is null and (record_of_scene_patient(s)).id is null
$$;

create function scene_counts(of_incident uuid) returns jsonb language sql stable as $$
    select jsonb_build_object('patients', count(*), 'waiting', count(*) filter (where outcome is null),
                              'red', count(*) filter (where outcome is null and triage = 'red'))
    from still_at_scene(of_incident)
$$;

create function save_scene_patient(s scene_patients) returns void language sql as $$
    update scene_patients
    set (other_ids, incident, tag, tag_keys, triage, said, entry, outcome, transport, removed, stamps, erased)
      = (s.other_ids, s.incident, s.tag, s.tag_keys, s.triage, s.said, s.entry, s.outcome, s.transport, s.removed,
         s.stamps, s.erased)
    where id = s.id
$$;

-- Two rows turn out to be one person. The more urgent color stands, and an outcome only if the other row has one too
-- or no color, so that nobody who is waiting for an ambulance drops out of sight.
create function fold_scene_patient(kept scene_patients, other scene_patients) returns scene_patients
language plpgsql as $$
declare
    by_urgency constant text[] := '{red,yellow,green,gray,black,unknown}';
begin
    kept.other_ids := array_union(kept.other_ids, other.other_ids || other.id);
    kept.tag_keys := array_union(kept.tag_keys, other.tag_keys);
    kept.outcome := case when coalesce(kept.transport, other.transport) is not null then null
                         when kept.outcome is null then case when kept.triage = 'unknown' then other.outcome end
                         when other.outcome is not null or other.triage = 'unknown' then kept.outcome end;
    kept.transport := coalesce(kept.transport, other.transport);
    if array_position(by_urgency, other.triage::text) < array_position(by_urgency, kept.triage::text) then
        kept.triage := other.triage;
    end if;
    kept.said := other.said || kept.said;
    kept.entry := other.entry || kept.entry;
    kept.stamps := other.stamps || kept.stamps;
    kept.erased := kept.erased and other.erased;
    delete from scene_patients where id = other.id;
    perform save_scene_patient(kept);
    return kept;
end
$$;

-- Two consoles may have listed one tag under two names for the incident. Short tags may be those of two people.
create function merge_scenes(loser uuid, survivor uuid) returns void language plpgsql as $$
declare
    moved scene_patients;
begin
    for moved in select * from scene_patients where incident = loser and not removed and is_full_tag(tag) loop
        perform fold_scene_patient(kept, moved) from scene_patients kept
        where incident = survivor and not removed and tag = moved.tag limit 1;
    end loop;
    update scene_patients set incident = survivor where incident = loser;
end
$$;
