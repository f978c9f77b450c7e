-- What this daemon adds to the county's report, whether it makes the report or a peer does.

-- The hospital that a destination means, as in "Marian Regional ED". The text itself may name a person, and stays here.
create function hospital_meant(destination text, known text[]) returns text language sql stable strict as $$
    select id from (select id, id as name from unnest(known) as id
                    union all
                    select member ->> 'id', member ->> 'name' from region_members() as member) as names,
         regexp_replace(' ' || lower(name) || ' ', '[^[:alnum:]]+', ' ', 'g') as words
    where strpos(regexp_replace(' ' || lower(destination) || ' ', '[^[:alnum:]]+', ' ', 'g'), words) > 0
       or plain_key(replace(lower(destination), ' ', '')) = replace(words, ' ', '')
    order by length(words) desc limit 1
$$;

create function shared_patient(p patients, known text[]) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'kind', 'patient', 'hospital', own_hospital() -> 'id', 'ids', patient_lineage(array[p.id]), 'tags', all_tags(p),
        'made_up', all_tags(p) = array[p.generated_tag], 'triage', p.triage, 'unit_key', p.unit_key,
        'outcome', case when p.not_aboard then 'never_came' when is_still_on_the_way(p) then 'on_the_way'
                        when p.status = 'inbound' then 'never_came' when p.status = 'arrived' then 'in_department'
                        when p.status = 'departed' then coalesce(p.outcome, 'departed') else p.status end,
        'destination', case when p.status = 'diverted' or p.outcome = 'transferred' then coalesce(
            (select hospital from transports where transfer_of = p.id and status = 'sent'
             order by created_seq desc limit 1), hospital_meant(p.destination, known)) end,
        'origin', case when is_announced(p) then 'announced' else 'unannounced' end,
        'tagged', case when p.untagged and p.arrived_at is not null then false
                       when not p.untagged and p.field_triage is not null then true end,
        'flagged', exists (select from duplicate_flags where patient = p.id)
                   and duplicates_document(p) -> 'possible_duplicates' <> '[]',
        'first_at', iso(p.first_at),
        'at', iso(case when p.arrived_at is null then coalesce(p.last_notified_at, p.first_at) else door_time(p) end))
$$;

-- The reverse of tag_keys_of.
create function tags_among(keys text[]) returns text[] language sql immutable as $$
    select array(select key from unnest(keys) as key where key !~ '^[-~]')
$$;

-- It counts only while the hospital's own record is not at hand.
create function heard_outcome(t transports) returns text language sql stable as $$
    select case transport_progress(t) when 'arrived' then 'arrived' when 'not_aboard' then
        case when news_of(t) ->> 'status' = 'diverted' then 'diverted' else 'never_came' end else 'unknown' end
$$;

create function shared_transport(t transports) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'kind', 'transport', 'hospital', t.hospital, 'hospital_name', hospital_name(t.hospital),
        'ids', array_remove(array[t.remote_id], null), 'tags', tags_among(t.tag_keys),
        'triage', t.triage, 'unit_key', t.unit_key,
        'outcome', case when t.status = 'sent' then heard_outcome(t)
                        when exists (select from outbox where id = t.letter and state = 'queued') then 'withdrawing'
                        else 'withdrawn' end,
        'origin', case when t.transfer_of is null then 'sent' else 'transfer' end,
        'tagged', case when t.tag is not null and t.triage <> 'unknown' then true end,
        'first_at', iso(t.sent_at), 'at', iso(t.sent_at))
$$;

create function shared_scene_patient(s scene_patients) returns jsonb language sql stable as $$
    select jsonb_build_object(
        'kind', 'scene', 'ids', '[]'::jsonb, 'tags', tags_among(s.tag_keys), 'triage', s.triage,
        'outcome', coalesce(s.outcome, 'at_scene'), 'first_at', iso(s.listed_at), 'at', iso(s.listed_at))
$$;

