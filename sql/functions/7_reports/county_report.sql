-- The county's report. The daemon asks the peers, and passes what it `heard`: {ID: {trouble, capacity, poll, share}},
-- where release 0.1.0 has `periods` and `everyone` for a share. Only `capacity` and `poll` may be remembered ones.

-- By `id`, or by `incident`. Of past ones that had a name, it is the latest.
create function incident_to_review(args jsonb) returns incidents language plpgsql stable as $$
declare
    i incidents := case when args ? 'id' then incident_or_refuse(args ->> 'id') else (
        select surviving_incident(id) from incidents where id = any (incidents_to_search(args))
        order by created_seq desc limit 1) end;
begin
    if i.id is null then
        perform refuse('not_found', 'No incident has this name. List the incidents to find it; a drill needs "drill".');
    end if;
    return i;
end
$$;

create function region_polls_of(i incidents) returns table (id uuid, poll polls) language sql stable as $$
    select r.id, p from region_polls r join polls p on p.id = r.own_poll where p.incident = i.id order by r.opened_seq
$$;

-- What the daemon must know to ask the peers, with each one's ids for the incident and for its first poll.
create function query_county_subject(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    i incidents := incident_to_review(args);
begin
    return (200, jsonb_build_object(
        'id', i.id, 'name', i.name, 'drill', i.drill, 'declared_at', iso(i.declared_at),
        'incidents', peer_ids_of(i.id, 'incident.declare'),
        'polls', peer_ids_of((select id from region_polls_of(i) limit 1), 'poll')));
end
$$;

-- What a hospital has said, and how: `known_from` is hospital, older_version, or log if it has said nothing.
create function member_account(i incidents, member jsonb, heard jsonb) returns jsonb language plpgsql stable as $$
declare
    named jsonb := heard #> '{periods,incidents}';
begin
    if member -> 'own' = 'true' then
        return county_share(i, '{}') || '{"known_from": "hospital"}';
    elsif heard ? 'share' then
        return only_members(heard -> 'share', '{offer,records}') || '{"known_from": "hospital"}';
    elsif (heard ? 'everyone' and heard ? 'periods') is not true then
        return jsonb_build_object('known_from', 'log', 'trouble', heard -> 'trouble');
    elsif exists (select from jsonb_to_recordset(named)
                      as theirs (declared_at timestamptz, ended_at timestamptz, last_event_at timestamptz)
                  where not is_of_that_time(declared_at, ended_at, last_event_at, i.declared_at)) then
        return jsonb_build_object('known_from', 'log', 'trouble',
                                  'It runs version 0.1.0, which can''t tell this incident from another of its name.');
    end if;
    return share_from_search(member ->> 'id', heard -> 'everyone')
           || jsonb_build_object('known_from', 'older_version', 'cut_short', heard #>> '{everyone,next}' is not null);
end
$$;

-- Each of region_members, with its account.
create function county_members(i incidents, heard jsonb) returns jsonb[] language sql stable as $$
    select array(select member || member_account(i, member, heard -> (member ->> 'id')) from region_members() as member)
$$;

-- Daemons may differ in the letter case of an id.
create function county_records(members jsonb[]) returns county_record[] language sql stable as $$
    select array(
        select jsonb_populate_record(null::county_record, (record - '{n,superseded,assumed}'::text[])
            || jsonb_build_object('source', member -> 'id', 'hospital', lower(record ->> 'hospital'),
                                  'destination', lower(record ->> 'destination')))
        from unnest(members) as member, jsonb_array_elements(member -> 'records') as record)
$$;

create function county_outcomes() returns table (outcome text, text text) language sql immutable as $$
    values ('on_the_way', 'On the way'), ('unknown', 'Sent, no word since'), ('never_came', 'Announced, never came'),
           ('diverted', 'Diverted'), ('arrived', 'Arrived, no word since'), ('in_department', 'In the ED'),
           ('admitted', 'Admitted'), ('discharged', 'Discharged'), ('transferred', 'Transferred out'),
           ('left', 'Left on their own'), ('died', 'Died in the hospital'),
           ('departed', 'Left the ED, outcome not known'), ('at_scene', 'Still at the scene'),
           ('dead', 'Dead at the scene'), ('refused', 'Refused transport'), ('released', 'Released at the scene')
$$;

create function county_tally(people county_record[]) returns jsonb language sql stable as $$
    with counted as (select * from unnest(people) where not superseded)
    select jsonb_build_object(
        'patients', count(*), 'by_triage', count_by_colour(array_agg(triage)),
        'by_origin', count_each('{sent,announced,unannounced,transfer,unknown}', array_agg(origin)),
        'outcomes', to_jsonb(array(
            select jsonb_build_object('outcome', outcome, 'text', text, 'patients', count(*),
                                      'by_triage', count_by_colour(array_agg(triage)))
            from county_outcomes() with ordinality as known (outcome, text, turn) join counted using (outcome)
            group by outcome, text, turn order by turn)))
    from counted
$$;

create function records_at(of_hospital text, records county_record[]) returns county_record[]
language sql immutable as $$
    select array(select r from unnest(records) r where kind <> 'scene' and hospital is not distinct from of_hospital)
$$;

-- A transfer is in the log too, but was not sent from the scene.
create function count_sent(records county_record[]) returns bigint language sql immutable as $$
    select count(*) from unnest(records) r where kind = 'transport' and origin = 'sent' and not is_struck_out(r)
$$;

-- The numbers that dispatch had when it began to send there, so a slip that was corrected doesn't count.
create function radio_offer(i incidents, of_hospital text) returns jsonb language sql stable as $$
    with first_sent as (select coalesce(min(created_seq), log_seq() + 1) as seq from transports
                        where incident = i.id and hospital = of_hospital)
    select jsonb_build_object('source', 'radio', 'places', radio_places(e))
    from radio_answers(of_hospital, i.drill, i.created_seq, upper(incident_period(i))) e, first_sent
    order by e.seq > first_sent.seq, abs(e.seq - first_sent.seq) limit 1
$$;

-- {source, places}, or null if nothing is known.
create function member_offer(i incidents, member jsonb, heard jsonb) returns jsonb language sql stable as $$
    select coalesce(
        case when member #>> '{offer,source}' = 'staff' then member -> 'offer'
             when heard #>> '{poll,state}' = 'confirmed'
             then jsonb_build_object('source', 'staff', 'places', heard #> '{poll,answer}') end,
        radio_offer(i, member ->> 'id'), nullif(member -> 'offer', 'null'),
        case when member -> 'precommitment' <> 'null'
                  and exists (select from region_polls_of(i) where (poll).deadline <= now())
             then jsonb_build_object('source', 'precommitment', 'places', member -> 'precommitment')
             when heard ? 'capacity' and is_open_incident(i) and is_current_incident(i)
             then jsonb_build_object('source', 'standing', 'places', (
                 select jsonb_object_agg(colour, heard -> 'capacity' -> colour -> 'offered')
                 from unnest('{red,yellow,green}'::text[]) as colour))
             when total_of(nullif(member -> 'preset', 'null')) > 0
             then jsonb_build_object('source', 'plan', 'places', member -> 'preset') end)
$$;

-- Its load is everyone who reached its door, wherever they are now, and those who are still expected.
create function load_against_offer(people county_record[], offer jsonb) returns jsonb language sql stable as $$
    with taken as (select count_each('{red,yellow,green}', array_agg(place_for(triage))) as load from unnest(people) r
                   where has_reached_door(r) or (not superseded and outcome in ('on_the_way', 'unknown')))
    select jsonb_build_object(
        'load', load, 'offered', case when offer is not null then places_total(array[offer -> 'places']) end,
        'offered_source', offer -> 'source',
        'over', (select jsonb_object_agg(key, greatest(0, value::integer - (offer -> 'places' ->> key)::integer))
                 from jsonb_each_text(load) where offer is not null))
    from taken
$$;

create function hospital_figures(i incidents, member jsonb, heard jsonb, records county_record[],
                                 people county_record[]) returns jsonb language sql stable as $$
    select only_members(member, '{id,own,radio,known_from}') || county_tally(people)
        || load_against_offer(people, member_offer(i, member, heard)) || jsonb_build_object(
            'name', coalesce(case when member -> 'name' = member -> 'id' then heard #> '{capacity,hospital,name}' end,
                             member -> 'name'),
            'reachable', member ->> 'known_from' <> 'log', 'trouble', member -> 'trouble', 'sent', count_sent(records),
            'arrived', case when member -> 'radio' = 'false' then count(*) filter (where has_reached_door(r)) end,
            'moved_on', count(*) filter (where has_reached_door(r) and superseded))
    from unnest(people) r
$$;

-- Those that were typed in, those that only another daemon knows, and one for all who were diverted out of the region.
create function other_destinations(members jsonb[], people county_record[]) returns jsonb language sql stable as $$
    select to_jsonb(array(
        select county_tally(array_agg(r)) || jsonb_build_object(
            'name', coalesce(min(hospital_name), hospital, 'Diverted out of the region'))
        from unnest(people) r
        where kind <> 'scene' and not superseded
          and not exists (select from unnest(members) as member where lower(member ->> 'id') = hospital)
        group by hospital order by hospital))
$$;

create function county_note(code text, hospital jsonb, detail text) returns jsonb language sql immutable as $$
    select jsonb_build_object('code', code, 'hospital', hospital -> 'id', 'detail', detail)
$$;

-- All that the figures of one hospital lack, or may have wrong.
create function hospital_notes(figures jsonb, member jsonb, people county_record[]) returns setof jsonb
language sql stable as $$
    with counts as (
        select count(*) filter (where flagged and hospital = id) as flagged,
               count(*) filter (where assumed and hospital = id) as assumed,
               count(*) filter (where destination = id and not superseded) as not_found
        from unnest(people), lower(member ->> 'id') as id)
    select county_note(code, figures, format(detail, figures ->> 'name', value)) from counts, lateral (values
        ('not_asked', member -> 'radio' = 'false' and figures -> 'reachable' = 'false',
         '%s could not be asked, so its figures are only what the transport log knows: no walk-ins, nobody announced '
         'straight to it, and no outcomes. %s', member ->> 'trouble'),
        ('by_radio', member -> 'radio' = 'true',
         '%s takes part by radio, so its figures are only who was sent there.', null),
        ('older_version', member ->> 'known_from' = 'older_version',
         '%s runs version 0.1.0. It gives everyone''s color and whether they arrived, but not their outcome, who '
         'walked in, or its own scene list and transport log.', null),
        ('cut_short', member -> 'cut_short' = 'true',
         '%s gave only its latest 1,000 records. Earlier ones count only if the transport log has them.', null),
        ('possible_duplicates', flagged > 0,
         'Records that %s has flagged as possible duplicates: %s. Each counts until its staff merge them.',
         flagged::text),
        ('matched_without_tag', assumed > 0,
         'Diverted from %s, and matched at the next hospital by ambulance or color, not by tag: %s.', assumed::text),
        ('not_found_there', not_found > 0 and figures -> 'reachable' = 'true',
         'Diverted or transferred to %s, and not found there by tag: %s. Anyone that it recorded under a new tag is '
         'counted twice.', not_found::text)) as notes (code, applies, detail, value)
    where applies
$$;

-- With the county's counts, for the plan's level.
create function county_incident(i incidents, people county_record[]) returns jsonb language sql stable as $$
    select incident_document(i) || jsonb_build_object('county', jsonb_build_object(
        'patients', count(*), 'red', count(*) filter (where triage = 'red'), 'hospitals', count(distinct hospital)))
    from unnest(people) where not superseded
$$;

-- `all_tagged` is for the checklist: no if anyone came untagged with a crew, and yes only if all is known.
create function county_report(i incidents, heard jsonb) returns jsonb language plpgsql stable as $$
declare
    members jsonb[] := county_members(i, heard);
    records county_record[] := county_records(members);
    people county_record[] := county_people(records);
    hospitals jsonb[] := array(
        select hospital_figures(i, member, heard -> (member ->> 'id'), records_at(lower(member ->> 'id'), records),
                                records_at(lower(member ->> 'id'), people))
        from unnest(members) as member);
    notes jsonb[] := array(select note from unnest(hospitals, members) with ordinality as pair (figures, member, n),
                                            hospital_notes(figures, member, people) as note
                           order by note ->> 'code' <> 'not_asked', n);
begin
    return county_tally(people) || jsonb_build_object(
        'incident', county_incident(i, people), 'as_of', iso(now()), 'sent', count_sent(records),
        'hospitals', hospitals, 'other_destinations', other_destinations(members, people),
        'scene', county_tally(array(select r from unnest(people) r where kind = 'scene')), 'notes', notes,
        'unreachable', array(select note -> 'hospital' from unnest(notes) as note where note ->> 'code' = 'not_asked'),
        'polls', array(select region_poll_heading(id, poll) from region_polls_of(i)),
        'all_tagged', (
            select case when not bool_and(tagged) then false
                        when bool_and(tagged is true) and not exists (
                            select from unnest(members) as member
                            where member -> 'radio' = 'false' and member ->> 'known_from' <> 'hospital') then true end
            from unnest(people) r where unit_key is not null and (not superseded or has_reached_door(r))));
end
$$;

create function query_county_report(c caller, args jsonb) returns answer language sql stable as $$
    select 200, county_report(incident_to_review(args), args -> 'heard')
$$;
