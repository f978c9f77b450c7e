-- What registration has already said of a patient, and whether a message is news.

create function adt_kind(m registration_messages) returns text language sql immutable as $$
    select m.said ->> 'kind'
$$;

-- Takes back all that the message has done, and leaves it for staff, unless they have accepted it. Null is no doubt.
create function adt_doubt(m registration_messages, reason text) returns void language plpgsql as $$
begin
    if reason is not null and not m.accepted then
        raise sqlstate 'IK002' using message = reason;
    end if;
end
$$;

create function adt_history(p patients) returns setof registration_messages language plpgsql stable rows 5 as $$
declare
    records uuid[] := patient_lineage(array[p.id]);
begin
    return query select * from registration_messages where patients && records and state = 'taken';
end
$$;

create function last_adt_on(p patients, topic text) returns registration_messages language sql stable as $$
    select h from adt_history(p) h where topic = any (topics) order by recorded_at desc, number desc limit 1
$$;

-- A message that gave only a day or an hour is dated at its end, but may be from its start.
create function adt_roughness(m registration_messages) returns interval language sql immutable as $$
    select span_of(coalesce((m.said ->> 'rough_ms')::bigint, 0))
$$;

-- Whether a later message has settled this topic: 'name', 'mrn', 'location' or 'status'. Of two with one time, the
-- second to come is the later. One that is dated ahead of our clock may be wrong, so it outdates nothing in silence.
create function is_adt_outdated(m registration_messages, p patients, topic text) returns boolean
language plpgsql as $$
declare
    last registration_messages := last_adt_on(p, topic);
begin
    if m.accepted or (last.recorded_at - adt_roughness(last) > m.recorded_at) is not true then
        return false;
    end if;
    perform adt_doubt(m, 'out_of_order')
    where last.recorded_at > last.received_at + window_registration_lag()
      and m.recorded_at between m.received_at - window_clock_ahead() and m.received_at + window_clock_ahead();
    return true;
end
$$;

-- Whether it was entered after the last word on this topic, but is dated before it.
create function is_adt_backdated(m registration_messages, p patients, topic text) returns boolean
language sql stable as $$
    select exists (select from last_adt_on(p, topic) last
                   where not m.accepted and last.occurred_at - adt_roughness(last) > m.occurred_at
                     and last.said ->> 'event' <> 'A12')
$$;

-- HL7's times are whole seconds, and from many systems whole minutes.
create function is_dated_before(said timestamptz, ours timestamptz) returns boolean language sql stable as $$
    select coalesce(said < date_trunc(case said when date_trunc('minute', said) then 'minute' else 'second' end, ours),
                    false)
$$;

create function stamp_time(p patients, member text) returns timestamptz language sql stable as $$
    select unless_future(time_of((p.stamps -> member ->> 0)::bigint))
$$;

-- Whether the present value of 'name' or 'mrn' came in a message.
create function is_from_registration(p patients, member text) returns boolean language sql stable as $$
    select exists (select from adt_history(p)
                   where after -> member = to_jsonb(p) -> member and before -> member <> after -> member)
$$;

-- The message that recorded their present departure, if one did.
create function departing_adt(p patients) returns registration_messages language sql stable as $$
    select h from adt_history(p) h
    where p.status = 'departed'
      and step = (select max(seq) from undo_steps
                  where patient = any (patient_lineage(array[p.id])) and step_kind(seq) = 'departure')
    limit 1
$$;
