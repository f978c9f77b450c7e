-- Who is asking.

create function caller_from(who jsonb, args jsonb) returns caller language plpgsql stable as $$
begin
    return ((who ->> 'id')::uuid, coalesce(who ->> 'name', 'intaked'), who ->> 'role',
            coalesce((args ->> 'at')::timestamptz, (who ->> 'received_at')::timestamptz,
                     date_trunc('milliseconds', now())),
            not args ? 'at');
end
$$;

create function is_hospital(c caller) returns boolean language sql immutable as $$
    select c.role in ('staff', 'admin')
$$;

create function sees_only_own(c caller) returns boolean language sql immutable as $$
    select c.role in ('field', 'peer')
$$;
