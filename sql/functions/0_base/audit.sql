-- The audit trail of identity. Every answer passes through audit_answer, so no route can forget it. A sheet lists
-- its patients under `shown`.

create function audit_answer(c caller, action text, args jsonb, body jsonb) returns void language plpgsql as $$
declare
    listed jsonb;
    shown uuid[];
begin
    if is_hospital(c) is not true then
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

create function query_audit(c caller, args jsonb) returns answer language sql stable as $$
    with size as (select coalesce((args ->> 'limit')::integer, 100) as n),
    page as (
        select *, row_number() over (order by id desc) as n from (
            select * from audit
            where id < coalesce((args ->> 'cursor')::bigint, 9e18::bigint)
              and (not args ? 'patient' or as_id(args ->> 'patient') = any (patients))
            order by id desc limit (select n + 1 from size)) as found)
    select 200, jsonb_build_object(
        'audit', (select coalesce(jsonb_agg(jsonb_build_object(
                      'at', iso(at), 'actor', actor, 'role', role, 'credential', credential, 'action', action,
                      'patients', patients) order by id desc), '[]')
                  from page where page.n <= size.n),
        'next', next_cursor(array(select id from page order by id desc), size.n))
    from size
$$;
