-- A patient's colour: whose it is, and when it makes the board sound again.

create function current_triage(p patients) returns text language sql immutable as $$
    select coalesce(p.hospital_triage, p.field_triage, 'unknown')
$$;

create function load_colour(p patients) returns text language sql immutable as $$
    select coalesce(p.field_triage, p.hospital_triage)
$$;

-- The field's colour as it would be had staff given none from `arrival` on.
create function with_field_triage_before(p patients, story events[], arrival timestamptz) returns patients
language plpgsql stable as $$
declare
    word events := (select e from unnest(story) e
                    where type in ('patient.notified', 'patient.retriaged') and data -> 'reported' ? 'field_triage'
                      and not (data ? 'early' and at >= arrival)
                    order by at desc, seq desc limit 1);
begin
    p.field_triage := word.data #>> '{reported,field_triage}';
    p.stamps := p.stamps - 'field_triage';
    if word.seq is not null then
        p.stamps := p.stamps || jsonb_build_object('field_triage', jsonb_build_array(milliseconds(word.at), false));
    end if;
    return p;
end
$$;

-- Staff's colour for someone who seems to be on the way counts as the field's, and its event is marked `early`.
-- An arrival that is entered late may show that it was given here, and so is the hospital's.
create function with_early_triage(c caller, p patients) returns patients language plpgsql stable as $$
declare
    story events[] := patient_story(p.id);
    arrival timestamptz := c.at;
    e events;
begin
    for e in select * from unnest(story)
             where data ? 'early' and at >= arrival and at < coalesce(p.arrived_at, 'infinity') order by at, seq
    loop
        c.at := e.at;
        p := jsonb_populate_record(p, stamped_members(
            c, p.stamps, jsonb_build_object('hospital_triage', e.data #> '{reported,field_triage}'),
            '{hospital_triage}'));
        if e.at < coalesce(p.first_triage_at, 'infinity') then
            p.first_triage := e.data #>> '{reported,field_triage}';
            p.first_triage_at := e.at;
        end if;
        if (p.stamps #>> '{field_triage,0}')::bigint = milliseconds(e.at) then
            p := with_field_triage_before(p, story, arrival);
        end if;
    end loop;
    return p;
end
$$;

-- An undone walk-in keeps the door's colour, but it must not hide one that is given later.
create function without_undone_colour(p patients) returns patients language plpgsql immutable as $$
begin
    if p.arrived_at is null then
        p.hospital_triage := null;
        p.first_triage := null;
        p.first_triage_at := null;
        p.stamps := p.stamps - 'hospital_triage';
    end if;
    return p;
end
$$;

create function severity(triage text) returns integer language sql immutable as $$
    select case triage when 'green' then 1 when 'yellow' then 2 when 'unknown' then 2 when 'red' then 3
                       when 'gray' then 4 when 'black' then 5 end
$$;

-- Any change to red counts, since that is who needs a team.
create function is_worse(new text, old text) returns boolean language sql immutable as $$
    select (new = 'red' and old <> 'red') or severity(new) > severity(old)
$$;

create function got_worse(old patients, new patients) returns boolean language plpgsql immutable as $$
begin
    return is_worse(current_triage(new), current_triage(old))
           or (new.contaminated is true and old.contaminated is not true) or new_alerts(old, new) <> '{}';
end
$$;

-- The stamp `worse` keeps out an acknowledgement that was given before this, and sent after.
create function sounding_again(c caller, p patients) returns patients language plpgsql stable as $$
declare
    since bigint := milliseconds(greatest(least(c.at, now()),
                                          unless_future(time_of((p.stamps #>> '{worse,0}')::bigint))));
begin
    p.acknowledged_at := null;
    p.stamps := p.stamps || jsonb_build_object('worse', jsonb_build_array(since, false));
    return p;
end
$$;
