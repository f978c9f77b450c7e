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

-- Flags lapse by this test rather than by being deleted, so an undo brings them back.
create function flag_holds(reason text, a patients, b patients) returns boolean language sql immutable as $$
    select a.id <> b.id and a.status not in ('merged', 'cancelled') and b.status not in ('merged', 'cancelled')
       and case reason
           when 'same_tag' then true
           when 'kept_apart' then false
           else not a.groups && b.groups and (
               tags_may_be_one(a, b)
               or ((a.untagged or b.untagged) and coalesce(a.unit_key = b.unit_key, true)
                   and (a.arrived_at is null or b.arrived_at is null)))
           end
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
            from (select o.id, f.reason = 'same_tag' or tags_may_be_one(p, o) as by_tag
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
    on conflict (patient, other) do update set reason = why, via = null where why = 'same_tag';
end
$$;

-- Those who had not arrived at `since`, where either record lacks a tag. Each search stops at the newest 100, so
-- that a large incident costs no more than a small one.
create function untagged_neighbours(p patients, of_incident uuid, since timestamptz, before_seq bigint)
returns setof patients language plpgsql stable as $$
declare
    of_unit text;
begin
    if not p.untagged then
        return query select * from patients o
            where untagged and incident = of_incident and coalesce(arrived_at, 'infinity') > since
              and created_seq < before_seq and flag_holds('untagged', p, o)
            order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
    elsif p.unit_key is null then
        return query select * from patients o
            where incident = of_incident and coalesce(arrived_at, 'infinity') > since and created_seq < before_seq
              and flag_holds('untagged', p, o)
            order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
    else
        foreach of_unit in array array[p.unit_key, ''] loop
            return query select * from patients o
                where coalesce(unit_key, '') = of_unit and incident = of_incident
                  and coalesce(arrived_at, 'infinity') > since and created_seq < before_seq
                  and flag_holds('untagged', p, o)
                order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
        end loop;
    end if;
end
$$;

-- A radio call that is typed in with no time may be about someone whom the unit has just brought, unannounced.
create function just_brought(i intake, p patients) returns setof patients language sql stable as $$
    select * from patients o
    where not i.arrival and (i.caller).undated
      and coalesce(unit_key, '') = p.unit_key and incident = any (i.scope)
      and coalesce(arrived_at, 'infinity') between (i.caller).at - window_call_typed_late() and (i.caller).at
      and not is_announced(o) and coalesce(load_colour(o) = load_colour(p), true)
$$;

-- Flags the five likeliest. A record that took a placeholder is only compared by its tag.
create function flag_duplicates(i intake, of_id uuid, only_by_tag boolean, known_apart uuid[] default '{}')
returns boolean language plpgsql as $$
declare
    p patients := patient_by_id(of_id);
    flagged integer;
begin
    -- The usual case, and far cheaper to rule out than to rank: a full tag that resembles nobody's.
    if is_full_tag(p.tag) and not p.untagged
       and not exists (select from patients_keyed(array[p.tag, right(p.tag, 4)]) where id <> p.id)
       and not exists (select from patients where untagged and incident = any (i.scope || p.incident))
       and not exists (select from just_brought(i, p))
    then
        return false;
    end if;
    select count(flag_pair(p.id, id, reason)) into flagged from (
        select * from (
            select distinct on ((o).id) (o).id, reason, rank, unlikeness(p, o), (o).created_seq from (
                select o, 'same_tag' as reason, 1 as rank from full_tag_holders(i, p.tag) o
                union all
                select o, 'short_tag', 2 from short_tag_neighbours(i, p.tag) o
                union all
                select o, 'untagged', 3
                from unnest(array_union(i.scope, array[p.incident])) as s (id),
                     untagged_neighbours(p, s.id, least((i.caller).at, p.arrived_at), i.before_seq) o
                where not only_by_tag
                union all
                select o, 'untagged', 3 from just_brought(i, p) o where not only_by_tag
            ) as candidates
            where flag_holds(reason, p, o) and is_untaken((o).id, known_apart)
              and not exists (select from duplicate_flags where patient = p.id and other = (o).id and kept_apart)
            order by (o).id, rank
        ) as distinct_candidates
        order by rank, unlikeness, created_seq desc limit 5
    ) as likeliest;
    return flagged > 0;
end
$$;

create function warn_of_duplicates(pointer text) returns void language sql as $$
    select warn('possible_duplicate', pointer,
                'may be someone who already has a record; both are kept, see possible_duplicates')
$$;
