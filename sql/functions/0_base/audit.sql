-- Writing the audit trail. Every answer passes through audit_answer, so no route can forget that it showed identity.
-- A sheet lists its patients under `shown`, and a family's inquiry, which a peer may ask too, under `audited`.

create function audit_answer(c caller, action text, args jsonb, body jsonb) returns void language plpgsql as $$
declare
    listed jsonb;
    shown uuid[];
begin
    if body ? 'audited' then
        insert into audit (credential, actor, role, action, patients)
        values (c.credential, concat(c.name, ', for ' || (args ->> 'asked_by')), c.role, body #>> '{audited,action}',
                texts_of(body #> '{audited,patients}')::uuid[]);
        return;
    elsif is_hospital(c) is not true then
        return;
    end if;
    listed := case jsonb_typeof(body -> 'patients') when 'array' then body -> 'patients' else '[]' end;
    shown := array(
        select (patient ->> 'id')::uuid
        from jsonb_array_elements(jsonb_build_array(body, body -> 'patient') || listed) as patient
        where patient ? 'unread' and shows_identity(patient)
        union
        select jsonb_array_elements_text(body -> 'shown')::uuid
        union
        select (event ->> 'patient')::uuid
        from jsonb_array_elements(case when body ? 'texts' then body -> 'events' end) as event
        where event ->> 'patient' is not null and shows_identity(body -> 'texts' -> (event ->> 'seq')));
    -- A search that finds nobody has still told something. Its words are not kept: they may be a name.
    -- Nor does a casualty report name anyone, but a small one can still tell who died.
    if shown <> '{}' or args ? 'q' or (args ? 'id' and args ->> 'form' in ('hics254', 'hics259')) then
        insert into audit (credential, actor, role, action, patients)
        values (c.credential, c.name, c.role, case when args ? 'q' then 'search' else action end, shown);
    end if;
end
$$;

-- A sign-in, or a change of a user or a device. What is done on the daemon's own machine has no credential.
create function audit_access(c caller, action text, detail jsonb default null) returns void language sql as $$
    insert into audit (at, credential, actor, role, action, patients, detail)
    values (c.received, coalesce(c.credential, repeat('0', 32)::uuid), c.name, coalesce(c.role, 'none'), action, '{}',
            jsonb_strip_nulls(detail))
$$;
