-- Reading the audit trail.

-- One more than `most`, if there are more. `person` is a credential's id or a name, and finds what was done by them
-- or to them. A patient is found under every record that was merged into theirs.
create function audit_page(args jsonb, most integer) returns audit[] language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    person text := lower(args ->> 'person');
    records uuid[] := patient_lineage(array[(surviving_patient(as_id(args ->> 'patient'))).id]);
begin
    return array(
        select a from audit a
        where id < coalesce((args ->> 'cursor')::bigint, 9e18::bigint)
          and (not args ? 'patient' or patients && records)
          and (person is null or person in (credential::text, lower(actor), lower(detail ->> 'about')))
          and (at >= (args ->> 'from')::timestamptz) is not false and (at < (args ->> 'to')::timestamptz) is not false
        order by id desc limit most + 1);
end
$$;

create function query_audit(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    page audit[] := audit_page(args, page_size);
begin
    return (200, jsonb_build_object(
        'audit', to_jsonb(array(
            select jsonb_build_object('at', iso(at), 'actor', actor, 'role', role, 'credential', credential,
                                      'action', action, 'patients', patients) || coalesce(detail, '{}')
            from unnest(page[:page_size]))),
        'next', next_cursor(array(select id from unnest(page)), page_size)));
end
$$;

-- A row for each patient who was shown, since a cell can't hold a list of 1,000.
create function query_audit_export(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    page_size constant integer := 100;
    page audit[] := audit_page(args, page_size);
    zone text := own_hospital() ->> 'time_zone';
    asked_for uuid := (surviving_patient(as_id(args ->> 'patient'))).id;
begin
    return (200, jsonb_build_object(
        'columns', '{Time,Who,Role,Credential,Action,About,Address,Times,Reason,Patient,Tag}'::text[],
        'rows', to_jsonb(array(
            select jsonb_build_array(to_char(a.at at time zone zone, 'YYYY-MM-DD HH24:MI:SS'), a.actor, a.role,
                                     a.credential, a.action, a.detail -> 'about', a.detail -> 'address',
                                     a.detail -> 'times', a.detail -> 'reason', shown, p.tag)
            from unnest(page[:page_size]) a left join unnest(a.patients) as shown on true
                 left join surviving_patient(shown) p on true
            where asked_for is null or p.id = asked_for order by a.id desc)),
        'next', next_cursor(array(select id from unnest(page)), page_size)));
end
$$;
