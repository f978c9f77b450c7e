-- Tokens and sessions. Secrets never reach the database: only their digests do.

create function is_usable_credential(k credentials) returns boolean language sql stable as $$
    select k.revoked_at is null and coalesce(k.expires_at > now(), true)
$$;

-- By the digest of the token or cookie.
create function usable_credentials() returns json language sql stable as $$
    select coalesce(json_object_agg(digest, json_build_object(
        'id', id, 'name', name, 'role', role, 'user', is_user, 'by_provider', issuer is not null,
        'expires', milliseconds(expires_at))), '{}')
    from (select token_digest as digest, id, name, role, expires_at, false as is_user, issuer
          from credentials k where is_usable_credential(k) and token_digest is not null
          union all
          select cookie_digest, id, name, role, least(k.expires_at, s.expires_at), login is not null, issuer
          from sessions s join credentials k on k.id = s.credential
          where is_usable_credential(k) and s.expires_at > now()) as secrets
$$;

create function token_document(k credentials) returns jsonb language sql stable as $$
    select jsonb_build_object('id', k.id, 'name', k.name, 'role', k.role, 'created_at', iso(k.created_at),
                              'expires_at', iso(k.expires_at), 'unit', k.unit)
$$;

-- A change of a user or a device goes into both the log and the audit trail.
create function record_access_change(c caller, type text, document jsonb, action text default null) returns void
language sql as $$
    select append_event(c, type, false, null, null, document - 'created_at');
    select audit_access(c, coalesce(action, replace(type, '.', '_')), jsonb_build_object(
        'about', document -> 'name', 'about_role', document -> 'role',
        'new_password', nullif(document -> 'new_password', 'false')));
$$;

create function command_create_token(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials;
begin
    if (args ->> 'expires_at')::timestamptz <= now() then
        perform refuse('invalid', 'must be in the future', '/expires_at');
    end if;
    if args ? 'unit' and args ->> 'role' <> 'field' then
        perform refuse('invalid', 'is only for a token of the role field', '/unit');
    end if;
    insert into credentials (id, name, role, token_digest, expires_at, unit, unit_key)
    values ((args ->> 'id')::uuid, args ->> 'name', args ->> 'role', args ->> 'token_digest',
            (args ->> 'expires_at')::timestamptz, args ->> 'unit', args ->> 'unit_key')
    returning * into k;
    perform record_access_change(c, 'token.created', token_document(k));
    return (201, token_document(k));
end
$$;

create function command_revoke_token(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials;
begin
    update credentials set revoked_at = now()
    where id = as_id(args ->> 'id') and revoked_at is null and token_digest is not null
    returning * into k;
    if not found then
        perform refuse('not_found', 'No token has this id, or it is already revoked. List the tokens to find it.');
    end if;
    perform record_access_change(c, 'token.revoked', token_document(k));
    return (204, null::jsonb);
end
$$;

create function query_tokens(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('tokens', coalesce(jsonb_agg(token_document(k) order by created_at, name), '[]'))
    from credentials k where revoked_at is null and token_digest is not null
$$;

create function command_start_session(c caller, args jsonb) returns answer language plpgsql as $$
begin
    insert into sessions values (args ->> 'cookie_digest', c.credential, (args ->> 'expires_at')::timestamptz);
    perform append_event(c, 'session.started', false, null, null, '{}');
    perform audit_access(c, 'sign_in', only_members(args, '{address}'));
    return (200, null::jsonb);
end
$$;

create function command_end_session(c caller, args jsonb) returns answer language plpgsql as $$
begin
    delete from sessions where cookie_digest = any (texts_of(args -> 'cookie_digests'));
    if found then
        perform append_event(c, 'session.ended', false, null, null, '{}');
        perform audit_access(c, 'sign_out');
    end if;
    return (204, null::jsonb);
end
$$;

-- {user, address, times, reason}, where `user` is a user's id or missing. What was typed as a name never comes here.
create function command_note_failed_sign_ins(c caller, args jsonb) returns answer language plpgsql as $$
begin
    select id, name, role into c.credential, c.name, c.role from credentials where id = as_id(args ->> 'user');
    c.name := coalesce(c.name, 'Unknown');
    c.received := (args ->> 'last_at')::timestamptz;
    perform audit_access(c, 'sign_in_failed', only_members(args, '{address,times,reason}'));
    return (204, null::jsonb);
end
$$;
