-- Undo. A step keeps each record that it changed, before and after. Undoing restores what nobody has changed
-- again since, so later corrections stay.

-- All but the tags.
create function restored_members(p patients, before patients, after patients) returns patients
language plpgsql stable as $$
declare
    was jsonb := to_jsonb(before);
    became jsonb := to_jsonb(after);
    restamped text[] := array(select key from jsonb_each(p.stamps) where value is distinct from after.stamps -> key);
    new patients := jsonb_populate_record(p, (
        select jsonb_object_agg(key, was -> key) from jsonb_each(to_jsonb(p))
        where value = became -> key and key <> all (restamped)));
begin
    new.stamps := (before.stamps - restamped) || only_members(p.stamps, restamped);
    new.left_over := new.status = 'cancelled' and new.left_over is true;
    new.not_aboard := new.left_over and new.not_aboard is true;
    new.trip := (surviving_trip(new.trip)).id;
    new.tag := p.tag;
    new.earlier_tags := p.earlier_tags;
    new.owners := array_except(p.owners, array_except(after.owners, before.owners));
    new.groups := array_except(p.groups, array_except(after.groups, before.groups));
    new.incident := (surviving_incident(new.incident)).id;
    return new;
end
$$;

-- The notifications that have listed this patient since an arrival. They stand, even if it was a mistake.
create function listings_since(step undo_steps) returns setof events language sql stable as $$
    select * from events
    where patient = step.patient and seq > step.seq and type = 'patient.notified' and not data ? 'by_counts'
      and step_kind(step.seq) = 'arrival'
$$;

