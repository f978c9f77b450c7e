-- Messages between hospitals and units. One from or to a unit also goes to the hospital of that unit's trip, and one to
-- all to every hospital. Letters carry them outward, and following brings them back.
--
-- A message may come both ways, or to two daemons, so each copy has the `origin` of the first: its hospital, seq and
-- time. Its event's data is {from, unit, unit_key}, and perhaps
--   origin, hospital, hospital_name  where it was written, if not here
--   elsewhere                        its unit is going to other hospitals only
--   through                          the peers that announced its unit, and are to fetch it

create function message_origin(hospital text, seq bigint, at timestamptz) returns text language sql stable as $$
    select concat_ws('/', lower(hospital), seq, iso(at))
$$;

-- Release 0.1.0 takes any peer's message as a unit's, so `for_older` names the writer in the unit's place. Where no
-- receipt gives the peer's id of the incident, the daemon finds it by `incident`.
create function message_call(e events, told text[]) returns jsonb language sql stable as $$
    select peer_call('POST', '/v1/incidents/{id}/messages', jsonb_strip_nulls(jsonb_build_object(
               'text', (select texts -> 'text' from event_texts where seq = e.seq), 'unit', e.data -> 'unit',
               'at', iso(e.at), 'relayed', jsonb_build_object(
                   'origin', coalesce(e.data ->> 'origin', message_origin(writer, e.seq, e.at)), 'hospital', writer,
                   'hospital_name', writer_name, 'from', e.data -> 'from', 'told', told))))
        || jsonb_build_object('incident', only_members(to_jsonb(surviving_incident(e.incident)), '{name,drill}'))
        || jsonb_build_object('for_older', jsonb_build_object('unit', case e.data ->> 'from'
               when 'unit' then coalesce(e.data ->> 'unit', 'A crew of ' || writer_name)
               else format('%s, to %s', writer_name, coalesce(e.data ->> 'unit', 'all')) end))
    from coalesce(e.data ->> 'hospital', own_hospital() ->> 'id') as writer,
         coalesce(e.data ->> 'hospital_name', own_hospital() ->> 'name') as writer_name
$$;

create function post_message(e events, member jsonb, call jsonb) returns void language plpgsql as $$
declare
    o outbox := write_to_hospital(member, 'message', e.incident, call);
begin
    update outbox set message = e.seq where id = o.id;
end
$$;

-- To every hospital of the region but those that are `told` already. One with no daemon is for a person to read out.
create function post_message_to_all(e events, told text[]) returns void language plpgsql as $$
declare
    i incidents := surviving_incident(e.incident);
    members jsonb[] := array(select m from region_members() m
                             where m -> 'own' = 'false' and lower(m ->> 'id') <> all (lower(told::text)::text[]));
    call jsonb := message_call(e, array_union(told, array(select m ->> 'id' from region_members() m
                                                          where m -> 'radio' = 'false')));
begin
    perform post_message(e, member, call) from unnest(members) as member
    where not is_built_in(i.name_key) and (member -> 'radio' = 'false' or not e.data ? 'origin');
end
$$;

-- Where hospitals are paired only with the one that dispatches, that one passes a message to all on to the rest.
create function is_hub_of(i incidents) returns boolean language sql stable as $$
    select exists (select from events where seq = i.created_seq and role <> 'peer')
        or exists (select from region_polls r join polls p on p.id = r.own_poll where p.incident = i.id)
$$;

-- `args` is as for command_send_message, with `relayed`: {origin, hospital, hospital_name, from, told}.
create function record_relayed_message(c caller, args jsonb) returns answer language plpgsql as $$
declare
    relayed jsonb := args -> 'relayed';
    e events := (select e from events e
                 where type = 'message.sent' and data ->> 'origin' = relayed ->> 'origin' limit 1);
    a answer;
begin
    if e.seq is not null then
        return (200, only_members(message_document(e), '{seq,at,actor,role,drill}') || only_members(args, '{text}'));
    end if;
    a := record_message(c, args, 'message.sent', (relayed - 'told') || jsonb_build_object(
        'unit', args -> 'unit', 'unit_key', args -> 'unit_key'));
    select * into e from events where seq = (a.body ->> 'seq')::bigint;
    if relayed ->> 'from' = 'hospital' and e.data -> 'unit' = 'null' and is_hub_of(surviving_incident(e.incident)) then
        perform post_message_to_all(e, coalesce(texts_of(relayed -> 'told'), '{}') || (relayed ->> 'hospital'));
    end if;
    return a;
end
$$;

