-- How far a patient of the transport log has come, by what their hospital last said.
--
-- A row's `news` is {record, status, seen, arrived_at, location, left_over}, and perhaps
--   merged_from  the record that the row had until the hospital merged it into `record`
--   folded       the row is 'merged' only because of that, and comes back if the hospital undoes it
--   keys         those of the row's tag keys that only the hospital gave
--   missing      the hospital no longer shows the record to this daemon

-- News is about one record, and lapses if the row turns out to be another's.
create function news_of(t transports) returns jsonb language sql immutable as $$
    select case when t.news ->> 'record' = t.remote_id then t.news end
$$;

-- queued, delivered, seen, arrived or not_aboard.
create function transport_progress(t transports) returns text language plpgsql stable as $$
declare
    news jsonb := news_of(t);
begin
    return case
        when t.remote_id is null then case
            when exists (select from outbox where id = t.letter and state = 'radio' and radioed_at is not null)
            then 'delivered' else 'queued' end
        when news ->> 'status' = 'arrived' then 'arrived'
        when t.status <> 'sent' then 'delivered'
        when news ->> 'status' in ('diverted', 'cancelled') then 'not_aboard'
        when news ->> 'status' = 'inbound' and news -> 'seen' = 'true' then 'seen'
        else 'delivered' end;
end
$$;

create function is_followed(t transports) returns boolean language sql stable as $$
    select t.remote_id is not null and t.sent_at > now() - window_transport_log()
$$;

create function followed_transports(of_hospital text) returns setof transports language sql stable as $$
    select * from transports t where hospital = of_hospital and drill in (false, true) and is_followed(t)
$$;

-- Whether the row's progress is live. Null where no news can come: the hospital has no daemon, or doesn't have
-- them yet.
create function news_standing(t transports) returns jsonb language plpgsql stable as $$
declare
    peer channels;
    trouble text;
begin
    if t.remote_id is null then
        return null;
    elsif t.hospital = own_hospital() ->> 'id' then
        peer.heard_at := now();
    else
        select * into peer from channels where name = 'peer.' || t.hospital;
        if t.news is null then
            peer.heard_at := greatest(peer.heard_at, (select settled_at from outbox where id = t.letter));
        end if;
    end if;
    trouble := case
        when not is_followed(t) then case when transport_progress(t) in ('delivered', 'seen')
                                          then 'They were sent too long ago to be followed.' end
        when news_of(t) ? 'missing' then 'It does not show this patient to us. Confirm by radio that it has them.'
        when news_of(t) ->> 'status' = 'earlier_visit'
            then 'It knows this tag from an earlier visit, and is not expecting them. Use the radio.' end;
    if trouble is not null or not is_followed(t) then
        peer.heard_at := null;
    elsif peer.news_trouble is not null or is_recent(peer.heard_at, window_news_live()) is not true then
        trouble := coalesce(peer.news_trouble, 'It has not answered lately.');
    end if;
    return jsonb_build_object('behind', trouble is not null, 'trouble', trouble, 'older', peer.is_older is true,
                              'heard_at', iso(unless_future(peer.heard_at)));
end
$$;

create function progress_document(t transports) returns jsonb language plpgsql stable as $$
declare
    news jsonb := news_of(t);
    progress text := transport_progress(t);
begin
    return jsonb_build_object(
        'progress', progress, 'news', news_standing(t),
        'location', case when t.status = 'sent' and progress <> 'not_aboard' then news -> 'location' end,
        'arrived_at', case when progress = 'arrived' then news -> 'arrived_at' end,
        'turned_away', case when progress = 'not_aboard' and news -> 'left_over' <> 'true' then news -> 'status' end);
end
$$;
