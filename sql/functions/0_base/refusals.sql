-- Refusing a request, and warning its sender.

-- Ends the call, takes back all that it did, and answers with a code of daemon/api/problem.c.
create function refuse(code text, detail text, pointer text default null) returns void language plpgsql as $$
begin
    raise sqlstate 'IK001' using message = jsonb_build_object('code', code, 'detail', detail, 'pointer', pointer);
end
$$;

-- Adds to the answer's warnings. They gather in a setting that lasts for the transaction, so that the rules
-- need not hand a list up and down.
create function warn(pointer text, detail text) returns void language plpgsql as $$
begin
    perform set_config('intaked.warnings', concat_ws(',', nullif(current_setting('intaked.warnings', true), ''),
                                                     jsonb_build_object('pointer', pointer, 'detail', detail)), true);
end
$$;

create function with_warnings(body jsonb, from_daemon jsonb) returns jsonb language plpgsql as $$
declare
    warnings jsonb := coalesce(from_daemon, '[]') || ('[' || current_setting('intaked.warnings') || ']')::jsonb;
begin
    return case when warnings = '[]' then body else body || jsonb_build_object('warnings', warnings) end;
end
$$;
