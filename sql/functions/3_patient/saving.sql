-- Writing a changed record, with its event and its effect on the ledger.

-- A change of colour takes a place anew, unless the caller has set took_seq itself (a merge or an undo).
create function with_derived(old patients, p patients, seq bigint, at timestamptz) returns patients
language plpgsql stable as $$
begin
    p.created_seq := coalesce(p.created_seq, seq);
    p.triage := current_triage(p);
    p.erased := false;
    p.tag_keys := tag_keys_of(all_tags(p));
    p.untagged := array_remove(all_tags(p), p.generated_tag) = '{}';
    p.search_key := search_key_of(p);
    p.first_at := coalesce(least(p.notified_at, p.arrived_at), p.first_at);
    p.age_group := derived_age_group(old, p);
    p.dated_at := greatest(p.dated_at, p.last_notified_at, p.arrived_at);
    -- A departure is a handover, even if nobody recorded one, and stays one if the patient comes back.
    p.handover_view := case when p.handed_over_at is not null or p.departed_at is not null
                            then coalesce(old.handover_view, handover_document(p))
                            when p.arrived_at is not null and old.handed_over_at is null then old.handover_view end;
    p.place := case when (p.status in ('inbound', 'arrived', 'departed') or (p.not_aboard and p.triage = 'red'))
                     and not p.imported then place_for(p.triage) end;
    if p.place is null then
        p.took_seq := null;
    elsif p.place is distinct from old.place and p.took_seq is not distinct from old.took_seq then
        p.took_seq := seq;
        p.dated_at := greatest(p.dated_at, at);
    end if;
    return p;
end
$$;

do $do$ begin execute format($function$
create function update_patient_row(p patients) returns void language plpgsql as $$
begin
    update patients set %s where id = p.id;
end
$$;
$function$, (select string_agg(format('%1$I = p.%1$I', name), ', ') from patient_fields() where name <> 'id'));
end $do$;

-- Moves the ledger's counters, and the state of their trip, with the record.
create function save_patient(old patients, p patients) returns void language plpgsql as $$
begin
    if old.id is null then
        insert into patients select p.*;
    else
        perform update_patient_row(p);
    end if;
    perform keep_trips_in_step(old, p);
    if (old.place, old.took_seq, old.dated_at, old.status) is distinct from (p.place, p.took_seq, p.dated_at, p.status)
    then
        perform tally_place(old, -1) where old.place is not null;
        perform tally_place(p, 1) where p.place is not null;
    end if;
end
$$;

-- The event shows the patient as they now are, and under `reported` what the request said.
create function record_change(c caller, type text, old patients, new patients, reported jsonb default '{}',
                              data jsonb default '{}') returns patients language plpgsql as $$
declare
    loggable constant text[] := fields_that_are('loggable') || '{previous_tag,additional}'::text[];
    seq bigint;
begin
    seq := append_event(
        c, type, new.drill, new.incident, new.id,
        data || jsonb_build_object('tag', new.tag, 'triage', current_triage(new), 'status', new.status,
                                   'unit', new.unit, 'trip', new.trip, 'reported', only_members(reported, loggable))
             || alerts_data(old, new),
        reported - loggable - derived_fields() - 'patient');
    new := with_derived(old, new, seq, c.at);
    perform save_patient(old, new);
    perform tell_registration(c, type, old, new, data);
    return new;
end
$$;
