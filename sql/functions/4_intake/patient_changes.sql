-- PATCH of a patient. Each kind of change is an event of its own.

create function move_patient(c caller, old patients, to_incident uuid) returns patients language plpgsql as $$
declare
    new patients := old;
begin
    if to_incident = old.incident then
        return old;
    end if;
    new.incident := to_incident;
    return record_change(c, 'patient.moved', old, new, '{}', jsonb_build_object('from', old.incident));
end
$$;

create function change_incident_of(c caller, p patients, args jsonb) returns patients language plpgsql as $$
declare
    accepted jsonb := stamped_members(c, p.stamps, only_members(args, '{incident}'));
begin
    if (surviving_incident(as_id(args ->> 'incident'))).drill <> p.drill then
        perform refuse('invalid', 'is in the other ledger: no patient moves between a drill and real work',
                       '/incident');
    elsif not accepted ? 'incident' then
        return p;
    end if;
    p.stamps := accepted -> 'stamps';
    return move_patient(c, p, (incident_named(c, args || jsonb_build_object('drill', p.drill))).id);
end
$$;

-- Either of `tag` and `wrong_tag` may be null.
create function change_tag(c caller, p patients, tag text, wrong_tag text) returns patients language plpgsql as $$
declare
    new patients := case when wrong_tag is null then p else without_tag(p, wrong_tag) end;
    dropped text := case when all_tags(new) <> all_tags(p) then wrong_tag end;
    holder uuid := case when tag is not null then other_holder(intake_around(c, p), tag, p.id) end;
begin
    if tag_key(tag) = tag_key(wrong_tag) then
        perform refuse('invalid', 'must differ from tag', '/wrong_tag');
    end if;
    if new.tag is null and dropped is not null then
        new.stamps := new.stamps - 'tag';
    end if;
    new := with_some_tag(intake_around(c, p), with_tag(c, new, tag, false));
    if all_tags(new) = all_tags(p) then
        return p;
    elsif holder is not null then
        perform refuse('tag_taken', format('The record %s has this tag. If they are one person, merge them.', holder));
    end if;
    return record_change(c, 'patient.retagged', p, new, jsonb_strip_nulls(jsonb_build_object('tag', tag)),
                         jsonb_build_object('from', coalesce(case when new.tag = p.tag then dropped end, p.tag))
                         || jsonb_strip_nulls(jsonb_build_object('wrong_tag', dropped)));
end
$$;

-- A colour given before the arrival is the field's, whoever gives it.
create function change_triage(c caller, p patients, args jsonb) returns patients language plpgsql as $$
declare
    whose text := case when p.arrived_at is not null and not predates(c, p.arrived_at)
                       then 'hospital_triage' else 'field_triage' end;
    colours jsonb := only_members(args, '{field_triage}')
                     || case when args ? 'triage' then jsonb_build_object(whose, args -> 'triage') else '{}' end;
    new patients := with_members(c, without_undone_colour(p), colours, false);
    data jsonb := jsonb_build_object('from', p.triage);
begin
    if whose = 'field_triage' and is_hospital(c) and args ->> 'triage' is not null then
        data := data || '{"early": true}';
    end if;
    perform warn_of_old_colour('/triage', args ->> 'triage', to_jsonb(new) ->> whose);
    return record_change(c, 'patient.retriaged', p, new, colours, data);
end
$$;

create function change_details(c caller, p patients, details jsonb) returns patients language plpgsql as $$
declare
    new patients := p;
begin
    if details = '{}' then
        return p;
    elsif details ? 'alerts' then
        new := with_alerts(c, p, array_except(p.alerts, texts_of(details -> 'alerts')), false);
    end if;
    new := record_change(c, 'patient.updated', p, with_members(c, new, details, false), details, jsonb_build_object(
        'members', array(select jsonb_object_keys(details - derived_fields()))));
    perform warn_of_age(new, details, '');
    return new;
end
$$;

create function acknowledge_patient(c caller, p patients, seen boolean) returns patients language plpgsql as $$
declare
    new patients := p;
begin
    if seen = (p.acknowledged_at is not null) or is_overtaken(c, p, '{patient.acknowledged,patient.unacknowledged}')
    then
        return p;
    elsif seen and not may_overwrite(c, p.stamps -> 'worse') then
        perform warn('acknowledgement_too_old', '/acknowledged',
                     'is from before this patient got worse, and so was not taken');
        return p;
    end if;
    new.acknowledged_at := case when seen then c.at end;
    return record_change(c, case when seen then 'patient.acknowledged' else 'patient.unacknowledged' end, p, new);
end
$$;

create function hand_over(c caller, p patients, done boolean) returns patients language plpgsql as $$
declare
    new patients := p;
begin
    if done and p.arrived_at is null then
        perform refuse('wrong_state', 'This patient has not arrived. Record the arrival first.');
    elsif done = (p.handed_over_at is not null) or is_overtaken(c, p, '{patient.handed_over,patient.handover_undone}')
    then
        return p;
    end if;
    new.handed_over_at := case when done then time_after_arrival(c, p) end;
    return record_change(c, case when done then 'patient.handed_over' else 'patient.handover_undone' end, p, new);
end
$$;

-- A merged record's id changes the survivor: a re-triage from a screen that is a moment behind must not be lost.
create function command_change_patient(c caller, args jsonb) returns answer language plpgsql as $$
declare
    old patients := surviving_patient((patient_or_refuse(c, args ->> 'id')).id);
    p patients := old;
begin
    if args ? 'incident' then
        p := change_incident_of(c, p, args);
    end if;
    if args ?| '{tag,wrong_tag}' then
        p := change_tag(c, p, args ->> 'tag',
                        case when args ->> 'wrong_tag_as_typed' = any (all_tags(p)) then args ->> 'wrong_tag_as_typed'
                             else args ->> 'wrong_tag' end);
    end if;
    if args ?| '{triage,field_triage}' then
        p := change_triage(c, p, args);
    end if;
    p := change_details(c, p, only_members(args, reported_fields()) - 'field_triage');
    if args ? 'acknowledged' then
        p := acknowledge_patient(c, p, (args ->> 'acknowledged')::boolean);
    end if;
    if args ? 'handed_over' then
        p := hand_over(c, p, (args ->> 'handed_over')::boolean);
    end if;
    if args ? 'not_aboard' and p.not_aboard then
        perform turn_away(c, jsonb_build_object('id', p.id), 'cancelled');
    end if;

    perform change_ride(intake_around(c, p), old, patient_by_id(p.id), args);
    p := patient_by_id(p.id);
    if (p.incident <> old.incident or p.tag is distinct from old.tag)
       and flag_duplicates(intake_around(c, p), p.id, p.incident = old.incident) then
        perform warn_of_duplicates('');
    end if;
    return patient_answer(c, p.id);
end
$$;
