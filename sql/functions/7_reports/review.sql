-- The after-action checklist, which is about the whole incident, and the findings that a review ends in.

create function finding_document(f findings) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', f.id, 'incident', i.id, 'incident_name', i.name, 'text', f.text, 'owner', f.owner, 'due', f.due,
        'status', f.status, 'overdue', f.status = 'open' and f.due < local_time(now())::date,
        'added_by', f.added_by, 'added_at', iso(f.added_at), 'closed_at', iso(f.closed_at))
    from surviving_incident(f.incident) i
$$;

-- What the log knows for the checklist. The daemon has its questions. `heard` is as in county_report.sql.
create function query_review(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := incident_to_review(args);
    report jsonb := county_report(i, args -> 'heard');
begin
    return (200, only_members(report, '{incident,patients,notes}') || jsonb_build_object(
        'commander', (select string_agg(data ->> 'holder', ', then ' order by at, seq) from events
                      where incident = any (incident_lineage(array[i.id])) and type = 'position.taken'
                        and data ->> 'position' = 'incident-commander'),
        'declared', case when is_built_in(i.name_key) then false
                         when exists (select from polls where incident = i.id) then true end,
        'requests', case when exists (select from resource_requests where incident = i.id) then true end,
        'tags', report -> 'all_tagged',
        'findings', array(select finding_document(f) from findings f
                          where incident = any (incident_lineage(array[i.id])) order by created_seq)));
end
$$;

create function command_change_review(c caller, args jsonb) returns answer language plpgsql as $$
begin
    perform command_mark(c, args || jsonb_build_object('id', (incident_to_review(args)).id));
    return (200, '{}'::jsonb);
end
$$;

-- With no incident, which would otherwise count as current again, weeks after it ended.
create function log_finding(c caller, f findings) returns bigint language sql as $$
    select append_event(c, 'review.updated', drill, null, null, jsonb_build_object(
        'item', 'finding', 'incident', id, 'finding', f.id, 'status', f.status, 'due', f.due))
    from surviving_incident(f.incident)
$$;

create function command_add_finding(c caller, args jsonb) returns answer language plpgsql as $$
declare
    f findings := (gen_random_uuid(), null, (incident_to_review(args)).id, args ->> 'text', args ->> 'owner',
                   (args ->> 'due')::date, 'open', c.name, c.at, null);
begin
    f.created_seq := log_finding(c, f);
    insert into findings select f.*;
    return (201, finding_document(f));
end
$$;

create function command_change_finding(c caller, args jsonb) returns answer language plpgsql as $$
declare
    old findings := (select f from findings f where id = as_id(args ->> 'id'));
    f findings := jsonb_populate_record(old, only_members(args, '{text,owner,due,status}'));
begin
    if old.id is null then
        perform refuse('not_found', 'No finding has this id. List the findings to find it.');
    end if;
    f.closed_at := case when f.status = old.status then old.closed_at when f.status <> 'open' then c.at end;
    if f is distinct from old then
        update findings set (text, owner, due, status, closed_at) = (f.text, f.owner, f.due, f.status, f.closed_at)
        where id = f.id;
        perform log_finding(c, f);
    end if;
    return (200, finding_document(f));
end
$$;

-- The soonest due first.
create function query_findings(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    of_incidents uuid[] := case when args ? 'incident' then incident_lineage(array[(incident_to_review(args)).id]) end;
begin
    return (200, jsonb_build_object('findings', array(
        select finding_document(f) from findings f join incidents i on i.id = f.incident
        where coalesce(f.incident = any (of_incidents), i.drill = ledger_to_search(args))
          and coalesce(f.status = any (texts_of(args -> 'status')), true)
        order by f.due, f.created_seq)));
end
$$;
