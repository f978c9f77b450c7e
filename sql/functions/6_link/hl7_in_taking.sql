-- Taking one registration message for one patient. Any doubt ends it, and takes back what it did.

-- The message that took this one's MRN, or with none its whole registration, from the patient.
create function retiring_adt(m registration_messages, p patients) returns registration_messages
language sql stable as $$
    select h from adt_history(p) h
    where adt_shared_mrn(m, p) is null and retired_mrns is not null
      and (retired_mrns && adt_mrn_keys(m) or (not m.said ? 'mrns' and adt_kind(h) <> 'change_id'
                                               and recorded_at > m.recorded_at
                                               and is_same_visit(m.said, h.said) is not false))
    order by recorded_at desc, number desc limit 1
$$;

-- Why a death that the message speaks of is not recorded, or null. One that has waited is left to staff.
create function doubt_of_death(m registration_messages, p patients, fit text, has_waited boolean) returns text
language sql stable as $$
    select case when not is_sure_of_death(m, p) then 'unsure_death'
                when fit <> 'ours' then 'which_visit'
                when p.outcome = 'admitted' then 'died_later'
                when adt_kind(m) <> 'discharge' then 'no_discharge'
                when has_waited and p.arrived_at is not null then 'unsure_death' end
$$;

create function take_adt_identity(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    new patients := with_adt_names(m, with_merged_mrn(m, with_adt_mrn(m, p)));
    changes_id boolean := m.said ?| '{prior_mrns,prior_tags}';
begin
    if fit <> 'ours' and not (adt_tags(m) && p.tag_keys and has_known_visit(m, p) is null) then
        perform require_this_visit(m, fit) where (new.name_key, new.mrn_key) is distinct from (p.name_key, p.mrn_key);
        return m;
    end if;
    m.certain := m.accepted or has_adt_tag(m, p) or is_adt_vouched_for(m, p);
    m.before := names_and_mrns(p);
    m.after := names_and_mrns(new);
    if new.name_key <> p.name_key and not m.accepted and not is_from_registration(p, 'name')
       and likeness_to_entered_name(m, p) = 0 then
        m.reason := 'renamed';
    elsif adt_kind(m) in ('merge', 'change_id') and not m.said ? 'mrns' and adt_shared_mrn(m, p) is not null then
        m.reason := 'no_new_mrn';
    end if;
    if m.said #>> '{name,text}' = new.name or (m.said ? 'deletes_name' and new.name is null) then
        m := with_topic(m, 'name');
    end if;
    if new.mrn_key <> p.mrn_key then
        m := with_topic(m, 'mrn');
    end if;
    if adt_kind(m) = 'change_id' or new.mrn_key <> p.mrn_key then
        m.retired_mrns := nullif(array_except(mrn_keys_of(p) || adt_mrn_keys(m, 'prior_mrns'), mrn_keys_of(new)), '{}');
    end if;
    new := save_identity(c, p, new);
    if m.said ? 'tags' and adt_tags(m, 'prior_tags') && p.tag_keys and not adt_tags(m) && p.tag_keys
       and adt_tag_holders(m, 'tags') = '{}' then
        perform adt_doubt(m, 'new_tag');
        new := change_tag(c, new, m.said #>> '{tags,0}', null);
    end if;
    if (changes_id and (adt_kind(m) in ('merge', 'link') or new.mrn_key <> p.mrn_key))
       or (m.accepted and adt_rivals(m, new) <> '{}') then
        m.reason := coalesce(join_adt_records(c, m, new), m.reason);
    end if;
    return m;
end
$$;

create function take_adt_event(c caller, m registration_messages, p patients, fit text)
returns registration_messages language plpgsql as $$
declare
    kind text := adt_kind(m);
    event text := m.said ->> 'event';
    class text := m.said ->> 'class';
begin
    if kind in ('admit', 'discharge') or (kind = 'move' and event <> 'A12' and class = 'inpatient')
       or (kind in ('update', 'describe') and m.said ->> 'outcome' = 'died') then
        m := take_adt_departure(c, m, p, fit);
    elsif kind in ('cancel_discharge', 'end_admission')
          or (event = 'A12' and class = 'emergency' and adt_kind(departing_adt(p)) = 'move') then
        m := take_adt_return(c, m, p, fit);
    elsif kind = 'update' and fit = 'ours' and p.status = 'departed' and class is distinct from 'inpatient' then
        m := take_adt_departure(c, m, p, fit); -- the disposition is often coded after the discharge
    elsif kind = 'update' and fit = 'ours' and p.status = 'arrived' and not m.said ? 'stays'
          and (m.ended_at is not null or class = 'inpatient') and not is_adt_outdated(m, p, 'status') then
        perform adt_doubt(m, 'no_discharge') where m.ended_at is not null;
        m.reason := coalesce(m.reason, case when not m.accepted then 'inpatient' end);
        m := case when m.accepted then take_adt_departure(c, m, p, fit) else m end;
    end if;
    if m.step is null and kind in ('move', 'end_admission', 'admit', 'register', 'update') then
        m := take_adt_location(c, m, patient_by_id(p.id), fit, kind in ('move', 'end_admission', 'admit'));
    end if;
    return m;
end
$$;

-- The visit's fit. What is said of the person holds for all their visits. An account that moves to another person
-- takes this patient along only if it is theirs.
create function adt_fit(m registration_messages, p patients) returns text language sql stable as $$
    select case
        when m.accepted or adt_kind(m) in ('merge', 'link', 'change_id') then 'ours'
        when adt_kind(m) = 'describe'
        then case when not adt_tags(m) && p.tag_keys
                       and adt_time(m, p) < coalesce(p.arrived_at, p.first_at) - window_registration_gap()
                  then 'earlier' else 'ours' end
        when adt_kind(m) = 'renumber'
        then case has_known_visit(m, p) when true then 'ours' when false then 'other' else 'unclear' end
        else adt_visit_fit(m, p) end
$$;

create function take_adt_for(c caller, m registration_messages, p patients) returns registration_messages
language plpgsql as $$
declare
    kind text := adt_kind(m);
    has_waited boolean := m.reason is not null;
    retiring registration_messages := retiring_adt(m, p);
    fit text := adt_fit(m, p);
    dies boolean := kind in ('discharge', 'update', 'describe') and m.said ->> 'outcome' = 'died'
                    and p.outcome is distinct from 'died';
    person_doubt text := doubt_of_person(m, p);
begin
    m.state := 'ignored';
    m.reason := null;
    if not m.accepted and adt_kind(retiring) in ('cancel', 'cancel_preadmit') then
        if retiring.recorded_at > m.recorded_at or kind in ('cancel', 'cancel_preadmit')
           or (retiring.recorded_at = m.recorded_at and p.mrn_key is not null) then
            return m;
        end if;
        perform adt_doubt(m, 'cancelled') where kind not in ('register', 'admit');
    elsif retiring.recorded_at > m.recorded_at and person_doubt = 'other_mrn' then
        person_doubt := null; -- it was written before the number changed
    end if;
    if kind in ('cancel', 'cancel_preadmit') then
        m.state := 'taken';
        if person_doubt is not null and m.said ? 'mrns' and adt_shared_mrn(m, p) is null then
            m.retired_mrns := adt_mrn_keys(m); -- it cancels what never was this record's
            return m;
        end if;
        perform adt_doubt(m, person_doubt);
        return case when kind = 'cancel' then take_adt_cancellation(c, m, p, fit)
                    when exists (select from adt_history(p) h where said ->> 'event' not in ('A05', 'A14')) then m
                    else withdraw_registration(c, m, p, 'ours') end;
    elsif dies and not m.accepted and fit <> 'earlier'
          and not (has_left_hospital(p) is true and (fit = 'other' or kind = 'describe'))
          and not is_adt_outdated(m, p, 'status') then
        perform adt_doubt(m, coalesce(person_doubt, doubt_of_death(m, p, fit, has_waited)));
    elsif fit in ('other', 'earlier') then
        return m;
    elsif dies and not m.accepted then
        return m; -- it is outdated, or came after they had left
    end if;
    perform adt_doubt(m, person_doubt);
    m.state := 'taken';
    m.of_this_visit := fit = 'ours' and case when kind = 'update' then m.accepted or m.said ->> 'class' = 'emergency'
                                             else kind not in ('describe', 'mention', 'merge', 'link', 'change_id') end
                       is true;
    m := take_adt_identity(c, m, p, fit);
    return take_adt_event(c, m, patient_by_id(p.id), fit);
end
$$;
