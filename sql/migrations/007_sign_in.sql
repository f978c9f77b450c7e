-- Single sign-on.

-- A provider's user is known by these two. Their `login` is only shown: with no `login_key` it takes no local user's
-- name, and no password leads to it. They are disabled by `revoked_at`, and keep their row.
alter table credentials
    add column issuer text,
    add column subject text,
    add unique (issuer, subject),
    add check ((issuer is null) = (subject is null)),
    add check (issuer is null or num_nonnulls(token_digest, login_key, password_hash) = 0);

-- The sign-ons that a provider has vouched for, so that none is used twice, at any daemon.
create table used_sign_ons (
    state text primary key,
    at moment not null default now()
);
