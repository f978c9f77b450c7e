-- What the hospital's registration system tells us. daemon/formats/health/adt.h reads a message as one part for each
-- person. A part has, as far as the message does:
--
--   event, kind, drill, digest                    kind is what the event asks for: see adt_read.c
--   sent_at, recorded_at, occurred_at             MSH-7, EVN-2 and EVN-6; unread_time if one of the five is no time
--   rough_ms                                      the first of EVN-2, EVN-6 and MSH-7 may be this much too late
--   began_at, ended_at                            PV1-44 and PV1-45
--   tags, mrns, prior_tags, prior_mrns            an MRN is {text, key, grade, issuer}, and the surest is first
--   name, names, deletes_name, birth_date, sex    a name is {text, key, family, given}
--   class, visit, account, prior_visit, prior_account, location
--   disposition, outcome, to, stays, unsure_death

-- Changes are made in this name even when staff accept them, so that they are not sent back.
create function as_registration(c caller) returns caller language plpgsql immutable as $$
begin
    c.credential := null;
    c.name := 'HL7';
    c.role := 'staff';
    return c;
end
$$;

-- MSH-7 dates the event only if nothing else does, and not if it is too old for a time of sending.
create function adt_from(c caller, part jsonb) returns registration_messages language plpgsql as $$
declare
    m registration_messages := jsonb_populate_record(null::registration_messages, part);
    sent timestamptz := part ->> 'sent_at';
begin
    m.id := gen_random_uuid();
    m.said := part - '{drill,digest,sent_at,recorded_at,occurred_at,began_at,ended_at}'::text[];
    m.received_at := c.received;
    m.happened_at := coalesce(least(m.occurred_at, m.recorded_at),
                              case when sent > c.received - window_registration() then sent end);
    m.recorded_at := coalesce(m.recorded_at, m.occurred_at, sent, c.received);
    m.occurred_at := least(m.occurred_at, m.recorded_at);
    m.state := 'held';
    m.patients := '{}';
    m.topics := '{}';
    m.awaits_staff := false;
    m.accepted := false;
    m.certain := false;
    m.of_this_visit := false;
    return m;
end
$$;

