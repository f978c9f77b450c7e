-- Notifications and arrivals. Neither is ever refused for a detail: what can't be used goes into `unread`.

create function with_unread(members jsonb, name text, value jsonb) returns jsonb language sql immutable as $$
    select members || jsonb_build_object(
        'unread', coalesce(members -> 'unread', '{}') || jsonb_build_object(name, value))
$$;

-- Takes out an incident id that nothing has, and a `drill` that contradicts one.
create function with_usable_incident(args jsonb) returns jsonb language plpgsql as $$
declare
    i incidents;
    name text;
begin
    if as_id(args ->> 'incident') is null then
        return args;
    end if;
    i := surviving_incident(as_id(args ->> 'incident'));
    name := case when i.id is null then 'incident' when i.drill <> (args ->> 'drill')::boolean then 'drill' end;
    if name is null then
        return args;
    end if;
    perform warn('unread', '/' || name, case name when 'incident' then 'is not the id of an incident; kept as unread'
                              else 'contradicts the incident, whose id decides; kept as unread' end);
    return jsonb_set(args - name, '{shared}', with_unread(args -> 'shared', name, args -> name));
end
$$;

-- With neither `drill` nor `incident`, a request that is only about a drill's patients, by id, is in that drill.
create function open_intake(c caller, arrival boolean, args jsonb) returns intake language plpgsql as $$
declare
    named incidents := incident_named(c, args);
    of_drill boolean := coalesce(named.drill, (args ->> 'drill')::boolean);
begin
    if of_drill is null and args #> '{patients,0}' ? 'patient' then
        select bool_and(coalesce((patient_by_id(as_id(entry ->> 'patient'))).drill, false)) into of_drill
        from jsonb_array_elements(args -> 'patients') as entry;
    end if;
    return intake_for(c, arrival, coalesce(of_drill, false), named.id);
end
$$;

create function entry_pointer(i intake, n integer) returns text language sql immutable as $$
    select case when i.arrival then '' else '/patients/' || (n - 1)::text end
$$;

-- Each listed patient, together with what the request says of all of them.
create function entries_of(i intake, args jsonb) returns jsonb[] language plpgsql as $$
declare
    entries jsonb[] := '{}';
    entry jsonb;
