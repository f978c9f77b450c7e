-- The family desk. An inquiry stores only the question: its matches are found anew at each reading. A command answers
-- with the id alone, so that no stored answer holds what a family said.

-- What this hospital tells another, which is no identity.
create function inquiry_verdict(fits inquiry_fit[]) returns jsonb language sql immutable as $$
    select jsonb_build_object('possible_match', count(*) filter (where standing = 'match') > 0,
                              'unidentified', count(*) filter (where standing = 'unidentified'))
    from unnest(fits)
$$;

-- For audit_answer. The daemon takes it out of the answer.
create function audited_as(action text, patients uuid[]) returns jsonb language sql stable as $$
    select jsonb_build_object('audited', jsonb_build_object('action', action, 'patients', coalesce(patients, '{}')))
$$;

-- A question that is not saved. The audit trail has who asked, and whom it may have been.
create function query_inquire(c caller, args jsonb) returns answer language plpgsql stable as $$
begin
    perform refuse_vague_inquiry(args);
    return (200, (select inquiry_verdict(array_agg(fit))
                         || audited_as('inquiry', array_agg(patient) filter (where (fit).standing = 'match'))
                  from patients_sought(sought_from(args, now()))));
end
$$;

create function inquiry_or_refuse(of_id text) returns inquiries language plpgsql stable as $$
declare
    q inquiries := (select one from inquiries one where id = as_id(of_id));
begin
    if q.id is null then
        perform refuse('not_found', 'No inquiry has this id. It may have been erased.');
    end if;
    return q;
end
$$;

-- That a family was told of someone who has since been marked "do not disclose" would give them away too.
create function tellings_of(q inquiries) returns setof family_tellings language sql stable as $$
    select * from family_tellings
    where inquiry = q.id and (patient is null or not is_withheld(surviving_patient(patient))) order by at, seq
$$;

create function inquiry_document(q inquiries) returns jsonb language sql stable as $$
    select only_members(to_jsonb(q), '{id,drill,name,description,age,sex,inquirer,relationship,callback,taken_by}')
           || jsonb_build_object('asked_at', iso(q.asked_at), 'closed_at', iso(q.closed_at), 'told', to_jsonb(array(
               select jsonb_build_object('at', iso(t.at), 'by', t.actor, 'patient', p.id, 'tag', p.tag,
                                         'hospital', t.hospital, 'note', t.note)
               from tellings_of(q) t left join surviving_patient(t.patient) p on true)))
$$;

create function match_document(c caller, of_id uuid, fit inquiry_fit) returns jsonb language sql stable as $$
    select only_members(patient_view(c, patient_by_id(of_id)), '{id,tag,triage,status,not_aboard,eta,arrived_at,
                            departed_at,location,outcome,to,name,other_names,birth_date,age,age_group,sex,description}')
           || jsonb_build_object('fits', fit.fits, 'family_told_at', (
               select iso(max(at)) from family_tellings where patient = any (patient_lineage(array[of_id]))))
$$;

create function query_inquiry(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    q inquiries := inquiry_or_refuse(args ->> 'id');
begin
    return (200, inquiry_document(q) || (
        with found as (
            select patient, fit, n, (fit).standing = 'match' as is_match,
                   row_number() over (partition by (fit).standing order by n)
                   <= case (fit).standing when 'similar' then 10 else 30 end as shown
            from patients_sought(sought_from(to_jsonb(q), q.asked_at)) with ordinality as t (patient, fit, n))
        select jsonb_build_object(
                   'matches', to_jsonb(array(select match_document(c, patient, fit) from found
                                             where shown and is_match order by n)),
                   'also_check', to_jsonb(array(select match_document(c, patient, fit) from found
                                                where shown and not is_match order by n)),
                   'left_out', count(*) filter (where not shown), 'own', inquiry_verdict(array_agg(fit)))
               || audited_as('inquiry', array_agg(patient) filter (where shown))
        from found));
end
$$;

create function query_inquiries(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    page inquiries[] := array(
        select q from inquiries q
        where drill = coalesce((args ->> 'drill')::boolean, false)
          and (closed_at is not null) = coalesce((args ->> 'closed')::boolean, false)
          and created_seq < coalesce((args ->> 'cursor')::bigint, 9e18::bigint)
        order by created_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'inquiries', to_jsonb(array(select inquiry_document(q) from unnest(page[:page_size]) q)),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size))
        || case when page = '{}' then '{}' else audited_as('inquiries', array(
               select distinct t.patient from unnest(page[:page_size]) q, tellings_of(q) t
               where t.patient is not null)) end);
