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
