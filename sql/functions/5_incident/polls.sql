-- Polls: dispatch asks, and the answer is fixed by staff or by the deadline.

create function answered_late(p polls) returns boolean language sql immutable as $$
    select coalesce(p.answered_at > p.deadline, false)
$$;

create function poll_document(p polls, capacity jsonb) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'id', p.id, 'incident', p.incident, 'incident_name', (select name from incidents where id = p.incident),
        'drill', p.drill, 'state', p.state, 'source', p.source,
        'answer', case when p.state = 'waiting' or capacity ->> 'status' = 'closed'
                       then available_places(capacity) else p.answer end,
        'opened_at', iso(p.opened_at), 'deadline', iso(p.deadline), 'answered_at', iso(p.answered_at),
        'late', answered_late(p), 'capacity', capacity)
$$;

create function command_open_poll(c caller, args jsonb) returns answer language plpgsql as $$
declare
    facts jsonb := only_members(args, '{kind,location,estimate}');
    i incidents := incident_named(c, args, facts);
    p polls;
begin
    if i.id is null then
        i := default_incident(c, coalesce((args ->> 'drill')::boolean, false));
    end if;
    perform change_incident(c, i, facts);
    insert into polls (opened_seq, drill, incident, precommitment, opened_at, deadline)
    values (log_seq() + 1, i.drill, i.id, args -> 'precommitment', now(),
            now() + make_interval(secs => (args ->> 'deadline_seconds')::integer))
    returning * into p;
    perform append_event(c, 'poll.opened', p.drill, p.incident, null,
                         jsonb_build_object('poll', p.id, 'deadline', iso(p.deadline)));
    return (201, poll_document(p, capacity_document(p.drill)));
end
$$;

create function log_poll_answer(c caller, p polls) returns void language sql as $$
    select append_event(c, 'poll.' || p.state, p.drill, p.incident, null, jsonb_build_object(
        'poll', p.id, 'answer', p.answer, 'source', p.source, 'late', answered_late(p)))
$$;

-- After a report: those for which all three colours have now been given.
create function confirm_polls(c caller, of_drill boolean) returns void language plpgsql as $$
declare
    reported_since bigint := (select min(report_seq) from ledger where drill = of_drill);
    p polls;
begin
    for p in
        update polls
        set state = 'confirmed', source = 'staff', answered_at = greatest(opened_at, least(now(), c.at)),
            answer = available_places(capacity_document(of_drill))
        where opened_seq < reported_since
          and id in (select id from polls where state = 'waiting' and drill = of_drill
                     union all
                     select late.id from current_incidents(of_drill) i join polls late on late.incident = i.id
                     where late.state = 'timed_out' and i.status = 'active')
        returning *
    loop
        perform log_poll_answer(c, p);
    end loop;
end
$$;

create function precommitment_left(p polls) returns jsonb language sql stable as $$
    select jsonb_object_agg(key, greatest(0, value::integer - (
        select count(*) from patients where incident = p.incident and place = key)))
    from jsonb_each_text(p.precommitment)
$$;

create function time_out_polls() returns void language plpgsql as $$
declare
    p polls;
    capacity jsonb;
begin
    for p in select * from polls where state = 'waiting' and (deadline <= now() or is_future(opened_at))
             order by deadline loop
        capacity := capacity_document(p.drill);
        p.state := 'timed_out';
        p.answer := available_places(capacity);
        if (capacity ->> 'stale')::boolean and p.precommitment is not null and capacity ->> 'status' <> 'closed' then
            p.source := 'precommitment';
            p.answer := precommitment_left(p);
        end if;
        update polls set state = p.state, source = p.source, answer = p.answer where id = p.id;
        perform log_poll_answer(caller_from('{}', jsonb_build_object('at', least(p.deadline, now()))), p);
    end loop;
end
$$;

create function query_poll(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    p polls;
begin
    select * into p from polls where id = as_id(args ->> 'id');
    if not found then
        perform refuse('not_found', 'No poll has this id. List the polls to find it.');
    end if;
    return (200, poll_document(p, capacity_document(p.drill)));
end
$$;

create function query_polls(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    of_incidents uuid[] := incidents_to_search(args);
    of_drill boolean := ledger_to_search(args);
    of_state text := args ->> 'state';
    before_seq bigint := args ->> 'cursor';
    page_size integer := coalesce((args ->> 'limit')::integer, 100);
    capacity jsonb := capacity_document(of_drill);
    page polls[] := array(
        select p from polls p
        where drill = of_drill
          and (of_incidents is null or incident = any (of_incidents))
          and (of_state is null or state = of_state)
          and (before_seq is null or opened_seq < before_seq)
        order by opened_seq desc limit page_size + 1);
begin
    return (200, jsonb_build_object(
        'polls', to_jsonb(array(select poll_document(p, capacity) from unnest(page[:page_size]) p)),
        'next', next_cursor(array(select opened_seq from unnest(page)), page_size)));
end
$$;