end
$$;

-- With no incident, which would otherwise count as current again.
create function log_inquiry(c caller, type text, q inquiries) returns bigint language sql as $$
    select append_event(c, type, q.drill, null, null, jsonb_build_object('inquiry', q.id))
$$;

create function command_save_inquiry(c caller, args jsonb) returns answer language plpgsql as $$
declare
    q inquiries := jsonb_populate_record(null::inquiries, args);
begin
    perform refuse_vague_inquiry(args);
    q.id := gen_random_uuid();
    q.drill := coalesce(q.drill, false);
    q.incident := (select id from incidents i
                   where drill = q.drill and name_key <> 'routine' and merged_into is null
                     and last_event_at > now() - window_inquiry()
                   order by is_open_incident(i) and is_current_incident(i) desc, created_seq desc limit 1);
    q.asked_at := c.at;
    q.taken_by := c.name;
    q.created_seq := log_inquiry(c, 'inquiry.opened', q);
    insert into inquiries select q.*;
    return (201, jsonb_build_object('id', q.id));
end
$$;

create function set_inquiry_closed(c caller, q inquiries, closed boolean) returns void language plpgsql as $$
begin
    if closed <> (q.closed_at is not null) then
        update inquiries set closed_at = case when closed then c.at end where id = q.id;
        perform log_inquiry(c, case when closed then 'inquiry.closed' else 'inquiry.reopened' end, q);
    end if;
end
$$;

create function command_change_inquiry(c caller, args jsonb) returns answer language plpgsql as $$
declare
    old inquiries := inquiry_or_refuse(args ->> 'id');
    q inquiries := jsonb_populate_record(old, args - 'id');
begin
    if to_jsonb(q) <> to_jsonb(old) then
        perform refuse_vague_inquiry(to_jsonb(q));
        update inquiries set (name, description, age, ages, sex, inquirer, relationship, callback)
                           = (q.name, q.description, q.age, q.ages, q.sex, q.inquirer, q.relationship, q.callback)
        where id = q.id;
        perform log_inquiry(c, 'inquiry.updated', q);
    end if;
    perform set_inquiry_closed(c, q, (args ->> 'closed')::boolean);
    return (200, jsonb_build_object('id', q.id));
end
$$;

-- Of a patient here, of another hospital, or with neither that there is no news.
create function command_tell_family(c caller, args jsonb) returns answer language plpgsql as $$
declare
    q inquiries := inquiry_or_refuse(args ->> 'id');
    p patients := surviving_patient(as_id(args ->> 'patient'));
    hospital text;
begin
    if args ?& '{patient,hospital}' then
        perform refuse('invalid', 'is for someone at another hospital, and goes with no patient', '/hospital');
    elsif args ? 'hospital' then
        hospital := member_or_refuse(args ->> 'hospital', '/hospital') ->> 'id';
    elsif args ? 'patient' and (p.drill is distinct from q.drill or is_withheld(p)) then
        perform refuse('invalid', 'is not a patient whom this inquiry can find; open it again', '/patient');
    elsif args ? 'patient' then
        perform record_change(c, 'patient.family_told', p, p, '{}', jsonb_build_object('inquiry', q.id));
    end if;
    insert into family_tellings
    values (log_inquiry(c, 'inquiry.answered', q), q.id, c.at, c.name, p.id, hospital, args ->> 'note');
    perform set_inquiry_closed(c, q, true) where (args ->> 'close')::boolean;
    return (200, jsonb_build_object('id', q.id));
end
$$;
