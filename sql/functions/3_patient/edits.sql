-- Changing a record in memory. record_change then writes it.

create function new_patient(i intake) returns patients language plpgsql as $$
declare
    p patients;
begin
    p.id := gen_random_uuid();
    p.drill := i.drill;
    p.incident := coalesce(i.incident, (default_incident(i.caller, i.drill)).id);
    p.status := 'inbound';
    p.status_at := (i.caller).at;
    p.earlier_tags := '{}';
    p.unread := '{}';
    p.stamps := '{}';
    p.listed := false;
    p.left_over := false;
    p.not_aboard := false;
    p.imported := i.imported;
    p.groups := '{}';
    p.owners := array[(i.caller).credential];
    return p;
end
$$;

-- The field may always correct its own colour and ETA. When staff type in a radio call, they only relay it.
create function entered_by_hospital(c caller, relayed boolean) returns text[] language sql immutable as $$
    select case when not is_hospital(c) then '{}' when relayed then fields_that_are('identity')
                else array_except(reported_fields(), '{field_triage,eta}') || '{tag}'::text[] end
$$;

create function with_members(c caller, old patients, members jsonb, relayed boolean) returns patients
language plpgsql stable as $$
declare
    -- An age group with no age is a birth date's, which saving derives.
    set_otherwise text[] := case when members ? 'age' then '{alerts}'::text[] else '{alerts,age_group}' end;
    accepted jsonb := stamped_members(c, old.stamps, only_members(members, reported_fields()) - set_otherwise,
                                      entered_by_hospital(c, relayed));
    p patients := jsonb_populate_record(old, accepted);
begin
    -- A merged record has several reporters, and none of them speaks for the others.
    if relayed and old.stamps ? 'merged' then
        p := jsonb_populate_record(p, accumulated_fields(old, members));
    end if;
    if members ? 'alerts' then
        p := with_alerts(c, p, texts_of(members -> 'alerts'), true);
    end if;
    if accepted ->> 'location' is not null then
        p.location := listed_location(p.location);
    end if;
    p.unread := p.unread || coalesce(members -> 'unread', '{}');
    if accepted ? 'hospital_triage' or (accepted ? 'field_triage' and p.arrived_at is null) then
        p.triaged_at := greatest(unless_future(p.triaged_at), c.at);
    end if;
    if p.hospital_triage is null then
        p.first_triage := null;
        p.first_triage_at := null;
    elsif members ->> 'hospital_triage' is not null
          and (p.first_triage is null or predates(c, p.first_triage_at)) then
        p.first_triage := members ->> 'hospital_triage';
        p.first_triage_at := c.at;
    end if;
    if old.created_seq is not null and (p.status = 'inbound' or p.left_over) and got_worse(old, p) then
        p := sounding_again(c, p);
        p.not_aboard := p.left_over;
    end if;
    return p;
end
$$;

-- Another spelling of a record's unit doesn't replace it: whose patient they are goes by the spelling.
create function without_respelling(p patients, members jsonb) returns jsonb language sql immutable as $$
    select case when p.unit_key <> members ->> 'unit_key' and not units_differ(p.unit_key, members ->> 'unit_key')
                then members - 'unit' - 'unit_key' else members end
$$;

create function warn_of_old_colour(pointer text, said text, kept text) returns void language plpgsql as $$
begin
    if said <> kept and is_worse(said, kept) then
        perform warn('colour_too_old', pointer, format(
            'is %s, but a later report said %s, and that stands; if they are %1$s now, send it with no "at"', said,
            kept));
    end if;
end
$$;

-- A tag that may not replace the present one is still kept, so that it finds the patient.
create function with_tag(c caller, p patients, tag text, relayed boolean) returns patients
language plpgsql stable as $$
declare
    accepted jsonb := stamped_members(c, p.stamps, jsonb_build_object('tag', tag), entered_by_hospital(c, relayed));
begin
    if tag is null or tag_key(tag) = tag_key(p.tag) or tag_abbreviates(tag, p.tag) then
        return p;
    elsif not accepted ? 'tag' and not tag_abbreviates(p.tag, tag) then
        return with_earlier_tag(p, tag);
    end if;
    p.stamps := accepted -> 'stamps';
    return retagged(p, tag);
end
$$;

create function as_notified(i intake, p patients) returns patients language plpgsql stable as $$
begin
    p.notified_at := least(p.notified_at, (i.caller).at);
    p.last_notified_at := greatest(unless_future(p.last_notified_at), (i.caller).at);
    return p;
end
$$;

create function moved_out_of_undeclared(i intake, p patients) returns patients language plpgsql stable as $$
begin
    if p.incident <> i.incident and (select name_key from incidents where id = p.incident) = 'undeclared' then
        p.incident := i.incident;
    end if;
    return p;
end
$$;

create function with_status(p patients, status text, at timestamptz) returns patients language plpgsql immutable as $$
begin
    p.status := status;
    p.status_at := at;
    p.destination := null;
    p.ordered_by := null;
    p.cancel_reason := null;
    p.departed_at := null;
    p.outcome := null;
    p.left_over := false;
    p.not_aboard := false;
    return p;
end
$$;

-- Their trip was empty without them.
create function as_not_aboard(p patients, at timestamptz) returns patients language plpgsql immutable as $$
begin
    p := with_status(p, 'cancelled', at);
    p.left_over := true;
    p.not_aboard := true;
    return p;
end
$$;
