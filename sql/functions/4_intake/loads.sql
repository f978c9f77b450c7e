-- A trip's load: its counts, and the placeholders that stand for patients not yet listed.

create function trip_placeholders(of_trip uuid) returns patients[] language plpgsql stable as $$
begin
    return array(select p from patients p where trip = of_trip and is_placeholder(p));
end
$$;

create function recolour_placeholder(c caller, old patients, colour text, data jsonb default '{}') returns void
language plpgsql as $$
declare
    said jsonb := jsonb_build_object('field_triage', colour);
    p patients := with_members(c, old, said, true);
begin
    p.field_triage := colour;
    p.counted_as := colour;
    perform record_change(c, 'patient.retriaged', old, p, said,
                          data || jsonb_build_object('by_counts', true, 'from', old.triage));
end
$$;

-- After a record has changed from `old`, keeps its trip's placeholders in step. `step` is the arrival that changed it.
-- Someone who was listed on another ambulance takes nobody's place: the door may have the wrong one in mind.
create function settle_placeholders(i intake, old patients, p patients, taken uuid[], step bigint) returns void
language plpgsql as $$
declare
    spare patients;
begin
    if was_guessed_wrong(old, p) then
        spare := spare_placeholder(p, trip_placeholders(p.trip), taken);
    end if;
    if spare.field_triage = p.field_triage then
        perform recolour_placeholder(i.caller, spare, p.counted_as);
        update patients set counted_as = field_triage where id = p.id returning * into p;
    end if;
    if not may_absorb_placeholder(old, p) then
        return;
    elsif p.arrived_at is null or not (i.names_trip or (trip_by_id(p.trip)).named) then
        spare := spare_placeholder(p, trip_placeholders(p.trip), taken);
        perform merge_records(i.caller, spare, p, step) where spare.id is not null;
    elsif old.listed and old.trip <> p.trip and (trip_by_id(old.trip)).unit_number is not null then
        perform warn('other_trip', '/trip',
                     format('is not the one that this patient was announced on, which was %s', old.unit))
        where not is_same_unit(old.unit_key, p.unit_key);
    else
        perform pair_on_trip(i.caller, p, step);
    end if;
end
$$;

-- Returns the counts as they are to be taken.
create function recount_load(i intake, counts jsonb) returns jsonb language plpgsql as $$
declare
    result record := recount(i, array(select p from trip_patients((i.trip).id) p), counts);
begin
    perform recolour_placeholder(i.caller, patient_by_id(key::uuid), value, '{"recounted": true}')
    from jsonb_each_text(result.colours);
    return result.taken_as;
end
$$;

create function renew_counted(i intake, old patients, shared jsonb, counted_as text, sure text) returns void
language plpgsql as $$
declare
    new patients;
begin
    shared := shared || jsonb_strip_nulls(jsonb_build_object('field_triage', colour_from_count(old, counted_as, sure)));
    new := as_notified(i,
                       with_members(i.caller, moved_out_of_undeclared(i, old), without_respelling(old, shared), true));
    new.counted_as := coalesce(counted_as, old.counted_as);
    new.imported := false;
    if new.unit_key = shared ->> 'unit_key' and may_own_unit(i.caller, old.unit_key) then
        new.owners := array_union(new.owners, array[(i.caller).credential]);
    end if;
    perform record_change(i.caller, 'patient.notified', old, new, shared, '{"by_counts": true}');
end
$$;

create function add_placeholders(i intake, missing jsonb, shared jsonb) returns uuid[] language plpgsql as $$
declare
    colour text;
    members jsonb;
    p patients;
    made uuid[] := '{}';
begin
    foreach colour in array '{red,yellow,green,gray,black,unknown}'::text[] loop
        members := shared || jsonb_strip_nulls(jsonb_build_object('field_triage', nullif(colour, 'unknown')));
        for n in 1 .. coalesce((missing ->> colour)::integer, 0) loop
            p := on_trip(i, as_notified(i, with_members(i.caller, new_patient(i), members, true)));
            i.incident := p.incident;
            p := as_too_late(i, p);
            p.counted_as := colour;
            perform record_change(i.caller, 'patient.notified', null, p, members, '{"by_counts": true, "new": true}');
            made := made || p.id;
        end loop;
    end loop;
    return made;
end
$$;

-- Makes the load as large as `counts` says. `others` are those aboard who weren't listed, new ones last.
create function top_up(i intake, counts jsonb, shared jsonb, listed_ids uuid[], out others uuid[], out made uuid[])
language plpgsql as $$
declare
    aboard patients[] := array(select p from patients p where id = any (listed_ids)
                               order by array_position(listed_ids, id));
    share record;
    member patients;
begin
    if not is_additional(shared) then
        aboard := aboard || array(select p from trip_patients((i.trip).id) p
                                  where is_of_load(i, p) and is_untaken(id, listed_ids)
                                  order by counted_as is null, created_seq);
        perform warn('counts_include_arrived', '/counts', 'is taken to include whoever this unit has just brought; '
                     'if it is a new load, say "additional" for the rest')
        where not i.names_trip and exists (select from unnest(aboard)
                                           where arrived_at <= (i.caller).at and is_untaken(id, listed_ids));
    end if;
    share := share_counts(aboard, counts);
    perform warn('red_not_named', '/counts',
                 'has a red among those listed with no colour; say which, so that they take a red place')
    where exists (select from unnest(aboard) p where listed and load_colour(p) is null
                  and share.cover ->> id::text = 'red' and share.sure is null);
    others := '{}';
    foreach member in array aboard loop
        if is_untaken(member.id, listed_ids) then
            others := others || member.id;
        elsif colour_from_count(member, share.cover ->> member.id::text, share.sure) is null then
            update patients set counted_as = coalesce(share.cover ->> member.id::text, counted_as) where id = member.id;
            continue;
        end if;
        perform renew_counted(i, member, shared, share.cover ->> member.id::text, share.sure);
    end loop;
    made := add_placeholders(i, share.missing, shared);
    others := others || made;
    perform mark_as_different(array(select jsonb_object_keys(share.cover)::uuid) || made);
end
$$;

-- Marks as many of the load's placeholders as the call's children need. `ids` are the whole load.
create function mark_children(c caller, ids uuid[], children jsonb) returns void language plpgsql as $$
declare
    child constant jsonb := '{"age": "peds", "age_years": null, "age_group": "pediatric"}';
begin
    perform record_change(c, 'patient.updated', p, with_members(c, p, child, true), child, '{"members": ["age"]}')
    from jsonb_each_text(children) as wanted (colour, number), lateral (
        select p from patients p
        where id = any (ids) and counted_as = colour and is_placeholder(p) and arrived_at is null and age is null
        order by created_seq desc
        limit greatest(0, number::integer - (select count(*) from patients
                                             where id = any (ids) and counted_as = colour and age_group = 'pediatric'))
    ) as chosen;
end
$$;
