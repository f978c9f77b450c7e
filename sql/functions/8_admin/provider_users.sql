-- Users whom an OpenID Connect provider vouches for.

-- The row of the person in `args`, brought up to date. It is null for a stranger who has no role.
create function provider_user(c caller, args jsonb) returns credentials language plpgsql as $$
declare
    earlier credentials := (select k from credentials k
                            where issuer = args ->> 'issuer' and subject = args ->> 'subject');
    k credentials;
begin
    if args ->> 'role' is null or earlier.revoked_at is not null then
        return earlier;
    end if;
    insert into credentials (id, issuer, subject, role, login, name)
    values (gen_random_uuid(), args ->> 'issuer', args ->> 'subject', args ->> 'role',
            coalesce(args ->> 'user', earlier.login, args ->> 'subject'),
            coalesce(args ->> 'name', earlier.name, args ->> 'user', args ->> 'subject'))
    on conflict (issuer, subject) do update set (role, login, name) = (excluded.role, excluded.login, excluded.name)
    returning * into k;
    if k is distinct from earlier then
        perform record_access_change(c, case when earlier.id is null then 'user.created' else 'user.updated' end,
                                     user_document(k));
    end if;
    return k;
end
$$;

-- Answers with the credential. Someone who may not come in also gets a `refusal` for them, and a `reason` for the audit
-- trail. That is no refuse(), which would take back the end of their sessions.
create function command_admit_provider_user(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials;
    refusal text;
    reason text;
begin
    c.name := 'Single sign-on';
    delete from used_sign_ons where at < now() - window_sign_on_kept();
    insert into used_sign_ons values (args ->> 'state') on conflict do nothing;
    if not found then
        return (200, jsonb_build_object('refusal', 'This sign-in was used already. Try again.',
                                        'reason', 'It was used already.'));
    end if;
    k := provider_user(c, args);
    if k.revoked_at is not null then
        refusal := 'Your account is disabled in intaked. Ask an administrator to enable it.';
        reason := 'The account is disabled.';
    elsif args ->> 'role' is null then
        refusal := case when (args ->> 'has_groups')::boolean
                        then 'Your account is in no group that may use intaked. Ask IT to add you to one.'
                        else 'The provider named no groups for your account. Ask IT to add you to one that may use '
                             'intaked, or to check groups_claim.' end;
        reason := format('No group gives %s a role.', coalesce(args ->> 'user', args ->> 'subject'));
        delete from sessions where credential = k.id;
        if found then
            perform append_event(c, 'session.ended', false, null, null, jsonb_build_object('name', k.name));
        end if;
    end if;
    return (200, jsonb_build_object('id', k.id, 'name', k.name, 'role', k.role, 'user', true, 'by_provider', true,
                                    'refusal', refusal, 'reason', reason));
end
$$;

-- The sessions from before they were disabled stay ended.
create function command_enable_user(c caller, args jsonb) returns answer language plpgsql as $$
declare
    k credentials;
begin
    update credentials set revoked_at = null
    where id = as_id(args ->> 'id') and issuer is not null and revoked_at is not null
    returning * into k;
    if not found then
        perform refuse('not_found', 'No disabled user has this id. List the users to find it.');
    end if;
    delete from sessions where credential = k.id;
    perform record_access_change(c, 'user.updated', user_document(k), 'user_enabled');
    return (200, user_document(k));
end
$$;
