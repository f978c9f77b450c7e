-- Which visit a registration message is about.

create function has_come_back(p patients) returns boolean language sql stable as $$
    select p.status = 'arrived' and p.status_at > p.arrived_at
       and exists (select from unnest(patient_story(p.id)) where type = 'patient.departed')
$$;

-- The messages about the visit that is under way, or that ended last.
create function adt_of_this_visit(p patients) returns setof registration_messages language sql stable as $$
    select h from has_come_back(p) as back, adt_history(p) h
    where of_this_visit and (not back or received_at >= door_time(p))
$$;

-- Null if no number of this visit is known that the message's can be compared with.
create function has_known_visit(m registration_messages, p patients) returns boolean language sql stable as $$
    select bool_or(is_same_visit(m.said, h.said)) from adt_of_this_visit(p) h
$$;

-- A sender whose other messages were dated well can be believed when it dates this one long ago.
create function adt_time(m registration_messages, p patients) returns timestamptz language sql stable as $$
    select coalesce(m.ended_at, m.happened_at,
                    (select m.recorded_at from adt_history(p) where happened_at is not null limit 1))
$$;

-- Whether it is from before they came back.
create function is_of_first_visit(m registration_messages, p patients) returns boolean language sql stable as $$
    select has_come_back(p) and adt_kind(m) <> 'register' and (
        is_dated_before(adt_time(m, p), door_time(p))
        or exists (select from adt_history(p) h
                   where step is not null and received_at < door_time(p) and is_same_visit(m.said, h.said) is not false
                     and coalesce(ended_at, happened_at, recorded_at) >= coalesce(adt_time(m, p), m.recorded_at)))
$$;

-- 'ours', 'unclear', 'other', or 'earlier' if it was over before they came. A tag says who it is, but not which
-- visit: registration may keep it with the person.
create function adt_visit_fit(m registration_messages, p patients) returns text language plpgsql stable as $$
declare
    door timestamptz := coalesce(door_time(p), p.first_at);
    known boolean := has_known_visit(m, p);
    class text := m.said ->> 'class';
    tagged boolean := adt_tags(m) && p.tag_keys;
    -- Nothing is known yet of someone's visit, so the first word with their tag is not passed over.
    first_word boolean := tagged and not exists (select from adt_history(p));
    began_early boolean := m.began_at < door - window_registration_gap();
begin
    return case
        when m.accepted then 'ours'
        when is_of_first_visit(m, p) then 'earlier'
        when known then 'ours'
        when adt_time(m, p) < door - window_registration_gap()
        then case when tagged and known is null then 'unclear' else 'earlier' end
        when m.began_at < door - window_earlier_visit()
          or (p.outcome is distinct from 'admitted' and p.departed_at + window_registration_gap()
              < coalesce(m.began_at, case when adt_kind(m) in ('register', 'admit') then m.happened_at end))
          or (class = 'outpatient' and m.said ->> 'event' not in ('A06', 'A07')
              and (not known or began_early
                   or exists (select from adt_of_this_visit(p) where said ->> 'class' = 'emergency')))
        then case when first_word then 'unclear' else 'other' end
        when class = 'outpatient' or began_early then 'unclear'
        when adt_kind(m) <> 'register' and adt_time(m, p) < door - window_registration_lag() then 'unclear'
        when m.said ? 'unread_time' and not tagged then 'unclear'
        when adt_kind(m) = 'admit' or (class = 'inpatient' and p.outcome = 'admitted') then 'ours'
        when not known or (class in ('inpatient', 'unknown') and not tagged) then 'unclear'
        -- The number of the visit before they came back, or of one that was cancelled.
        when adt_kind(m) <> 'register' and exists (select from adt_history(p) h
                                                   where is_same_visit(m.said, h.said)
                                                     and (of_this_visit or adt_kind(h) = 'cancel')) then 'unclear'
        else 'ours' end;
end
$$;

-- Before a change that only this visit's messages may make.
create function require_this_visit(m registration_messages, fit text) returns void language sql as $$
    select adt_doubt(m, case when fit <> 'ours' then 'which_visit' end)
$$;
