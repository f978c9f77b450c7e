-- The region's places. The daemon asks the peers, and passes what it `heard`:
-- {ID: {reachable, trouble, heard_at, capacity, poll}}, where the last two are the latest that each has given.

-- Those sent whom a hospital's numbers don't count yet. One of the two seqs says how old the numbers are.
create function places_sent(of_hospital text, capacity jsonb, after_seq bigint, after_remote_seq bigint)
returns table (colour text, taken integer) language sql stable as $$
    select place_for(triage), count(*)::integer from transports
    where hospital = of_hospital and drill = (capacity ->> 'drill')::boolean and status = 'sent'
      and sent_at > now() - window_place_taken()
      and coalesce(took_seq > after_seq, remote_seq > after_remote_seq,
                   -- Degraded numbers count what is in that hospital's spool.
                   not (capacity -> 'degraded' = 'true' and exists (
                       select from outbox
                       where spooled and state = 'queued' and payload -> 'transports' ? transports.id::text)))
    group by 1
$$;

create function capacity_less_sent(capacity jsonb, after_seq bigint, after_remote_seq bigint,
                                   of_hospital text) returns jsonb
language sql stable as $$
    select capacity || jsonb_object_agg(colour, capacity -> colour
        || places_left(offered, committed, capacity ->> 'status' = 'closed')
        || jsonb_build_object('inbound', coalesce((capacity -> colour ->> 'inbound')::integer, 0) + coalesce(taken, 0)))
    from unnest('{red,yellow,green}'::text[]) as colour
    left join places_sent(of_hospital, capacity, after_seq, after_remote_seq) using (colour),
    lateral (select (capacity -> colour ->> 'offered')::integer as offered,
                    coalesce((capacity -> colour ->> 'committed')::integer, 0) + coalesce(taken, 0) as committed) as n
$$;

-- A capacity document for a hospital whose daemon has not given one.
create function stand_in_capacity(member jsonb, of_drill boolean, places jsonb, report radio_reports) returns jsonb
language sql stable as $$
    select (select jsonb_object_agg(key, jsonb_build_object('offered', value)) from jsonb_each(places))
        || jsonb_build_object(
            'hospital', only_members(member, '{id,name,trauma_center,capabilities}'), 'drill', of_drill,
            'status', coalesce(report.status, 'open'), 'reported_at', iso(report.reported_at),
            'source', case when report.seq is null then 'preset' else 'staff' end,
            'stale', is_recent(report.reported_at, make_interval(mins => stale_minutes)) is not true,
            'degraded', false, 'services', '{}'::jsonb, 'beds', '{}'::jsonb, 'note', null, 'seq', 0)
    from site
$$;

create function radio_report(of_hospital text, of_drill boolean) returns radio_reports language sql stable as $$
    select * from radio_reports
    where hospital = of_hospital and drill = of_drill and reported_at > now() - window_report_counts()
$$;

-- `known_from` says what the numbers rest on: live, last_heard, radio or plan.
create function region_hospital(member jsonb, of_drill boolean, heard jsonb) returns jsonb language plpgsql stable as $$
declare
    id text := member ->> 'id';
    report radio_reports := radio_report(id, of_drill);
    heard_at timestamptz := heard ->> 'heard_at';
    known_from text := case when member -> 'own' = 'true' or heard -> 'reachable' = 'true' then 'live'
                            when report.reported_at > coalesce(unless_future(heard_at), '-infinity') then 'radio'
                            when is_recent(heard_at, window_report_counts()) then 'last_heard' else 'plan' end;
    capacity jsonb := case
        when member -> 'own' = 'true' then capacity_document(of_drill)
        when known_from in ('live', 'last_heard')
            then capacity_less_sent(heard -> 'capacity', null, (heard #>> '{capacity,seq}')::bigint, id)
        else capacity_less_sent(stand_in_capacity(member, of_drill, coalesce(report.places, member -> 'preset'),
                                                  report),
                       coalesce(report.seq, 0), null, id) end;
    pledged jsonb := precommitted_places(member, capacity, of_drill);
begin
    return jsonb_build_object(
        'id', id,
        'name', case when member ->> 'name' = id then capacity #>> '{hospital,name}' else member ->> 'name' end,
        'own', member -> 'own', 'radio', member -> 'radio', 'reachable', known_from = 'live',
        'known_from', known_from, 'precommitted', pledged is not null, 'trouble', heard -> 'trouble',
        'older', coalesce(not heard -> 'capacity' ? 'attended', false),
        'heard_at', iso(case known_from when 'live' then now() when 'radio' then report.reported_at
                                        when 'last_heard' then heard_at end),
        -- Release 0.1.0 and the radio give none of the first three.
        'capacity', '{"reason": null, "until": null, "attended": null}' || capacity || coalesce(pledged, '{}') || case
            when known_from = 'last_heard' then '{"stale": true, "attended": null}'::jsonb
            when is_future((capacity ->> 'reported_at')::timestamptz) then '{"stale": true}' else '{}' end);
end
$$;

create function region_hospitals(of_drill boolean, heard jsonb) returns setof jsonb language sql stable as $$
    select region_hospital(member, of_drill, heard -> (member ->> 'id')) from region_members() as member
$$;

create function query_region(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object('hospitals', jsonb_agg(hospital),
                                   'total', places_total(array_agg(available_places(hospital -> 'capacity'))))
    from region_hospitals(ledger_to_search(args), args -> 'heard') as hospital
$$;

-- What the daemon must know before it asks the peers: which ledger, and under what name they know the incident.
create function query_region_subject(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := surviving_incident((incidents_to_search(args))[1]);
begin
    return (200, jsonb_build_object(
        'drill', ledger_to_search(args), 'name', coalesce(i.name, args ->> 'incident'),
        'incident', case when i.id is not null then incident_document(i) end,
        'families', (select jsonb_object_agg(lower(trim(said ->> 'family')), hospital) from transports
                     where incident = i.id and status = 'sent' and said ->> 'family' is not null)));
end
$$;

create function command_report_by_radio(c caller, args jsonb) returns answer language plpgsql as $$
declare
    member jsonb := member_or_refuse(args ->> 'id', null);
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    report radio_reports := (member ->> 'id', of_drill, only_members(args, '{red,yellow,green}'),
                             coalesce(args ->> 'status', 'open'), now(), log_seq() + 1);
begin
    if member -> 'own' = 'true' then
        perform refuse('wrong_state', 'This hospital''s numbers are reported by its staff, at /v1/capacity.');
    elsif typed_destination(report.hospital) is not null then
        perform refuse('wrong_state', 'A destination that is not in the settings has no numbers.');
    end if;
    perform append_event(c, 'region.radio_reported', of_drill, null, null, report.places || jsonb_build_object(
        'hospital', report.hospital, 'hospital_name', member -> 'name', 'status', report.status));
    delete from radio_reports where hospital = report.hospital and drill = of_drill;
    insert into radio_reports select report.*;
    perform warn('hospital_has_daemon', '',
                 'This hospital has a daemon. While that answers, its own numbers count instead.')
    where member -> 'radio' = 'false';
    return (200, region_hospital(member, of_drill, null));
end
$$;