-- Those here whom a message to this unit, or with none to all, concerns.
create function patients_addressed(i incidents, of_unit text) returns patients[] language sql stable as $$
    select case when of_unit is null
        then array(select p from patients p
                   where incident = i.id and coalesce(arrived_at, 'infinity') = 'infinity' and status = 'inbound')
        else array(select p from unit_trips_here(of_unit, i.drill) t, trip_patients(t.id) p
                   where t.ended_at is null
                      or t.created_seq = (select max(created_seq) from unit_trips_here(of_unit, i.drill))) end
$$;

-- How far a message has got toward each other hospital that is to have it.
create function message_deliveries(e events) returns jsonb language sql stable as $$
    select to_jsonb(array(
        select only_members(delivery_document(o), '{state,use_radio,trouble}')
               || jsonb_build_object('hospital_name', hospital_name(substr(channel, 6)))
        from outbox o where message = e.seq order by channel))
    || to_jsonb(array(
        select jsonb_build_object(
            'hospital_name', k.name, 'state', case when is_fetched then 'delivered' else 'queued' end,
            'use_radio', not is_fetched
                         and not (is_following(k.id) and is_recent(e.recorded_at, window_before_radio())),
            'trouble', case when not is_fetched and not is_following(k.id)
                            then 'It fetches no replies: it runs version 0.1.0, or is cut off.' end)
        from credentials k,
             lateral (select exists (select from followers where credential = k.id
                                     and after_seq >= e.seq)) as f (is_fetched)
        where k.id = any (texts_of(e.data -> 'through')::uuid[]) and e.data -> 'unit' <> 'null' order by k.name))
$$;

create function message_view(c caller, e events) returns jsonb language sql stable as $$
    select message_document(e) || jsonb_build_object(
        'deliveries', case when not sees_only_own(c) or e.credential = c.credential then message_deliveries(e)
                           else '[]' end)
$$;

-- `unit` is the sender of one from the field, and otherwise the one addressed: null for all.
create function command_send_message(c caller, args jsonb) returns answer language plpgsql as $$
declare
    i incidents := incident_or_refuse(args ->> 'id');
    of_unit text := args ->> 'unit_key';
    may_travel constant boolean := c.role <> 'peer' and c.at > now() - window_news_for_peers();
    aboard transports[];
    here patients[];
    data jsonb := jsonb_build_object('from', case when sees_only_own(c) then 'unit' else 'hospital' end,
                                     'unit', args -> 'unit', 'unit_key', args -> 'unit_key');
    e events;
begin
    if args ? 'relayed' then
        return record_relayed_message(c, args);
    end if;
    aboard := array(select t from unit_transports(of_unit, case when sees_only_own(c) then c.credential end, i.drill) t
                    where may_travel and hospital <> own_hospital() ->> 'id');
    here := case when of_unit is not null or not sees_only_own(c) then patients_addressed(i, of_unit) end;
    if aboard <> '{}' and of_unit is not null and not exists (select from unnest(here) where status = 'inbound') then
        data := data || '{"elsewhere": true}';
    end if;
    if not sees_only_own(c) and announcing_peers(here) <> '{}' then
        data := data || jsonb_build_object('through', announcing_peers(here));
    end if;
    e.seq := (record_message(c, args, 'message.sent', data)).body ->> 'seq';
    select * into e from events where seq = e.seq;
    perform post_message(e, member_or_refuse(hospital, null),
                         message_call(e, '{}') || jsonb_build_object('transport', id))
    from (select distinct on (hospital) hospital, id from unnest(aboard) order by hospital, created_seq desc) as latest;
    perform post_message_to_all(e, '{}') where may_travel and of_unit is null and not sees_only_own(c);
    return (201, message_view(c, e));
end
$$;

-- The field reads what it sent, and what a hospital sent to all, to the unit that it names, or to its patients'.
create function query_messages(c caller, args jsonb) returns answer language sql stable as $$
    select 200, jsonb_build_object(
        'unreached', case when sees_only_own(c) then '[]'
                          else unreached_units((incident_or_refuse(args ->> 'id')).id) end,
        'messages', to_jsonb(array(
            select message_view(c, e) from messages_of_type(args, 'message.sent') e,
            lateral (select data ->> 'unit_key' as unit, data ->> 'from' = 'hospital' as outbound) as m
            where (not args ? 'unit_key' or case when unit is null then outbound or credential = c.credential
                                                 else is_same_unit(unit, args ->> 'unit_key') end)
              and (not sees_only_own(c) or credential = c.credential
                   or (outbound and (unit is null or args ? 'unit_key' or exists (
                       select from patients p where p.incident = e.incident and is_own_patient(c, p)
                                                and is_same_unit(p.unit_key, m.unit)) or exists (
                       select from transports t where t.incident = e.incident and t.credential = c.credential
                                                  and is_same_unit(t.unit_key, m.unit)))))
            order by seq)))
$$;
