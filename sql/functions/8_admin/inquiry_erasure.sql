-- Erasure at the family desk. An inquiry is all identity, so it goes as a whole, with what its family was told.

-- One that came before any incident was declared belongs to the next.
create function incident_of_inquiry(q inquiries) returns uuid language sql stable as $$
    select (surviving_incident(coalesce(q.incident, (
        select id from incidents where drill = q.drill and name_key <> 'routine' and created_seq > q.created_seq
        order by created_seq limit 1)))).id
$$;

create function inquiries_due(scope jsonb, last_seq bigint, most integer) returns uuid[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    before timestamptz := scope ->> 'before';
    of_incident uuid := scope ->> 'incident';
    one uuid := scope ->> 'inquiry';
begin
    return array(select id from inquiries q
                 where created_seq + 0 <= last_seq
                   and (asked_at < before or id = one
                        or (of_incident is not null and incident_of_inquiry(q) = of_incident))
                 limit most);
end
$$;

create function erase_inquiries(c caller, ids uuid[]) returns void language plpgsql as $$
begin
    perform log_inquiry(c, 'inquiry.erased', q) from inquiries q where id = any (ids);
    delete from inquiries where id = any (ids);
end
$$;

-- Those that were asked while they could have found one of these records.
create function inquiries_within_reach(ids uuid[]) returns setof inquiries language plpgsql stable as $$
declare
    reach record;
begin
    select bool_or(drill) as drill, max(first_at) + window_inquiry() as until into reach
    from patients where id = any (ids);
    return query select * from inquiries where drill = reach.drill and asked_at < reach.until;
end
$$;

-- Whatever age and sex the family gave, and whether or not the desk may show this patient. One that fits another
-- patient as well may be that one's family's, and stays.
create function is_inquiry_about(q inquiries, p patients, ids uuid[]) returns boolean language plpgsql stable as $$
declare
    own inquiry_fit := fit_of(sought_from(to_jsonb(q) - '{ages,sex}'::text[], q.asked_at), p);
begin
    if own.standing is distinct from 'match'
       or not ('name' = any (own.fits) or q.name is null or is_unidentified(p)) then
        return false;
    end if;
    return not exists (select from patients_sought(sought_from(to_jsonb(q), q.asked_at))
                       where patient <> all (ids) and (fit).standing = 'match' and (fit).score >= own.score);
end
$$;

-- `ids` are one person's records, which still have their identity. A name that was corrected since counts too.
create function erase_inquiries_about(c caller, ids uuid[]) returns void language plpgsql as $$
declare
    p patients;
begin
    perform erase_inquiries(c, array(select inquiry from family_tellings where patient = any (ids)));
    for p in select * from patients where id = any (ids) and exists (select from inquiries_within_reach(ids)) loop
        p.other_names := array_union(coalesce(p.other_names, '{}'), array(
            select texts ->> 'name' from event_texts
            where seq = any (array(select seq from events where patient = p.id)) and texts ->> 'name' <> ''));
        perform erase_inquiries(c, array(select id from inquiries_within_reach(ids) q
                                         where is_inquiry_about(q, p, ids)));
    end loop;
end
$$;

-- An inquiry for someone else may mention them, for example as the one who asks.
create function strike_from_inquiries(ids uuid[], pattern text) returns void language plpgsql as $$
declare
    reached uuid[] := array(select id from inquiries_within_reach(ids));
begin
    update inquiries set description = redacted(description, pattern), inquirer = redacted(inquirer, pattern),
                         relationship = redacted(relationship, pattern), callback = redacted(callback, pattern)
    where id = any (reached) and concat_ws(' ', description, inquirer, relationship, callback) ~* pattern;
    update family_tellings set note = redacted(note, pattern) where inquiry = any (reached) and note ~* pattern;
end
$$;
