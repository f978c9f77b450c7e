-- Refusing a request, and warning its sender. docs/api.md lists the codes of both.

-- Ends the call, takes back all that it did, and answers with a code of the daemon's table of problems.
create function refuse(code text, detail text, pointer text default null) returns void language plpgsql as $$
begin
    raise sqlstate 'IK001' using message = jsonb_build_object('code', code, 'detail', detail, 'pointer', pointer);
end
$$;

create function warning(code text, pointer text, detail text) returns jsonb language sql stable as $$
    select jsonb_build_object('code', code, 'pointer', pointer, 'detail', detail)
$$;

-- Adds to the answer's warnings. They gather in a setting that lasts for the transaction, so that the rules
-- need not hand a list up and down.
create function warn(code text, pointer text, detail text) returns void language plpgsql as $$
begin
    perform set_config('intaked.warnings', concat_ws(',', nullif(current_setting('intaked.warnings', true), ''),
                                                     warning(code, pointer, detail)), true);
end
$$;

-- Takes away those that have gathered. Null if none have.
create function taken_warnings() returns jsonb language plpgsql as $$
declare
    gathered text := nullif(current_setting('intaked.warnings', true), '');
begin
    perform set_config('intaked.warnings', '', true);
    return ('[' || gathered || ']')::jsonb;
end
$$;

create function with_warnings(body jsonb, from_daemon jsonb) returns jsonb language plpgsql as $$
declare
    warnings jsonb := coalesce(from_daemon, '[]') || ('[' || current_setting('intaked.warnings') || ']')::jsonb;
begin
    return case when warnings = '[]' then body else body || jsonb_build_object('warnings', warnings) end;
end
$$;

-- Version 0.1.0 gave its warnings no code. They still come from peers, and from what it stored or spooled.
create function with_warning_codes(body jsonb) returns jsonb language plpgsql stable as $$
begin
    if (body @? '$.warnings[*] ? (!exists(@.code))') is not true then
        return body;
    end if;
    return jsonb_set(body, '{warnings}', to_jsonb(array(
        select warning('other', '', '') || given from jsonb_path_query(body, '$.warnings[*]') as given
        where jsonb_typeof(given) = 'object')));
end
$$;
