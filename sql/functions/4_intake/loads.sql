-- A unit's load: its counts, and the placeholders that stand for patients not yet listed.

create function unit_load(i intake, shared jsonb) returns setof patients language sql stable as $$
    select * from patients p
    where coalesce(unit_key, '') = shared ->> 'unit_key' and incident = any (i.scope)
      and is_aboard(i, p, (shared ->> 'eta')::timestamptz)
$$;

create function unit_placeholders(i intake, of_unit text) returns patients[] language plpgsql stable as $$
begin
    return array(select p from patients p
                 where is_placeholder(p) and unit_key = of_unit and incident = any (i.scope)
                   and coalesce(arrived_at, 'infinity') > (i.caller).at);
end
$$;

-- The matcher's `load`.
create function load_to_match(i intake, of_unit text) returns patients[] language plpgsql stable as $$
begin
    if of_unit is null then
        return '{}';
    elsif not i.arrival then
        return unit_placeholders(i, of_unit);
    end if;
    return array(select p from patients p
                 where untagged and coalesce(arrived_at, 'infinity') = 'infinity' and incident = any (i.scope)
                   and unit_key = of_unit);
end
$$;

-- After a record has changed from `old`, keeps its unit's placeholders in step. `step` is the arrival that changed it.
create function settle_placeholders(i intake, old patients, p patients, taken uuid[], step bigint) returns void
language plpgsql as $$
declare
    spare patients;
    recoloured patients;
begin
    if was_guessed_wrong(old, p) then
        spare := spare_placeholder(i, p, unit_placeholders(i, p.unit_key), taken);
    end if;
    if spare.field_triage = p.field_triage then
        recoloured := spare;
        recoloured.field_triage := p.counted_as;
        recoloured.counted_as := p.counted_as;
        perform record_change(i.caller, 'patient.retriaged', spare, recoloured,
                              jsonb_build_object('field_triage', p.counted_as), '{"by_counts": true}');
        update patients set counted_as = field_triage where id = p.id returning * into p;
    end if;
    if may_absorb_placeholder(old, p) then
        spare := spare_placeholder(i, p, unit_placeholders(i, p.unit_key), taken);
        perform merge_records(i.caller, spare, p, step) where spare.id is not null;
    end if;
end
$$;

create function renew_counted(i intake, old patients, shared jsonb, counted_as text, sure text) returns void
language plpgsql as $$
declare
    new patients;
begin
    shared := shared || jsonb_strip_nulls(jsonb_build_object('field_triage', colour_from_count(old, counted_as, sure)));
    new := as_notified(i, with_members(i.caller, moved_out_of_undeclared(i, old), shared, true));
    new.counted_as := coalesce(counted_as, old.counted_as);
    new.imported := false;
    new.owners := array_union(new.owners, array[(i.caller).credential]);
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
            p := as_notified(i, with_members(i.caller, new_patient(i), members, true));
            i.incident := p.incident;
            p.counted_as := colour;
            perform record_change(i.caller, 'patient.notified', null, p, members, '{"by_counts": true, "new": true}');
            made := made || p.id;
        end loop;
    end loop;
    return made;
end
$$;

-- No crew is back from the scene within two minutes. So a call typed in with no time, just after its unit brought
-- someone whom no count has covered, includes them: if it counts more people than that, and so has news at all.
create function load_at_the_door(i intake, of_unit text, counts jsonb) returns patients[] language sql stable as $$
    select array_agg(p order by created_seq) from patients p
    where (i.caller).undated and coalesce(unit_key, '') = of_unit and incident = any (i.scope) and status = 'arrived'
      and coalesce(arrived_at, 'infinity') between (i.caller).at - window_unit_at_door() and (i.caller).at
      and (counted_as is null or last_notified_at >= arrived_at)
      and (field_triage is null or counts ? field_triage)
    having count(*) < (select sum(value::integer) from jsonb_each_text(counts))
$$;

-- Makes the load as large as `counts` says. `others` are those aboard who weren't listed, new ones last.
create function top_up(i intake, counts jsonb, shared jsonb, listed_ids uuid[], out others uuid[], out made uuid[])
language plpgsql as $$
declare
    aboard patients[] := array(select p from patients p where id = any (listed_ids)
                               order by array_position(listed_ids, id));
    at_door patients[];
    share record;
    member patients;
begin
    if not is_additional(shared) then
        aboard := aboard || array(select p from unit_load(i, shared) p
                                  where is_untaken(id, listed_ids) order by counted_as is null, created_seq);
        at_door := array(select p from unnest(load_at_the_door(i, shared ->> 'unit_key', counts)) p
                         where is_untaken(id, listed_ids));
        perform warn('counts_include_arrived', '/counts', 'is taken to include whoever this unit has just brought; '
                     'if it is a new load, say "additional" for the rest') where at_door <> '{}';
    end if;
    aboard := aboard || at_door;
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
