-- What happens to a patient after the first word of them.

create function require_unmerged(p patients) returns void language plpgsql stable as $$
begin
    if p.status = 'merged' then
        perform refuse('wrong_state', format('This record was merged into %s. Use that one.', p.merged_into));
    end if;
end
$$;

create function require_status(c caller, p patients, wanted text, verb text) returns void language plpgsql stable as $$
begin
    perform require_unmerged(p);
    if p.status <> wanted then
        perform refuse('wrong_state', format('Only an %s patient can be %s, and this one is %s.',
                                             wanted, verb, status_seen(c, p)));
    end if;
end
$$;

-- With no `at`, a clock that ran ahead at the door doesn't matter.
create function time_after_arrival(c caller, p patients) returns timestamptz language plpgsql stable as $$
begin
    if not c.undated and predates(c, p.arrived_at) then
        perform refuse('invalid', 'is before the patient arrived', '/at');
    end if;
    return greatest(c.at, p.arrived_at);
end
$$;

-- Whether a replayed step was overtaken by one of these, which leave no time in the record.
create function is_overtaken(c caller, p patients, types text[]) returns boolean language plpgsql stable as $$
begin
    if c.spool is null then
        return false;
    end if;
    return exists (select from unnest(patient_story(p.id)) e where type = any (types) and came_after(c, e, e.said_ms));
end
$$;

create function take_step(c caller, type text, old patients, new patients, reported jsonb) returns answer
language plpgsql as $$
begin
    new := record_change(c, type, old, new, reported - 'id');
    if (new.status, new.not_aboard) <> (old.status, old.not_aboard) then
        perform remember_step(log_seq(), old, new);
    end if;
    return patient_answer(c, new.id);
end
$$;

-- A diversion or a cancellation that lands after a later notification goes into the story, and no further.
create function turn_away(c caller, args jsonb, status text) returns answer language plpgsql as $$
declare
    old patients := patient_or_refuse(c, args ->> 'id');
    new patients := with_status(old, status, c.at);
begin
    perform require_status(c, old, 'inbound', status) where not old.not_aboard;
    new.left_over := old.left_over and status = 'cancelled';
    new.destination := args ->> 'to';
    new.ordered_by := args ->> 'ordered_by';
    new.cancel_reason := args ->> 'reason';
    if predates(c, old.last_notified_at) then
        perform warn('stays_inbound', '/at',
                     'is before the last notification of this patient, who therefore stays inbound');
        new := old;
    end if;
    return take_step(c, 'patient.' || status, old, new, args);
end
$$;

create function command_divert(c caller, args jsonb) returns answer language sql as $$
    select turn_away(c, args, 'diverted')
$$;

create function command_cancel(c caller, args jsonb) returns answer language sql as $$
    select turn_away(c, args, 'cancelled')
$$;

create function command_depart(c caller, args jsonb) returns answer language plpgsql as $$
declare
    old patients := patient_or_refuse(c, args ->> 'id');
    new patients := with_status(old, 'departed', c.at);
begin
    perform require_status(c, old, 'arrived', 'recorded as departed');
    new.departed_at := time_after_arrival(c, old);
    new.outcome := args ->> 'outcome';
    new.destination := args ->> 'to';
    if (predates(c, old.status_at)
        and exists (select from unnest(patient_story(old.id)) where type = 'patient.departed'))
       or (has_left_hospital(new) and is_overtaken(c, old, '{patient.rescanned}'))
    then
        perform warn('stays_here', '/at', 'is before this patient came back, who is therefore still here');
        new := old;
    end if;
    return take_step(c, 'patient.departed', old, new, args);
end
$$;

-- The second record of a merge or a keep-apart.
create function other_patient_or_refuse(p patients, args jsonb, member text) returns patients
language plpgsql stable as $$
declare
    other patients := surviving_patient(as_id(args ->> member));
begin
    if other.id is null then
        perform refuse('invalid', 'is not the id of a patient', '/' || member);
    end if;
    perform require_unmerged(p);
    if other.id = p.id then
        perform refuse('wrong_state', 'These are one and the same record. Name another.');
    elsif other.drill <> p.drill then
        perform refuse('wrong_state', 'One of these is a drill''s patient and the other is real. They can''t be one.');
    end if;
    return other;
end
$$;

create function command_merge_patient(c caller, args jsonb) returns answer language plpgsql as $$
declare
    loser patients := patient_or_refuse(c, args ->> 'id');
    survivor patients := other_patient_or_refuse(loser, args, 'into');
begin
    perform merge_records(c, loser, survivor);
    if loser.triage not in ('unknown', (patient_by_id(survivor.id)).triage) then
        perform warn('merge_changed_triage', '/into', format('is %s, and the merged record was %s; check the colour',
                                     (patient_by_id(survivor.id)).triage, loser.triage));
    end if;
    return patient_answer(c, survivor.id);
end
$$;

create function set_apart(c caller, a patients, b patients, apart boolean, data jsonb default '{}') returns void
language plpgsql as $$
begin
    if apart then
        perform flag_pair(a.id, b.id, 'kept_apart');
    end if;
    update duplicate_flags set kept_apart = apart, via = null where (patient, other) in ((a.id, b.id), (b.id, a.id));
    perform record_change(c, 'patient.kept_apart', this, this, '{}',
                          data || jsonb_build_object('from', that, 'apart', apart))
    from (values (a, b.id), (b, a.id)) as pair (this, that);
end
$$;

create function command_keep_apart(c caller, args jsonb) returns answer language plpgsql as $$
declare
    p patients := patient_or_refuse(c, args ->> 'id');
begin
    perform set_apart(c, p, other_patient_or_refuse(p, args, 'from'), coalesce((args ->> 'apart')::boolean, true));
    return patient_answer(c, p.id);
end
$$;