begin
    for n in 1 .. jsonb_array_length(args -> 'patients') loop
        entry := args -> 'patients' -> n - 1;
        if entry ? 'unread' and args -> 'shared' ? 'unread' then
            entry := jsonb_set(entry, '{unread}', (args #> '{shared,unread}') || (entry -> 'unread'));
        end if;
        entry := (args -> 'shared') || entry;
        if entry ? 'patient' and (patient_by_id(as_id(entry ->> 'patient'))).drill is distinct from i.drill then
            perform warn('unread', entry_pointer(i, n) || '/patient',
                         'is not the id of a patient in this ledger; kept as unread');
            entry := with_unread(entry - 'patient', 'patient', entry -> 'patient');
        end if;
        entries := entries || entry;
    end loop;
    return entries;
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

create function as_notified(i intake, p patients) returns patients language plpgsql immutable as $$
begin
    p.notified_at := least(p.notified_at, (i.caller).at);
    p.last_notified_at := greatest(p.last_notified_at, (i.caller).at);
    return p;
end
$$;

create function as_listed(i intake, p patients) returns patients language plpgsql stable as $$
begin
    if p.status in ('diverted', 'cancelled') and ((i.caller).undated or (i.caller).at > p.status_at) then
        p := sounding_again(i.caller, with_status(p, 'inbound', (i.caller).at));
    end if;
    p.listed := true;
    return as_notified(i, p);
end
$$;

-- Scanning someone who is here, or who has gone on to a ward, changes no status.
create function is_second_scan(c caller, p patients) returns boolean language sql immutable as $$
    select p.arrived_at is not null
           and (has_left_hospital(p) and (c.undated or c.at > p.departed_at)) is not true
$$;

create function as_arrived(i intake, p patients) returns patients language plpgsql as $$
begin
    if not is_second_scan(i.caller, p) then
        p := with_status(p, 'arrived', (i.caller).at);
        p.dated_at := greatest(p.dated_at, (i.caller).at);
    end if;
    p.arrived_at := least(p.arrived_at, (i.caller).at);
    p := with_some_tag(i, p);
    p.stamps := stamped_members(i.caller, p.stamps, jsonb_build_object('tag', p.tag), '{tag}') -> 'stamps';
    return p;
end
$$;

-- Only rule 1 re-tags. Under the others the entry's tag is one that the record has, completes or lacks.
create function with_entry_tags(i intake, p patients, entry jsonb, rule integer, pointer text) returns patients
language plpgsql as $$
declare
    tag text := coalesce(entry ->> 'tag', case when p.tag is null then entry ->> 'previous_tag' end);
    holder uuid;
begin
    if rule = 1 and not tag_key(tag) = any (p.tag_keys) and not tag_abbreviates(tag, p.tag) then
        holder := other_holder(i, tag, p.id);
    end if;
    if holder is not null then
        perform flag_pair(p.id, holder, 'same_tag');
        perform warn('tag_taken', pointer || '/tag', 'belongs to another record; both are flagged as possibly one person');
    elsif rule is null or rule in (1, 4) or tag_abbreviates(p.tag, tag) then
        p := with_tag(i.caller, p, tag, not i.arrival);
    elsif rule = 3 then
        p := with_earlier_tag(p, tag);
    end if;
    if entry ? 'previous_tag' and other_holder(i, entry ->> 'previous_tag', p.id) is null then
        p := with_earlier_tag(p, entry ->> 'previous_tag');
    end if;
    return p;
end
$$;

-- An id or a short tag alone does not make someone else's patient one's own.
create function shows_ownership(old patients, entry jsonb, rule integer) returns boolean language sql immutable as $$
    select coalesce(rule <> 1 and is_full_tag(entry ->> 'tag'), false)
           or coalesce(is_full_tag(entry ->> 'tag') and entry ->> 'tag' = any (old.tag_keys), false)
           or coalesce(is_full_tag(entry ->> 'previous_tag') and entry ->> 'previous_tag' = any (old.tag_keys), false)
           or coalesce(coalesce(old.unit_key, entry ->> 'unit_key') = entry ->> 'unit_key', false)
$$;

-- Writes one entry to its record, or to a new one. `taken` are the records of the request's other entries.
create function record_entry(i intake, entry jsonb, record uuid, rule integer, taken uuid[], pointer text)
returns uuid language plpgsql as $$
declare
    c caller := i.caller;
    old patients := patient_by_id(record);
    p patients := moved_out_of_undeclared(i, old);
    type text := case when not i.arrival then 'patient.notified'
                      when is_second_scan(c, old) then 'patient.rescanned' else 'patient.arrived' end;
    step bigint;
begin
    if record is null then
        p := new_patient(c, i.drill, coalesce(i.incident, (default_incident(c, i.drill)).id));
    elsif rule = 2 and details_disagree(old, entry ->> 'sex', entry ->> 'age_group') then
        perform warn('details_disagree', pointer || '/tag', 'matches a patient of another sex or age group; check the tag');
    end if;
    if record is not null and shows_ownership(old, entry, rule) then
        p.owners := array_union(p.owners, array[c.credential]);
    end if;
    if p.hospital_triage is not null and entry ?| '{field_triage,hospital_triage}' then
        p := without_undone_colour(p);
    end if;
    if i.arrival and record is not null and not c.undated then
        p := with_early_triage(c, p);
    end if;
    p.imported := i.imported and (record is null or p.imported);
    p := with_entry_tags(i, with_members(c, p, entry, not i.arrival), entry, rule, pointer);
    p := case when i.arrival then as_arrived(i, p) else as_listed(i, p) end;
    p := record_change(c, type, old, p, entry, jsonb_build_object('new', record is null, 'rule', rule));
    if type = 'patient.arrived' then
        step := log_seq();
        perform remember_step(step, old, p);
    elsif p.status <> old.status then
        perform forget_turning_away(p.id);
    end if;

    if record is not null and (entry ->> 'additional')::boolean is not true then
        perform correct_guess(i, old, p, taken);
        perform absorb_placeholder(i, old, patient_by_id(p.id), taken, step);
    end if;
    return p.id;
end
$$;

-- A match by rules 1 to 3 leaves no doubt, unless it re-tags the record or brings a cancelled one back.
create function flag_entry(i intake, entry jsonb, old patients, record uuid, rule integer) returns boolean
language plpgsql as $$
declare
    unknown_until_now boolean := rule is null or old.status = 'cancelled';
    flagged boolean := false;
begin
    if entry ? 'previous_tag' and rule is distinct from 1 then
        select count(flag_pair(record, id, 'same_tag')) > 0 into flagged from (
            select id from short_tag_neighbours(i, entry ->> 'previous_tag')
            union select id from full_tag_holders(i, entry ->> 'previous_tag') limit 5) as holders
        where id <> record;
    end if;
    if (entry ->> 'additional')::boolean is not true
       and (unknown_until_now or rule = 4 or (rule = 1 and entry ->> 'tag' is distinct from old.tag)) then
        flagged := flag_duplicates(i, record, not unknown_until_now) or flagged;
    end if;
    return flagged;
end
$$;

-- The record of each entry, in order; then with `counts` the rest of the load.
create function take_in(i intake, args jsonb) returns uuid[] language plpgsql as $$
declare
    entries jsonb[] := entries_of(i, args);
    tags text[] := tags_of(entries);
    records uuid[];
    rules integer[];
    olds patients[];
    any_known boolean;
    n integer;
    others uuid[] := '{}';
    made uuid[] := '{}';
begin
    select * into records, rules from match_entries(i, entries);
    -- Those who are known go first: a colour that one of them gets may free a placeholder for a later entry.
    any_known := array_remove(records, null) <> '{}';
    for n in select k from unnest(records) with ordinality as t (record, k) order by record is null, k loop
        if records[n] is null and any_known then
            records[n] := match_by_rule(4, i, entries[n], records);
            rules[n] := case when records[n] is not null then 4 end;
        end if;
        olds[n] := patient_by_id(records[n]);
        rules[n] := coalesce(rules[n], case when records[n] is not null then 2 end);
        records := shared_by_tag(records, tags, n,
                                 record_entry(i, entries[n], records[n], rules[n], records, entry_pointer(i, n)));
    end loop;
    if args ? 'counts' then
        select * into others, made from top_up(i, args -> 'counts', args -> 'shared', records);
    end if;
    perform mark_as_different(records || made);

    for n in 1 .. cardinality(entries) loop
        if flag_entry(i, entries[n], olds[n], records[n], rules[n]) then
            perform warn_of_duplicates(entry_pointer(i, n));
        end if;
    end loop;
    if made <> '{}' and (args #>> '{shared,additional}')::boolean is not true then
        perform warn_of_duplicates('/counts') from unnest(made) as id having bool_or(flag_duplicates(i, id, false));
    end if;
    records := records || others;
    -- Too large to keep with each of them.
    if args ? 'unread_once' then
        update patients set unread = (args -> 'unread_once') || unread where id = records[1];
    end if;
    return records;
end
$$;

create function command_notify(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_incident(args);
    i intake := open_intake(c, false, usable);
    ids uuid[] := take_in(i, usable);
    of_incident uuid := coalesce(i.incident, (patient_by_id(ids[1])).incident);
begin
    return (201, jsonb_build_object(
        'incident', of_incident, 'incident_name', (select name from incidents where id = of_incident),
        'patients', to_jsonb(array(select patient_view(c, patient_by_id(id)) from unnest(ids) as id)),
        'warnings', '[]'::jsonb, 'capacity', capacity_document(i.drill)));
end
$$;

create function command_arrive(c caller, args jsonb) returns answer language plpgsql as $$
declare
    usable jsonb := with_usable_incident(args);
    i intake := open_intake(c, true, usable);
    before_seq bigint := log_seq();
    ids uuid[] := take_in(i, usable);
    again boolean := exists (select from events where seq > before_seq and type = 'patient.rescanned');
begin
    if again then
        perform warn('already_arrived', '', concat(
            'This patient had already arrived; the first time is kept.',
            ' They are recorded as ' || (patient_by_id(ids[1])).outcome || '; if that is wrong, undo it.'));
    end if;
    return (case when again then 200 else 201 end, jsonb_build_object(
        'patient', patient_view(c, patient_by_id(ids[1])), 'warnings', '[]'::jsonb,
        'capacity', capacity_document(i.drill)));
end
$$;
