-- Finding stored records by id and by tag.

create function patient_by_id(of_id uuid) returns patients language plpgsql stable as $$
begin
    if of_id is null then
        return null;
    end if;
    return (select p from patients p where id = of_id);
end
$$;

create function surviving_patient(of_id uuid) returns patients language plpgsql stable as $$
declare
    p patients := patient_by_id(of_id);
begin
    while p.merged_into is not null loop
        p := patient_by_id(p.merged_into);
    end loop;
    return p;
end
$$;

-- These records, and all that were merged into them. Neither this nor patient_story joins or sorts a table: the
-- writer may plan them while it is empty, and would then read all of it ever after.
create function patient_lineage(ids uuid[]) returns uuid[] language plpgsql stable as $$
declare
    generation uuid[] := ids;
begin
    while generation <> '{}' loop
        generation := array(select id from patients where merged_into = any (generation));
        ids := ids || generation;
    end loop;
    return ids;
end
$$;

create function patient_story(of_id uuid) returns events[] language plpgsql stable as $$
declare
    records uuid[] := patient_lineage(array[of_id]);
    story events[] := array(select e from events e where patient = any (records));
begin
    return array(select e from unnest(story) e order by seq);
end
$$;

create function intake_for(c caller, arrival boolean, of_drill boolean, named uuid) returns intake
language plpgsql stable as $$
declare
    i intake := (c, arrival, of_drill, named, null, null, false, 9e18, null, false);
begin
    select coalesce(array_agg(id), '{}'),
           coalesce(array_agg(id) filter (where named is null or name_key = 'undeclared'), '{}')
    into i.reach, i.scope from current_incidents(of_drill);
    if named is not null then
        i.reach := array_union(i.reach, array[named]);
        i.scope := array_union(i.scope, array[named]);
    end if;
    -- Some of a merged incident's patients may not have been moved yet.
    if is_any_pending('merge') then
        i.reach := incident_lineage(i.reach);
        i.scope := incident_lineage(i.scope);
    end if;
    return i;
end
$$;

create function intake_at(i intake, at timestamptz) returns intake language plpgsql immutable as $$
declare
    c caller := i.caller;
begin
    c.at := at;
    c.undated := false;
    i.caller := c;
    return i;
end
$$;

create function intake_around(c caller, p patients) returns intake language sql stable as $$
    select intake_for(c, true, p.drill, p.incident)
$$;

-- The unmerged records with any of these keys. It is opaque to the planner, so the tag index is always used.
create function patients_keyed(keys text[]) returns setof patients language plpgsql stable rows 3 as $$
begin
    return query select * from patients where tag_keys && keys and status <> 'merged';
end
$$;

create function holds_full_tag(i intake, of_tag text, p patients) returns boolean language sql immutable as $$
    select is_full_tag(of_tag) and of_tag = any (p.tag_keys) and p.incident = any (i.reach)
$$;

create function full_tag_holders(i intake, of_tag text) returns setof patients language sql stable as $$
    select * from patients_keyed(array[of_tag]) p where holds_full_tag(i, of_tag, p)
$$;

-- Whether the two tags could be one, in the same incident and at about the same time.
create function is_short_tag_neighbour(i intake, of_tag text, p patients) returns boolean language sql stable as $$
    select tag_resembles(of_tag, p) and p.incident = any (i.scope)
       and (i.caller).at between p.first_at - window_short_tag() and p.dated_at + window_short_tag()
$$;

create function short_tag_neighbours(i intake, of_tag text) returns setof patients language sql stable as $$
    select * from patients_keyed(neighbour_keys(of_tag)) p where is_short_tag_neighbour(i, of_tag, p)
$$;

-- The other record that has this very tag, if there is one.
create function other_holder(i intake, of_tag text, not_id uuid) returns uuid language sql stable as $$
    select id from patients_keyed(array[tag_key(of_tag)])
    where id <> not_id and incident = any (case when is_full_tag(of_tag) then i.reach else i.scope end)
      and (is_full_tag(of_tag) or dated_at > (i.caller).at - window_short_tag())
    order by created_seq desc limit 1
$$;