-- Its first answer to a poll. If it never gave one, what dispatch went by when its first patient was recorded.
create function own_offer(i incidents) returns jsonb language sql stable as $$
    select jsonb_build_object('source', source, 'places', places) from (
        select 'staff' as source, answer as places, 1 as choice, opened_seq from polls
        where incident = i.id and state = 'confirmed'
        union all
        select source, precommitment, 2, opened_seq from polls where incident = i.id and source = 'precommitment'
        union all
        select 'standing', available_places(shown), 3, 0
        from capacity_at(i.drill, coalesce(
            (select recorded_at - one_tick() from events
             where seq = (select min(created_seq) from patients where incident = i.id)), i.ended_at, now())) as shown
        where shown is not null) as offers
    order by choice, opened_seq limit 1
$$;

-- `known` are the ids of the asker's hospitals. With no incident it has nobody.
create function county_share(i incidents, known text[]) returns jsonb language sql stable as $$
    select jsonb_build_object('offer', case when i.id is not null then own_offer(i) end, 'records', to_jsonb(array(
        select jsonb_strip_nulls(record) from (
            select shared_patient(p, known) as record, created_seq from patients p
            where incident = i.id and status <> 'merged'
            union all
            select shared_transport(t), created_seq from transports t where incident = i.id and status <> 'merged'
            union all
            select shared_scene_patient(s), created_seq from still_at_scene(i.id) s) as records
        order by created_seq)))
$$;

-- Whether one hospital's incident can be the one that another declared at that time. A name comes back: every county
-- has a second "Highway 101".
create function is_of_that_time(declared_at timestamptz, ended_at timestamptz, last_event_at timestamptz,
                                that_time timestamptz) returns boolean language sql stable as $$
    select coalesce(ended_at >= that_time, last_event_at > that_time - window_incident_current())
           and declared_at < that_time + window_incident_current()
$$;

create function query_county_share(c caller, args jsonb) returns answer language plpgsql stable as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    that_time timestamptz := coalesce((args ->> 'declared_at')::timestamptz, now());
    i incidents := surviving_incident(as_id(args ->> 'id'));
begin
    if i.drill is distinct from of_drill then
        i := (select named from incidents named
              where drill = of_drill and merged_into is null and is_named(named, args ->> 'incident_key')
                and is_of_that_time(declared_at, ended_at, last_event_at, that_time)
              order by abs(minutes_between(declared_at, that_time)) limit 1);
    end if;
    return (200, county_share(i, coalesce(texts_of(args -> 'hospitals'), '{}'))
                 || jsonb_build_object('drill', of_drill));
end
$$;

-- Release 0.1.0 gives every hospital's first untagged arrival the tag MAPLE7.
create function may_be_made_up(tag text) returns boolean language sql immutable as $$
    select tag ~ '^[A-Z]{5,8}[0-9]{1,2}$'
$$;

-- The same, from the search of a hospital that runs release 0.1.0. That gives a tag, a status and a color; and more
-- only of those whom this daemon sent, until they are handed over.
create function share_from_search(of_hospital text, found jsonb) returns jsonb language sql stable as $$
    select jsonb_build_object('records', to_jsonb(array(
        select jsonb_build_object(
            'kind', 'patient', 'hospital', of_hospital, 'triage', p -> 'triage', 'origin', 'unknown',
            'ids', array_remove(array[p ->> 'id'], null),
            'tags', array_remove(texts_of(nullif(p -> 'earlier_tags', 'null')) || (p ->> 'tag'), null),
            'made_up', may_be_made_up(p ->> 'tag'), 'destination', hospital_meant(p ->> 'to', '{}'),
            'outcome', case p ->> 'status' when 'inbound' then 'on_the_way' when 'arrived' then 'in_department'
                                           when 'merged' then 'cancelled' else p ->> 'status' end)
        from jsonb_array_elements(found -> 'patients') with ordinality as listed (p, n) order by n desc)))
$$;
