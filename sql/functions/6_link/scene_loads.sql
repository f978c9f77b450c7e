-- Sending an ambulance from the scene: everyone aboard goes to one hospital, in one notification, or nobody does.

-- Whether a crew, or another console, has already reported just what this load says of them.
create function is_already_aboard(s scene_patients, to_hospital text, of_unit text) returns boolean
language sql stable as $$
    select coalesce(scene_departure(s) ->> 'hospital' = to_hospital and not units_differ(
        coalesce((transport_by_id(s.transport)).unit_key, (record_of_scene_patient(s)).unit_key), of_unit), false)
$$;

create function scene_patients_named(ids jsonb) returns scene_patients[] language plpgsql stable as $$
declare
    named scene_patients[] := array(select scene_patient_or_refuse(id, '/patients/' || n - 1)
                                    from jsonb_array_elements_text(ids) with ordinality as listed (id, n));
begin
    if (select count(distinct incident) from unnest(named)) > 1 then
        perform refuse('invalid', 'must all be of one incident', '/patients');
    end if;
    return array(select s from unnest(named) s group by s order by min(created_seq));
end
$$;

-- `already_carried` says that the ambulance is back, and how many the console knew it to have taken. If it has taken
-- more, another console has sent it since.
create function check_unit_is_free(c caller, of_drill boolean, to_hospital text, args jsonb) returns void
language plpgsql stable as $$
declare
    carried transports[] := array(
        select t from carried_lately(of_drill) t
        where is_same_unit(unit_key, args ->> 'unit_key')
          and not agencies_differ(shared ->> 'agency', args ->> 'agency')
        order by sent_at desc, created_seq desc);
    latest transports := carried[1];
begin
    if latest.hospital <> to_hospital and cardinality(carried) > coalesce((args ->> 'already_carried')::integer, 0)
       and is_still_driving(latest, c.at)
       and latest.sent_at < presumed_arrival(to_hospital, (args ->> 'eta')::timestamptz, c.at) then
        perform refuse('wrong_state', format(
            '%s is on its way to %s, since %s. Send these there too, name another ambulance, or say that it is back.',
            latest.shared ->> 'unit', hospital_name(latest.hospital), to_char(local_time(latest.sent_at), 'HH24:MI')));
    end if;
end
$$;

-- As command_send takes it.
create function notification_of_load(aboard scene_patients[], to_hospital text, args jsonb) returns jsonb
language sql stable as $$
    select jsonb_build_object(
        'hospital', to_hospital, 'incident', (aboard[1]).incident, 'scene', jsonb_agg(id),
        'shared', only_members(args, members_about('ride') || '{unit_key}'),
        'patients', jsonb_agg((entry - 'hospital') || jsonb_strip_nulls(
            jsonb_build_object('tag', tag, 'field_triage', nullif(triage, 'unknown')))),
        'sent', only_members(args, members_about('ride')) || jsonb_build_object(
            'patients', jsonb_agg(said || only_members(entry, '{previous_tag}')
                                  || jsonb_strip_nulls(jsonb_build_object('tag', tag, 'triage', triage)))))
    from unnest(aboard)
$$;

create function command_send_load(c caller, args jsonb) returns answer language plpgsql as $$
declare
    to_hospital text := destination_or_refuse(args) ->> 'id';
    named scene_patients[] := scene_patients_named(args -> 'patients');
    aboard scene_patients[] := array(select s from unnest(named) s
                                     where not is_already_aboard(s, to_hospital, args ->> 'unit_key'));
    hindrances text := (select string_agg(why_not_waiting(s) || '.', ' ') from unnest(aboard) s);
    earlier outbox;
    a answer;
begin
    if hindrances is not null then
        perform refuse('wrong_state', hindrances || ' Nobody of this load was sent.');
    elsif aboard = '{}' then
        select o.* into earlier from unnest(named) s join transports t on t.id = s.transport
        join outbox o on o.id = t.letter order by o.id desc limit 1;
        perform refuse('wrong_state', why_not_waiting(named[1]) || '.') where earlier.id is null;
        return letters_answer(earlier.key, array[earlier.id]);
    end if;
    perform check_unit_is_free(c, (aboard[1]).drill, to_hospital, args);
    a := command_send(c, notification_of_load(aboard, to_hospital, args));
    perform refuse('wrong_state', scene_name(s) || ' was sent and canceled after this load was dated. Nobody of this '
                                  'load was sent. If it still holds, send it again.')
    from scene_patients s where id in (select id from unnest(aboard)) and transport is null;
    return a;
end
$$;
