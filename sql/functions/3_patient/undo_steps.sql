-- What each step did to its records, kept until it is undone.

create function patient_snapshot(p patients) returns jsonb language sql stable as $$
    select jsonb_object_agg(key, value) from jsonb_each(to_jsonb(p)) where value <> 'null'
$$;

-- `step` is the seq of its first event. `old` is empty for a record that the step made.
create function remember_step(step bigint, old patients, new patients) returns void language plpgsql as $$
begin
    insert into undo_steps values (step, new.id, patient_snapshot(old), patient_snapshot(new))
    on conflict (patient, seq) do update set after = excluded.after;
end
$$;

create function step_kind(step bigint) returns text language sql stable as $$
    select case type when 'patient.arrived' then 'arrival' when 'patient.diverted' then 'diversion'
                     when 'patient.cancelled' then 'cancellation' when 'patient.departed' then 'departure'
                     when 'patient.merged' then 'merge' when 'trip.joined' then 'join' end
    from events where seq = step
$$;

create function last_step(of_id uuid) returns bigint language sql stable as $$
    select max(seq) from undo_steps where patient = of_id
$$;

-- A notification that brings someone back has taken these back already.
create function forget_turning_away(of_id uuid) returns void language sql as $$
    delete from undo_steps where patient = of_id and step_kind(seq) in ('diversion', 'cancellation')
$$;