-- Those that wait for a patient with their tag, and have this message's tag or MRN.
create function adt_waiting_with(m registration_messages) returns setof registration_messages language sql stable as $$
    select h from registration_messages h
    where awaits_staff and reason = 'unknown_tag' and drill = m.drill and id <> m.id
      and (said -> 'tags' ?| texts_of(m.said -> 'tags') or said #> '{mrns,0,key}' in (m.said #> '{mrns,0,key}',
                                                                                      m.said #> '{prior_mrns,0,key}'))
$$;

-- Someone may be registered under a tag before the door has recorded them, or have been rushed past it.
create function may_be_unrecorded(m registration_messages) returns boolean language sql stable as $$
    select exists (select from adt_waiting_with(m))
        or (m.said ? 'tags' and adt_kind(m) in ('register', 'admit', 'update', 'move', 'discharge', 'mention')
            and m.said ->> 'class' is distinct from 'outpatient'
            and coalesce(m.began_at, m.happened_at, now()) > now() - window_earlier_visit()
            and not exists (select from patients_keyed(adt_tags(m)) p
                            where has_adt_tag(m, p) and dated_at <= now() - window_registration()))
$$;

create function log_adt(c caller, type text, m registration_messages, how text default null) returns void
language sql as $$
    select append_event(c, type, m.drill, null, null,
                        jsonb_strip_nulls(jsonb_build_object('message', m.id, 'how', how)))
$$;

-- Staff are not asked twice about the same words: updates repeat all that is known of a patient.
create function is_asked_already(m registration_messages) returns boolean language sql stable as $$
    select exists (select from registration_messages h
                   where id <> m.id and reason = m.reason and said = m.said and patients = m.patients
                     and (patients && m.patients or awaits_staff)
                     and (awaits_staff or (not accepted and adt_kind(m) in ('update', 'describe', 'mention'))))
$$;

-- Its `number` is its place among the changes of the record, so it is drawn anew.
create function store_adt(c caller, old registration_messages, m registration_messages)
returns registration_messages language plpgsql as $$
begin
    m.awaits_staff := m.reason is not null and (old.awaits_staff or not is_asked_already(m));
    if m = old then
        return m;
    end if;
    delete from registration_messages where id = m.id;
    insert into registration_messages overriding user value select m.* returning * into m;
    if m.awaits_staff then
        perform log_adt(c, 'registration.doubted', m);
    elsif old.awaits_staff then
        perform log_adt(c, 'registration.settled', m, case when m.accepted then 'applied' else 'resolved' end);
    end if;
    return m;
end
$$;

-- Takes it, passes it over, or holds it for staff.
create function decide_adt(c caller, old registration_messages, subjects uuid[]) returns registration_messages
language plpgsql as $$
declare
    m registration_messages := old;
    hl7 caller := as_registration(c);
begin
    m.patients := case when subjects = '{}' then old.patients else subjects end;
    if cardinality(subjects) <> 1 then
        m.reason := case when subjects = '{}' then 'unknown_tag' else 'several' end;
        return store_adt(hl7, old, m);
    end if;
    begin
        m := take_adt_for(hl7, m, patient_by_id(subjects[1]));
    exception when sqlstate 'IK002' then
        m.reason := sqlerrm;
    end;
    if m.reason = 'two_records' then
        m.patients := subjects || adt_rivals(m, patient_by_id(subjects[1]));
        perform flag_same_mrn(hl7, subjects[1], other) from unnest(m.patients[2:]) as other;
    end if;
    return store_adt(hl7, old, m);
end
$$;

-- A message that came out of order may make sense now.
create function reconsider_adt(c caller, taken registration_messages) returns void language plpgsql as $$
declare
    records uuid[] := patient_lineage(taken.patients);
    m registration_messages;
begin
    for m in select * from registration_messages
             where awaits_staff and state = 'held' and id <> taken.id
               and (patients && records or id in (select id from adt_waiting_with(taken)))
             order by recorded_at, number limit 50
    loop
        perform decide_adt(c, m, adt_subjects(m));
    end loop;
    for m in update registration_messages set awaits_staff = false
             where awaits_staff and reason = 'inpatient' and patients && records
               and (patient_by_id(records[1])).status = 'departed' returning *
    loop
        perform log_adt(as_registration(c), 'registration.settled', m, 'resolved');
    end loop;
end
$$;

-- A message about anyone else changes nothing, and leaves no trace. Neither does one that is sent again.
create function take_adt_part(c caller, part jsonb) returns registration_messages language plpgsql as $$
declare
    m registration_messages := (select h from registration_messages h where digest = part ->> 'digest');
    waiting registration_messages;
    subjects uuid[];
begin
    if m.id is not null then
        return m;
    end if;
    m := adt_from(c, part);
    for waiting in select * from adt_waiting_with(m) order by recorded_at, number limit 50 loop
        perform decide_adt(c, waiting, adt_subjects(waiting));
    end loop;
    subjects := adt_subjects(m);
    if subjects <> '{}' or may_be_unrecorded(m) then
        m := decide_adt(c, m, subjects);
        perform reconsider_adt(c, m) where m.state = 'taken';
    end if;
    return m;
end
$$;

-- The sender is told of a tag whose patient has another MRN, since one of the two is wrong.
create function command_take_adt(c caller, args jsonb) returns answer language plpgsql as $$
declare
    m registration_messages;
    other_mrn boolean := false;
begin
    for n in 0 .. jsonb_array_length(args -> 'parts') - 1 loop
        m := take_adt_part(c, args -> 'parts' -> n);
        other_mrn := other_mrn or (m.reason = 'other_mrn') is true;
    end loop;
    return (200, jsonb_build_object('other_mrn', other_mrn));
end
$$;
