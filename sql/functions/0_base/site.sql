-- This hospital, as its settings describe it.

create function own_hospital() returns jsonb language sql stable as $$
    select hospital from site
$$;

create function local_time(t timestamptz) returns timestamp language plpgsql stable as $$
begin
    return t at time zone (select hospital ->> 'time_zone' from site);
end
$$;

create function local_text(t timestamptz, pattern text default 'YYYY-MM-DD HH24:MI') returns text
language sql stable as $$
    select to_char(local_time(t), pattern)
$$;

create function takes_writes() returns boolean language sql stable as $$
    select not current_setting('transaction_read_only')::boolean
$$;
