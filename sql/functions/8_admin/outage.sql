-- What the daemon must have in hand before the database goes away. live_state carries it.

create function blank_forms() returns json language plpgsql stable as $$
begin
    return (select json_object_agg(form, (query_form(null, jsonb_build_object('form', form))).body)
            from unnest(form_names()) as form);
end
$$;

-- The keys of the capacity reports that a retry would not record again, shortened. A daemon that finds a key here, or
-- finds the list `cut`, can't take a spooled report for new. Null if there was no report after this seq, nor one in
-- this transaction: a report that later ones have outdated makes no event.
create function recorded_reports(after_seq bigint) returns json language plpgsql stable as $$
declare
    most constant integer := 2000;
begin
    if after_seq between 1 and log_seq()
       and not exists (select from events where seq > after_seq and type = 'capacity.reported')
       and not exists (select from answers where body ? 'degraded' and request_digest <> ''
                                             and expires_at = (now() + window_answer_kept())::moment) then
        return null;
    end if;
    return (select json_build_object('cut', count(*) = most, 'keys', coalesce(string_agg(left(key, 8), ' '), ''))
            from (select key from answers where body ? 'degraded' and request_digest <> '' limit most) as reports);
end
$$;
