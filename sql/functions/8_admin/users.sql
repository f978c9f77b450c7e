-- Users: credentials with no token. A local one has a password, and a provider's has an issuer.

create function user_document(k credentials) returns jsonb language sql stable as $$
    select jsonb_build_object('id', k.id, 'user', k.login, 'name', k.name, 'role', k.role,
                              'issuer', k.issuer, 'subject', k.subject,
                              'disabled', k.issuer is not null and k.revoked_at is not null,
                              'created_at', iso(k.created_at))
$$;

create function usable_users() returns json language sql stable as $$
    select coalesce(json_object_agg(login_key, json_build_object('id', id, 'name', name, 'role', role, 'user', true,
                                                                 'password_hash', password_hash)), '{}')
    from credentials k where login_key is not null and is_usable_credential(k)
$$;

create function user_or_refuse(of_id text) returns credentials language plpgsql stable as $$
declare
    k credentials;
begin
    select * into k from credentials where id = as_id(of_id) and login is not null and revoked_at is null;
    if not found then
        perform refuse('not_found', 'No user has this id. List the users to find it.');
    end if;
    return k;
end
$$;

create function command_create_user(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials;
begin
    if exists (select from credentials where login_key = args ->> 'user_key' and revoked_at is null) then
        perform refuse('name_taken', 'Someone has this user name already. Choose another.');
    end if;
    insert into credentials (id, name, role, login, login_key, password_hash)
    values (gen_random_uuid(), coalesce(args ->> 'name', args ->> 'user'), args ->> 'role', args ->> 'user',
            args ->> 'user_key', args ->> 'password_hash')
    returning * into k;
    perform record_access_change(c, 'user.created', user_document(k));
    return (201, user_document(k));
end
$$;

-- A new password signs the user out everywhere but here.
create function command_change_user(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials := jsonb_populate_record(user_or_refuse(args ->> 'id'), args);
begin
    if k.issuer is not null then
        perform refuse('wrong_state', 'This user''s name and role come from the provider. Change them there.');
    end if;
    if k.id = c.credential and k.role <> c.role then
        perform refuse('wrong_state', 'You can''t change your own role. Ask another administrator.');
    end if;
    update credentials set (name, role, password_hash) = (k.name, k.role, k.password_hash) where id = k.id;
    delete from sessions where credential = k.id and cookie_digest <> args ->> 'own_cookie_digest';
    perform record_access_change(c, 'user.updated',
                                 user_document(k) || jsonb_build_object('new_password', args ? 'password_hash'));
    return (200, user_document(k));
end
$$;

create function command_remove_user(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials := user_or_refuse(args ->> 'id');
begin
    update credentials set revoked_at = now(), password_hash = null where id = k.id returning * into k;
    perform record_access_change(c, 'user.removed', user_document(k),
                                 case when k.issuer is not null then 'user_disabled' end);
    return (204, null::jsonb);
end
$$;

create function query_users(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('users', coalesce(jsonb_agg(
        user_document(k) order by coalesce(login_key, lower(login)), issuer nulls first), '[]'))
    from credentials k where login is not null and (revoked_at is null or issuer is not null)
$$;
