-- Which records a new or changed one is flagged with: only those that could really be the same person now.

-- Not made by the paper log that began at `before_seq`: older, or recorded live between its steps.
create function is_from_elsewhere(p patients, before_seq bigint) returns boolean language sql immutable as $$
    select p.created_seq < before_seq or not p.imported
$$;

-- Those who had not arrived at `since`, where either record lacks a tag. Each search stops at the newest 100, so
-- that a large incident costs no more than a small one.
create function untagged_neighbours(p patients, of_incident uuid, since timestamptz, before_seq bigint)
returns setof patients language plpgsql stable as $$
declare
    of_number text := case when p.unit_key is not null then unit_number(p.unit_key) end;
    of_unit text;
begin
    if p.unit_key is null and not p.untagged then
        return query select * from patients o
            where untagged and incident = of_incident and coalesce(arrived_at, 'infinity') > since
              and is_from_elsewhere(o, before_seq) and flag_holds('untagged', p, o)
            order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
    elsif p.unit_key is null then
        return query select * from patients o
            where incident = of_incident and coalesce(arrived_at, 'infinity') > since
              and is_from_elsewhere(o, before_seq) and flag_holds('untagged', p, o)
            order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
    else
        foreach of_unit in array array_remove(array['', case when of_number is null then p.unit_key end], null) loop
            return query select * from patients o
                where coalesce(unit_key, '') = of_unit and incident = of_incident
                  and coalesce(arrived_at, 'infinity') > since and is_from_elsewhere(o, before_seq)
                  and flag_holds('untagged', p, o)
                order by coalesce(arrived_at, 'infinity') desc, created_seq desc limit 100;
        end loop;
        return query select o.* from trips_numbered(of_number, since - window_longest_ride()) t, trip_patients(t.id) o
            where o.incident = of_incident and coalesce(o.arrived_at, 'infinity') > since
              and is_from_elsewhere(o, before_seq) and flag_holds('untagged', p, o)
            order by o.created_seq desc limit 100;
    end if;
end
$$;

-- A radio call that is typed in may be about someone whom the unit has just brought, unannounced.
create function just_brought(i intake, p patients) returns setof patients language plpgsql stable rows 1 as $$
declare
    since timestamptz := (i.caller).at - window_call_typed_late();
begin
    if not i.arrival and is_typed_in(i) and p.unit_key is not null then
        return query select o.* from trips_numbered(unit_number(p.unit_key), since) t, trip_patients(t.id) o
            where t.incident = any (i.scope) and t.last_arrival_at >= since
              and o.arrived_at between since and (i.caller).at
              and not is_announced(o) and coalesce(load_colour(o) = load_colour(p), true);
    end if;
end
$$;

-- How badly the times of two records fit their being one person: none if nothing speaks against it, and null if
-- there is no ETA to go by. `p` is the newer one.
create function time_misfit(p patients, o patients) returns interval language plpgsql stable as $$
declare
    door timestamptz := coalesce(p.arrived_at, o.arrived_at);
    road patients := case when p.arrived_at is null then p else o end;
    never constant interval := window_longest_ride();
begin
    return case
        when o.status = 'diverted' and p.first_at > greatest(o.status_at, o.eta) + window_past_eta() then never
        when p.trip = o.trip then make_interval()
        -- Two calls, or a call and someone who came on their own, are one person only if the colors agree.
        when (door is null or came_on_their_own(p)) and load_colour(p) <> load_colour(o) then never
        when door > road.last_notified_at + window_longest_ride() then never
        when p.unit_key is not null and o.unit_key is not null then make_interval()
        when door is null then greatest(p.eta - o.eta, o.eta - p.eta)
        else greatest(road.eta - door, (door - road.eta) / 3) end;
end
$$;

-- Those that the record's tag may be, or be meant for.
create function tag_suspects(i intake, p patients) returns table (o patients, reason text) language sql stable as $$
    select o, 'same_tag' from full_tag_holders(i, p.tag) o
    union all
    select o, 'short_tag' from short_tag_neighbours(i, p.tag) o
    union all
    select o, 'bent_tag' from patients_keyed(bent_keys(p.tag)) o
    where incident = any (i.reach) and not p.untagged and not untagged and may_be_bent(p.tag, tag)
    union all
    select o, 'near_tag' from trip_patients(p.trip) o
    where p.arrived_at is not null and not p.untagged and not is_announced(p) and arrived_at is null and not untagged
      and may_be_mistyped(p.tag, tag)
$$;

-- Those whose ride and time fit, where one of the two has no tag. If an ETA or a unit says which trip is the likeliest,
-- the best of its records is enough: the board asks about the trip. Those not yet flagged go first, so that two calls
-- of one load are paired off.
create function untagged_suspects(i intake, p patients) returns table (o patients, reason text)
language sql stable as $$
    with neighbours as materialized (
        select o, time_misfit(p, o) as misfit
        from unnest(array_union(i.scope, array[p.incident])) as s (id),
             untagged_neighbours(p, s.id, least((i.caller).at, p.arrived_at), i.before_seq) o)
    select o, 'untagged' from neighbours where misfit is null
    union all
    (select o, 'untagged' from neighbours
     where misfit <= least(window_early_arrival(), (select min(misfit) from neighbours) + window_likelier_trip())
     order by floor(unlikeness(p, o) / 2), exists (select from duplicate_flags where patient = (o).id), misfit,
              unlikeness(p, o), (o).created_seq desc
     limit 1)
    union all
    select o, 'untagged' from just_brought(i, p) o
    union all
    select o, 'new_tag' from patients o
    where i.arrival and untagged and incident = any (i.scope || p.incident)
      and coalesce(arrived_at, 'infinity') between p.arrived_at - window_unloading() and p.arrived_at
      and may_be_tag_of(p, o)
      and exists (select from events where patient = o.id and type = 'patient.arrived' and data -> 'rule' = '1')
$$;

-- Flags the five likeliest. A record that took a placeholder is only compared by its tag.
create function flag_duplicates(i intake, of_id uuid, only_by_tag boolean, known_apart uuid[] default '{}')
returns boolean language plpgsql as $$
declare
    p patients := patient_by_id(of_id);
    flagged integer;
begin
    -- The usual case, and far cheaper to rule out than to rank: a full tag that resembles nobody's.
    if is_full_tag(p.tag) and not p.untagged and (p.trip is null or p.arrived_at is null or is_announced(p))
       and not exists (select from patients_keyed(array[p.tag, right(p.tag, 4)] || bent_keys(p.tag)) where id <> p.id)
       and not exists (select from patients where untagged and incident = any (i.scope || p.incident))
       and not exists (select from just_brought(i, p))
    then
        return false;
    end if;
    select count(flag_pair(p.id, id, reason)) into flagged from (
        select * from (
            select distinct on ((o).id) (o).id, reason, rank, unlikeness(p, o), (o).created_seq
            from (select * from tag_suspects(i, p)
                  union all
                  select * from untagged_suspects(i, p) where not only_by_tag) as suspects,
                 array_position('{same_tag,short_tag,bent_tag,near_tag,new_tag,untagged}', reason) as rank
            where flag_holds(reason, p, o) and is_untaken((o).id, known_apart)
              and not exists (select from duplicate_flags where patient = p.id and other = (o).id and kept_apart)
            order by (o).id, rank
        ) as distinct_suspects
        order by rank, unlikeness, created_seq desc limit 5
    ) as likeliest;
    return flagged > 0;
end
$$;

create function warn_of_duplicates(pointer text) returns void language sql as $$
    select warn('possible_duplicate', pointer,
                'may be someone who already has a record; both are kept, see possible_duplicates')
$$;
