-- In doubt, keep both: flags on records that may be one person.

create function is_untaken(id uuid, taken uuid[]) returns boolean language sql immutable as $$
    select array_position(taken, id) is null
$$;

-- Reported side by side, these are different people.
create function mark_as_different(ids uuid[]) returns void language plpgsql as $$
declare
    label bigint;
begin
    if cardinality(ids) > 1 then
        label := nextval('patient_groups');
        update patients set groups = groups || label where id = any (ids);
    end if;
end
$$;

-- Whether `here` came on their own, and `announced` was not said to be coming that way.
create function came_otherwise(here patients, announced patients) returns boolean language sql immutable as $$
    select came_on_their_own(here)
       and (is_in_an_ambulance(announced) or (here.mode = 'foot' and announced.mode is distinct from 'foot'))
$$;

-- Whether `scanned` may be only the real tag of `tapped`, whose arrival was recorded without it.
create function may_be_tag_of(scanned patients, tapped patients) returns boolean language sql immutable as $$
    select tapped.untagged and is_announced(tapped) and not scanned.untagged and not is_announced(scanned)
       and not came_on_their_own(scanned) and not details_disagree(scanned, tapped.sex, tapped.age_group)
       and not units_differ(scanned.unit_key, tapped.unit_key)
$$;

-- Staff have said that `here` came on the ambulance that still expects `announced`. Emptying it settles who is who.
create function is_being_unloaded(here patients, announced patients) returns boolean language sql immutable as $$
    select here.stamps ? 'trip' and announced.status = 'inbound' and (here.trip = announced.trip) is true
$$;

-- Flags lapse by this test rather than by being deleted, so an undo brings them back.
create function flag_holds(reason text, a patients, b patients) returns boolean language sql immutable as $$
    select a.id <> b.id and is_counted(a) and is_counted(b) and case
        when reason in ('same_tag', 'same_mrn', 'kept_apart') then reason <> 'kept_apart'
        when a.groups && b.groups then false
        when reason = 'bent_tag' or tags_may_be_one(a, b) then true
        when reason = 'new_tag' then may_be_tag_of(a, b) or may_be_tag_of(b, a)
        else (a.untagged or b.untagged or reason = 'near_tag') and (a.arrived_at is null or b.arrived_at is null)
             and not details_disagree(a, b.sex, b.age_group) and not came_otherwise(a, b) and not came_otherwise(b, a)
             and (reason = 'near_tag' or not (is_being_unloaded(a, b) or is_being_unloaded(b, a)))
             and not units_differ(a.unit_key, b.unit_key) end
$$;

-- The likeliest sort first.
create function unlikeness(a patients, b patients) returns double precision language sql stable as $$
    select 16 * details_disagree(a, b.sex, b.age_group)::integer
         + 8 * (b.status = 'diverted')::integer
         + 4 * coalesce(load_colour(a) <> load_colour(b), false)::integer
         + 2 * ((a.unit_key = b.unit_key) is not true)::integer
         + ((a.complaint_key = b.complaint_key or a.age_years = b.age_years) is not true)::integer
         + least(abs(extract(epoch from a.dated_at - b.dated_at)) / extract(epoch from window_short_tag()), 1)::float8
$$;

-- {possible_duplicates}, the likeliest first, and as {similar_tags} those of them that are flagged for their tag.
create function duplicates_document(p patients) returns jsonb language plpgsql stable as $$
begin
    if not exists (select from duplicate_flags where patient = p.id) then
        return '{"possible_duplicates": [], "similar_tags": []}';
    end if;
    return (select jsonb_build_object(
                'possible_duplicates', coalesce(jsonb_agg(id), '[]'),
                'similar_tags', coalesce(jsonb_agg(id) filter (where by_tag), '[]'))
            from (select o.id, f.reason in ('same_tag', 'bent_tag', 'near_tag') or tags_may_be_one(p, o) as by_tag
                  from duplicate_flags f, lateral patient_by_id(f.other) o
                  where f.patient = p.id and not f.kept_apart and flag_holds(f.reason, p, o)
                  order by f.reason = 'untagged', unlikeness(p, o), o.created_seq) as flagged);
end
$$;

-- What staff have kept apart stays apart.
create function flag_pair(a uuid, b uuid, why text, apart boolean default false, inherited_via uuid default null)
returns void language plpgsql as $$
begin
    insert into duplicate_flags as f values (a, b, why, apart, inherited_via), (b, a, why, apart, inherited_via)
    on conflict (patient, other) do update set reason = why, via = null where why in ('same_tag', 'same_mrn');
end
$$;
