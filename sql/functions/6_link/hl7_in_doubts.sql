-- The registration messages that staff are asked about, or told of. docs/integration.md lists the reasons.

create function adt_reason_text(reason text) returns text language sql immutable as $$
    select case reason
        when 'unknown_tag' then 'No patient here had this tag. If they are here, record their arrival.'
        when 'several' then 'It fits more than one patient.'
        when 'other_mrn' then 'The patient with this tag has another MRN.'
        when 'two_records' then 'The tag is one patient''s, and the MRN is another''s.'
        when 'unsure_mrn' then 'The number fits, but it may not be this hospital''s MRN.'
        when 'other_person' then 'The name, birth date or sex is not this patient''s.'
        when 'unsure_death' then 'It reports a death, but not everything confirms it. Check before you apply it.'
        when 'died_later' then 'It reports the death of a patient who is recorded as admitted.'
        when 'which_visit' then 'It may be about another visit of this patient.'
        when 'class' then 'The patient class leaves open whether they are in the emergency department.'
        when 'not_arrived' then 'This patient''s arrival has not been recorded.'
        when 'no_discharge' then 'It says that the visit has ended, but no discharge has come.'
        when 'other_outcome' then 'Another outcome is already recorded.'
        when 'departed' then 'It would take back a departure. Check that the patient is still here.'
        when 'merged_since' then 'The record was merged after the departure, which therefore can''t be changed.'
        when 'cancelled' then 'It is about a registration that was cancelled.'
        when 'out_of_order' then 'Its times leave open whether it is newer than the last message.'
        when 'new_tag' then 'Registration has given this patient another tag.'
        when 'renamed' then 'Registration replaced the name that was entered here. Check that it is the same person.'
        when 'inpatient' then 'Registration has them as an inpatient. If they were admitted, record it.'
        when 'unknown_disposition' then 'The departure is recorded with no outcome, since its code is not known.'
        when 'kept_apart' then 'Registration says that two records are one person, but staff have kept them apart.'
        when 'no_new_mrn' then 'Registration retired this MRN, and gave none of this hospital''s in its place.' end
$$;

create function adt_request_text(m registration_messages) returns text language sql immutable as $$
    select case
        when m.said ->> 'outcome' = 'died' and adt_kind(m) in ('discharge', 'update', 'describe') then 'Died'
        when adt_kind(m) = 'discharge' or (adt_kind(m) = 'update' and m.ended_at is not null)
        then case when m.said ->> 'class' = 'inpatient' then 'Admitted, and since left'
                  else capitalised(coalesce(m.said ->> 'outcome', 'departed')) end
        else case adt_kind(m) when 'register' then 'Registered' when 'admit' then 'Admitted' when 'move' then 'Moved'
                              when 'end_admission' then 'No longer admitted'
                              when 'cancel_discharge' then 'Discharge cancelled'
                              when 'cancel' then 'Visit or admission cancelled'
                              when 'cancel_preadmit' then 'Pre-admission cancelled'
                              when 'merge' then 'MRNs merged' when 'link' then 'MRNs linked'
                              when 'change_id' then 'Identifier changed'
                              when 'renumber' then 'Visit renumbered or moved'
                              else 'Details updated' end end
$$;

-- Whoever has arrived under the tag since is offered too.
create function adt_candidates(m registration_messages) returns uuid[] language sql stable as $$
    select array_union(array_except(array(select (surviving_patient(id)).id from unnest(m.patients) as id), '{}'),
                       case when m.reason = 'unknown_tag' then adt_subjects(m) else '{}' end)
$$;

create function query_registration_doubts(c caller, args jsonb) returns answer language sql stable as $$
    with open as (select m from registration_messages m
                  where awaits_staff and drill = coalesce((args ->> 'drill')::boolean, false)),
    page as materialized (
        select m, adt_candidates(m) as candidates, row_number() over () as n from (
            select m from open order by adt_request_text(m) <> 'Died', (m).received_at, (m).number limit 100) as first)
    select 200, jsonb_build_object(
        'total', (select count(*) from open),
        'shown', array(select distinct unnest(coalesce(nullif(candidates, '{}'), array[(m).id])) from page),
        'doubts', array(
            select jsonb_build_object(
                'id', (m).id, 'event', (m).said -> 'event', 'received_at', iso((m).received_at), 'reason', (m).reason,
                'detail', adt_reason_text((m).reason), 'asks', adt_request_text(m), 'may_apply', (m).state = 'held',
                'patients', candidates,
                'said', only_members((m).said, '{birth_date,sex,class,visit,disposition,outcome}')
                        || jsonb_strip_nulls(jsonb_build_object(
                               'tag', (m).said #> '{tags,0}', 'mrn', (m).said #> '{mrns,0,text}',
                               'prior_mrn', (m).said #> '{prior_mrns,0,text}',
                               'name', coalesce((m).said #> '{name,text}', (m).said #> '{names,0,text}'),
                               'location', adt_location(m), 'at', iso(coalesce((m).ended_at, (m).happened_at)))))
            from page order by n))
$$;

create function open_adt_or_refuse(given text) returns registration_messages language plpgsql stable as $$
declare
    m registration_messages := (select h from registration_messages h where id = as_id(given) and awaits_staff);
begin
    if m.id is null then
        perform refuse('not_found', 'No waiting message has this id. Someone may have settled it already.');
    end if;
    return m;
end
$$;

create function command_apply_registration_doubt(c caller, args jsonb) returns answer language plpgsql as $$
declare
    old registration_messages := open_adt_or_refuse(args ->> 'id');
    m registration_messages := old;
    p patients := surviving_patient(as_id(args ->> 'patient'));
begin
    if p.drill is distinct from m.drill then
        perform refuse('invalid', 'is not the id of a patient in this message''s ledger', '/patient');
    elsif m.state <> 'held' then
        perform refuse('wrong_state', 'This message has been recorded already. Dismiss the notice.');
    end if;
    m.accepted := true;
    m.patients := array[p.id];
    m := take_adt_for(as_registration(c), m, p);
    perform reconsider_adt(c, store_adt(c, old, m));
    return patient_answer(c, p.id);
end
$$;

create function command_dismiss_registration_doubt(c caller, args jsonb) returns answer language plpgsql as $$
declare
    m registration_messages := open_adt_or_refuse(args ->> 'id');
begin
    if m.patients = '{}' then
        delete from registration_messages where id = m.id;
    else
        update registration_messages set awaits_staff = false where id = m.id;
    end if;
    perform log_adt(c, 'registration.settled', m, 'dismissed');
    return (204, null::jsonb);
end
$$;
