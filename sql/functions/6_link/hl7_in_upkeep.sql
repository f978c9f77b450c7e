-- Registration messages that wait for an arrival, expire, or are erased.

-- True if there is more to do than this step had time for.
create function tidy_adt(c caller, began timestamptz) returns boolean language plpgsql as $$
declare
    m registration_messages;
begin
    for m in select * from registration_messages h
             where awaits_staff and case reason when 'unknown_tag' then adt_tag_holders(h, 'tags') <> '{}'
                                                when 'not_arrived'
                                                then (surviving_patient(patients[1])).arrived_at is not null end
             order by recorded_at, number limit 50
    loop
        continue when not exists (select from registration_messages where id = m.id and number = m.number);
        m := decide_adt(c, m, adt_subjects(m));
        perform reconsider_adt(c, m) where m.state = 'taken';
        if is_step_over(began) then
            return true;
        end if;
    end loop;
    delete from registration_messages where id = any (array(
        select id from registration_messages
        where received_at < now() - window_registration() and (not awaits_staff or patients = '{}') limit 200));
    return found;
end
$$;

-- With those that name one of them by a tag or an MRN, but were never taken.
create function erase_adt_of(ids uuid[]) returns void language plpgsql as $$
begin
    delete from registration_messages where patients && ids;
    delete from registration_messages m using unnest(ids) as erased (id), patient_by_id(erased.id) p
    where m.state = 'held' and (adt_tags(m) && p.tag_keys or adt_shared_mrn(m, p) is not null);
end
$$;

-- Those that have no patient go with the time, or the incident, in which they came.
create function erase_unmatched_adt(c caller, scope jsonb) returns void language plpgsql as $$
declare
    of_incident incidents := (select i from incidents i where id = (scope ->> 'incident')::uuid);
    m registration_messages;
begin
    for m in delete from registration_messages
             where patients = '{}' and (received_at < (scope ->> 'before')::timestamptz
                                        or (drill = of_incident.drill and received_at >= of_incident.declared_at
                                            and received_at <= coalesce(of_incident.ended_at, 'infinity')))
             returning *
    loop
        perform log_adt(c, 'registration.settled', m, 'erased') where m.awaits_staff;
    end loop;
end
$$;