-- The tags that the step brought go, unless the field has since reported an untagged record under one. Those that
-- were dropped as wrong don't come back.
create function with_restored_tags(p patients, before patients, after patients, step undo_steps) returns patients
language plpgsql stable as $$
declare
    confirmed text[] := array(select data #>> '{reported,tag}' from listings_since(step) where before.untagged);
    brought text[] := array_except(all_tags(after), all_tags(before) || confirmed);
    dropped text[] := array_except(all_tags(after), all_tags(p));
    kept text[] := array_except(all_tags(before) || all_tags(p), brought || dropped);
    tag text := case when p.tag = any (kept) and (p.tag is distinct from after.tag or p.tag = any (confirmed))
                     then p.tag
                     when before.tag = any (kept) then before.tag
                     else kept[cardinality(kept)] end;
begin
    if tag is distinct from p.tag then
        p.stamps := (p.stamps - 'tag') || only_members(before.stamps, '{tag}');
    end if;
    p.tag := tag;
    p.earlier_tags := array_remove(kept, tag);
    return p;
end
$$;

create function restored_patient(p patients, step undo_steps) returns patients language plpgsql stable as $$
declare
    before patients := jsonb_populate_record(null::patients, step.before);
    after patients := jsonb_populate_record(null::patients, step.after);
    new patients;
begin
    if step.before is null then
        -- Nobody said that this person isn't coming, so a notification of any date brings them back.
        new := with_status(p, case when p.notified_at is null then 'cancelled' else 'inbound' end, 'epoch');
    else
        new := with_restored_tags(restored_members(p, before, after), before, after, step);
        if new.status in ('diverted', 'cancelled')
           and exists (select from listings_since(step) where at > new.status_at) then
            new := with_status(new, 'inbound', new.last_notified_at);
            new.acknowledged_at := null;
        end if;
        if new.status not in ('arrived', 'departed') then
            new.hospital_triage := before.hospital_triage;
            new.first_triage := before.first_triage;
            new.first_triage_at := before.first_triage_at;
            new.stamps := new.stamps - 'hospital_triage';
        end if;
    end if;
    -- Taking back an arrival is no consent to be found.
    if p.do_not_disclose and step_kind(step.seq) = 'arrival' then
        new.do_not_disclose := true;
    end if;
    if new.status not in ('arrived', 'departed') then
        new.arrived_at := null;
        new.handed_over_at := null;
    end if;
    if new.status = 'inbound' and new.field_triage is not null then
        new := without_undone_colour(new);
    end if;
    -- The old place is theirs again only if no report has since been made without them.
    if new.place is distinct from place_for(current_triage(new))
       or (new.place is distinct from p.place
           and exists (select from ledger where drill = p.drill and colour = new.place and since_seq >= step.seq)) then
        new.took_seq := p.took_seq;
    end if;
    return new;
end
$$;

-- Nothing says which of the two a report since the merge was about. What the hospital entered goes to the one who
-- is here, and a turn for the worse, an alert, an allergy or "do not disclose" goes to both. `step` is the survivor's.
create function with_news_since_merge(loser patients, survivor patients, step undo_steps) returns patients
language plpgsql as $$
declare
    merged patients := jsonb_populate_record(null::patients, step.after);
    news text[] := '{}';
begin
    if survivor.stamps = merged.stamps and survivor.handed_over_at is not distinct from merged.handed_over_at then
        return loser;
    end if;
    perform warn('changed_since_merge', '',
                 'The merged record was changed before this undo. Check the colour and details of both.');
    if loser.arrived_at is not null and step.before ->> 'arrived_at' is null then
        news := array['handed_over_at', case when survivor.hospital_triage is not null then 'hospital_triage' end,
                      case when survivor.location is not null then 'location' end];
        loser.first_triage := coalesce(loser.first_triage, survivor.first_triage);
        loser.first_triage_at := coalesce(loser.first_triage_at, survivor.first_triage_at);
    end if;
    if survivor.field_triage is distinct from merged.field_triage
       and is_worse(survivor.field_triage, coalesce(loser.field_triage, 'green')) then
        news := news || 'field_triage'::text;
    end if;
    if survivor.contaminated and merged.contaminated is not true then
        news := news || 'contaminated'::text;
    end if;
    if survivor.do_not_disclose
       and survivor.stamps -> 'do_not_disclose' is distinct from merged.stamps -> 'do_not_disclose' then
        news := news || 'do_not_disclose'::text;
    end if;
    loser.alerts := nullif(array_union(coalesce(loser.alerts, '{}'), new_alerts(merged, survivor)), '{}');
    loser := jsonb_populate_record(loser, accumulated_fields(
        loser, changed_members(to_jsonb(merged), to_jsonb(survivor))));
    return jsonb_populate_record(loser, members_taken_over(to_jsonb(loser), to_jsonb(survivor), news));
end
$$;

-- While a record was merged, its tag may have been dropped and given to another.
create function flag_new_holders(i intake, p patients, survivor uuid) returns boolean language sql as $$
    select count(flag_pair(p.id, holder.id, 'same_tag')) > 0
    from unnest(all_tags(p)) as own (tag), full_tag_holders(i, own.tag) holder where holder.id not in (p.id, survivor)
$$;

create function undo_step(c caller, step undo_steps) returns void language plpgsql as $$
declare
    old patients := patient_by_id(step.patient);
    before patients := jsonb_populate_record(null::patients, step.before);
    new patients := restored_patient(old, step);
    i intake := intake_around(c, new);
begin
    if old.status = 'merged' and step_kind(step.seq) in ('merge', 'join') then
        new := with_news_since_merge(new, patient_by_id(old.merged_into),
                                     (select s from undo_steps s where seq = step.seq and patient = old.merged_into));
        new.took_seq := case when new.place = place_for(current_triage(new)) then new.took_seq else old.took_seq end;
    end if;
    if new.status = 'inbound' and new.acknowledged_at is not distinct from before.acknowledged_at
       and got_worse(before, new) then
        new := sounding_again(c, new);
    end if;
    new := with_some_tag(i, new);
    perform record_change(c, 'patient.undone', old, new, '{}', jsonb_build_object(
        'undid', step.seq, 'of', step_kind(step.seq), 'retook', new.place is distinct from old.place));
    if new.status = 'inbound' and before.status in ('diverted', 'cancelled') then
        perform forget_turning_away(new.id);
    end if;
    if (old.status = 'cancelled' and not old.not_aboard and flag_duplicates(i, new.id, false))
       or (old.status = 'merged' and flag_new_holders(i, new, old.merged_into)) then
        perform warn_of_duplicates('');
    end if;
end
$$;

-- All the records that a step changed.
create function undo_whole_step(c caller, of_seq bigint) returns void language plpgsql as $$
declare
    records uuid[] := array(select patient from undo_steps where seq = of_seq);
    step undo_steps;
begin
    if exists (select from undo_steps where patient = any (records) and seq > of_seq) then
        perform refuse('wrong_state', 'The merged record has moved on since. Undo its later steps first.');
    end if;
    if step_kind(of_seq) = 'join' then
        update trips set merged_into = null, step = null
        where id = (select (data ->> 'trip')::uuid from events where seq = of_seq);
    end if;
    for step in select * from undo_steps where seq = of_seq order by after ->> 'status' <> 'merged' loop
        perform undo_step(c, step);
    end loop;
    delete from undo_steps where seq = of_seq;
    delete from duplicate_flags where via = any (records);
end
$$;

create function command_undo(c caller, args jsonb) returns answer language plpgsql as $$
declare
    p patients := patient_or_refuse(c, args ->> 'id');
    last bigint := last_step(p.id);
begin
    if last is null then
        perform refuse('nothing_to_undo', 'This patient has no arrival, diversion, cancellation, departure or merge '
                                          'to take back. To correct anything else, change the patient.');
    elsif args ->> 'of' <> step_kind(last) then
        perform refuse('wrong_state', format('The last step here is the %s. Look at the patient again.',
                                             step_kind(last)));
    end if;
    perform undo_whole_step(c, last);
    perform call_off_transfer(c, p.id, last);
    return patient_answer(c, p.id);
end
$$;
