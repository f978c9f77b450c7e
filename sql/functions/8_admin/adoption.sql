-- What schema 1 stored has no trips. The upgrade gives one to everyone who is on the way and to the recent arrivals, by
-- the same rules as a call gets one, so that a call which is repeated afterwards adds nobody. It logs no event.

create function intake_of_record(of_drill boolean, of_incident uuid, at timestamptz, arrival boolean) returns intake
language sql stable as $$
    select intake_for(caller_from('{}', jsonb_build_object('at', at)), arrival, of_drill, of_incident)
$$;

create function adopt_patients() returns void language plpgsql as $$
declare
    p patients;
    previous patients;
    call jsonb;
    i intake;
begin
    for p in select * from patients
             where status = 'inbound' or dated_at > now() - window_recent_trips()
             order by status = 'merged', first_at, created_seq
    loop
        update patients set tag_keys = tag_keys_of(all_tags(p)) where id = p.id;
        -- A merged or cancelled record may be on the way again after an undo.
        continue when p.arrived_at is not null and unit_number(p.unit_key) is null;
        call := jsonb_strip_nulls(only_members(to_jsonb(p), '{unit,unit_key,agency,eta}')
                                  || jsonb_build_object('counts', case when p.counted_as is not null
                                                             then '{}'::jsonb end));
        i := intake_of_record(p.drill, p.incident, p.first_at, not is_announced(p));
        i := with_trip(i, call, array[new_entry(i, call, '')]);
        if p.groups && previous.groups and p.first_at = previous.first_at
           and p.unit_key is not distinct from previous.unit_key then
            i.trip := trip_by_id(previous.trip);
        end if;
        perform open_trip(i.trip, p, p.first_at);
        update trips set created_seq = least(created_seq, p.created_seq) where id = (i.trip).id;
        update patients set trip = (i.trip).id where id = p.id returning * into previous;
        perform note_call(i, call), note_call(intake_at(i, least(p.last_notified_at, p.arrived_at)), call)
        where is_announced(p);
        perform refresh_trip((i.trip).id);
    end loop;
end
$$;

create function adopt_transports() returns void language plpgsql as $$
declare
    t transports;
begin
    for t in select * from transports where sent_at > now() - window_transport_log() order by sent_at, created_seq loop
        t.trip := logged_trip(intake_of_record(t.drill, t.incident, t.sent_at, false), t, '{}', false);
        update transports set trip = t.trip where id = t.id;
    end loop;
end
$$;

-- Before schema 5, a name was not found under its passport spelling.
create function adopt_spellings() returns void language sql as $$
    update patients p set search_key = search_key_of(p)
    where may_have_passport_spelling(array_to_string(all_names(p), ' ')) and search_key <> search_key_of(p)
$$;
