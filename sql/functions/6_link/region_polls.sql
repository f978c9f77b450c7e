-- Polling every hospital of the region. `heard` is as in region.sql.

create function command_open_region_poll(c caller, args jsonb) returns answer language plpgsql as $$
declare
    own jsonb := (command_open_poll(c, args)).body;
    i incidents := surviving_incident((own ->> 'incident')::uuid);
    poll uuid := gen_random_uuid();
    asked jsonb := peer_call('POST', '/v1/polls', only_members(args, '{kind,location,estimate,deadline_seconds}')
                           || jsonb_build_object('incident', i.name, 'drill', i.drill, 'at', iso(c.at)));
begin
    insert into region_polls
    values (poll, append_event(c, 'region.polled', i.drill, i.id, null, jsonb_build_object('poll', poll)),
            (own ->> 'id')::uuid);
    perform declare_to_peers(i);
    return (201, jsonb_build_object('id', poll, 'seq', log_seq(), 'letters', (
        select jsonb_object_agg(peer, (post_letter(peer, 'poll', poll, asked)).id) from linked_peers() as peer)));
end
$$;

create function region_poll_or_refuse(of_id text) returns polls language plpgsql stable as $$
declare
    p polls := (select p from region_polls r join polls p on p.id = r.own_poll where r.id = as_id(of_id));
begin
    if p.id is null then
        perform refuse('not_found', 'No poll of the region has this id. List them to find it.');
    end if;
    return p;
end
$$;

-- By peer, the id that it gave in answer to a letter of this kind.
create function peer_ids_of(of_subject uuid, of_kind text) returns jsonb language sql stable as $$
    select jsonb_object_agg(substr(channel, 6), receipt -> 'id') from outbox
    where subject = of_subject and kind = of_kind and receipt ->> 'id' ~ '^[A-Za-z0-9_-]+$'
$$;

create function query_region_poll_ids(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('drill', (region_poll_or_refuse(args ->> 'id')).drill,
                                   'polls', peer_ids_of(as_id(args ->> 'id'), 'poll'))
$$;

-- From the event log, since radio_reports has only the latest.
create function radio_answers(of_hospital text, of_drill boolean, after_seq bigint, until timestamptz)
returns setof events language sql stable as $$
    select * from events
    where type = 'region.radio_reported' and seq > after_seq and recorded_at <= until and drill = of_drill
      and data ->> 'hospital' = of_hospital
$$;

create function radio_places(e events) returns jsonb language sql immutable as $$
    select places_total(case when e.data ->> 'status' <> 'closed' then array[e.data] end)
$$;

-- The last numbers before the incident's next poll; or, if there were none, the first after it.
create function radio_answer(p polls, of_hospital text) returns events language sql stable as $$
    with next as (select coalesce(min(opened_seq), log_seq() + 1) as seq from polls
                  where incident = p.incident and opened_seq > p.opened_seq)
    select e from next, radio_answers(of_hospital, p.drill, p.opened_seq, least(
        p.opened_at + window_report_counts(), (select ended_at from incidents where id = p.incident))) e
    order by e.seq > next.seq, abs(e.seq - next.seq) limit 1
$$;

-- One line of the worksheet. `theirs` is the hospital's own record of the poll, if it has one.
create function poll_line(p polls, member jsonb, hospital jsonb, theirs jsonb) returns jsonb
language plpgsql stable as $$
declare
    radioed events := radio_answer(p, member ->> 'id');
    sent jsonb := sent_to(member ->> 'id', p.incident);
    line jsonb := jsonb_build_object(
        'state', case when now() < p.deadline then 'waiting' else 'timed_out' end,
        'answer', available_places(hospital -> 'capacity'), 'answered_at', null, 'late', false,
        'source', case hospital ->> 'known_from' when 'live' then 'standing' else hospital ->> 'known_from' end);
begin
    if radioed.seq is not null and theirs ->> 'state' is distinct from 'confirmed' then
        line := jsonb_build_object(
            'state', 'confirmed', 'source', 'radio', 'answered_at', iso(radioed.recorded_at),
            'late', radioed.recorded_at > p.deadline, 'answer', radio_places(radioed));
    elsif theirs ->> 'state' <> 'waiting' or (theirs is not null and hospital -> 'reachable' = 'true') then
        line := only_members(theirs, '{state,answer,source,answered_at,late}');
    elsif now() >= p.deadline and hospital -> 'precommitted' = 'true' then
        line := line || '{"source": "precommitment"}';
    end if;
    return hospital || line || jsonb_build_object('sent', sent, 'asked', theirs is not null);
end
$$;

create function query_region_poll(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    p polls := region_poll_or_refuse(args ->> 'id');
    lines jsonb[] := array(
        select poll_line(p, member, region_hospital(member, p.drill, heard),
                         case when member -> 'own' = 'true' then poll_document(p, capacity_document(p.drill))
                              else heard -> 'poll' end)
        from region_members() as member, lateral (select args -> 'heard' -> (member ->> 'id') as heard) as h);
begin
    return (200, region_poll_heading(as_id(args ->> 'id'), p) || jsonb_build_object(
        'hospitals', to_jsonb(lines),
        'total', places_total(array(select line -> 'answer' from unnest(lines) as line))));
end
$$;

create function region_poll_heading(of_id uuid, p polls) returns jsonb language sql stable as $$
    select jsonb_build_object('id', of_id, 'incident', p.incident, 'drill', p.drill, 'opened_at', iso(p.opened_at),
                              'incident_name', (select name from incidents where id = p.incident),
                              'deadline', iso(p.deadline))
$$;

create function query_region_polls(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('polls', to_jsonb(array(
        select region_poll_heading(r.id, p) from region_polls r join polls p on p.id = r.own_poll
        where p.drill = ledger_to_search(args) and coalesce(p.incident = any (incidents_to_search(args)), true)
        order by r.opened_seq desc limit coalesce((args ->> 'limit')::integer, 100))))
$$;
