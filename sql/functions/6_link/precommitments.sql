-- A plan's pre-commitment: what a hospital that let a poll time out is taken to have room for.

create function sent_to(of_hospital text, of_incident uuid) returns jsonb language sql stable as $$
    select places_total(array(select jsonb_build_object(coalesce(place_for(triage), 'none'), 1) from transports
                              where incident = of_incident and hospital = of_hospital and status = 'sent'))
$$;

-- The last poll of an open incident that this hospital has had its time to answer.
create function last_ended_poll(member jsonb, of_drill boolean) returns polls language sql stable as $$
    select p from current_incidents(of_drill) i join polls p on p.incident = i.id
    where is_open_incident(i) and is_recent(p.deadline, window_report_counts()) and p.deadline <= now()
      and (member -> 'own' = 'true' or exists (select from region_polls where own_poll = p.id))
    order by p.opened_seq desc limit 1
$$;

-- Numbers that were fresh at the deadline stand however old they get: a hospital that said "none" is not silent.
create function was_silent(capacity jsonb, p polls) returns boolean language sql stable as $$
    select capacity ->> 'status' <> 'closed'
           and (unless_future((capacity ->> 'reported_at')::timestamptz)
                > least(p.opened_at, p.deadline - make_interval(mins => stale_minutes))) is not true
    from site
$$;

-- What replaces the colors of its capacity document, or null. `reported_at` is that of the oldest color, so one that
-- staff gave later may be fresh, and stands.
create function precommitted_places(member jsonb, capacity jsonb, of_drill boolean) returns jsonb
language plpgsql stable as $$
declare
    p polls;
    pledge jsonb := nullif(member -> 'precommitment', 'null');
    sent jsonb;
begin
    if pledge is null and member -> 'own' <> 'true' then
        return null;
    end if;
    p := last_ended_poll(member, of_drill);
    pledge := coalesce(pledge, p.precommitment);
    if p.id is null or pledge is null or not was_silent(capacity, p) then
        return null;
    end if;
    sent := sent_to(member ->> 'id', p.incident);
    return (select jsonb_object_agg(colour, capacity -> colour || places_left(
                       offered::integer,
                       greatest((sent ->> colour)::integer, (capacity -> colour ->> 'committed')::integer), false))
            from (select *, seq = min(seq) over () as is_oldest
                  from jsonb_each_text(pledge) as pledged (colour, offered),
                       coalesce((capacity -> colour ->> 'as_of_seq')::bigint, 0) as seq) as colours
            where is_oldest);
end
$$;
