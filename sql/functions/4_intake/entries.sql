-- One entry of a notification, an arrival or a paper log: finding its candidates, and writing it to its record.

-- An id alone gives a crew no say over another crew's record. It must know the full tag, or be its unit. A walk-in is
-- no crew's, and an entry that says nothing more changes nothing.
create function may_name_patient(c caller, said jsonb, p patients) returns boolean language sql stable as $$
    select c.role is distinct from 'field' or is_own_patient(c, p) or (p.notified_at is null and p.unit_key is null)
        or (said - 'patient' = '{}' and p.status in ('inbound', 'arrived'))
        or (may_own_unit(c, p.unit_key) and (
            p.unit_key = said ->> 'unit_key'
            or exists (select from unnest(array[said ->> 'tag', said ->> 'previous_tag']) as tag
                       where is_full_tag(tag) and tag = any (p.tag_keys)))) is true
$$;

create function new_entry(i intake, said jsonb, pointer text) returns entry language plpgsql stable as $$
declare
    e entry;
begin
    e.said := with_age_group(i.caller, said);
    e.pointer := pointer;
    e.written := false;
    e.candidates := '{}';
    if said ? 'patient' then
        e.named := (surviving_patient(as_id(said ->> 'patient'))).id;
        if e.named is not null and not may_name_patient(i.caller, said, patient_by_id(e.named)) then
            e.unproven := e.named;
            e.named := null;
        end if;
    end if;
    if said ?| '{tag,previous_tag}' then
        e.candidates := array(select p from patients_keyed(candidate_keys(said)) p where incident = any (i.reach));
    end if;
    return e;
end
$$;

create function as_listed(i intake, p patients) returns patients language plpgsql stable as $$
begin
    if p.status in ('diverted', 'cancelled') and postdates(i.caller, p.status_at) and not is_closed_trip(i) then
        p := sounding_again(i.caller, with_status(p, 'inbound', (i.caller).at));
    end if;
    p.listed := true;
    return as_notified(i, p);
end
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

-- Only a named record is re-tagged. Under the other rules the entry's tag is one that the record has, completes or
-- lacks.
create function with_entry_tags(i intake, p patients, e entry) returns patients language plpgsql as $$
declare
    previous text := e.said ->> 'previous_tag';
    tag text := coalesce(e.said ->> 'tag', case when p.tag is null then previous end);
    holder uuid;
begin
    if e.rule = 'named' and not tag_key(tag) = any (p.tag_keys) and not tag_abbreviates(tag, p.tag) then
        holder := other_holder(i, tag, p.id);
    end if;
    if holder is not null then
        perform flag_pair(p.id, holder, 'same_tag');
        perform warn('tag_taken', e.pointer || '/tag',
                     'belongs to another record; both are flagged as possibly one person');
    elsif e.rule is null or e.rule in ('named', 'unit_load') or tag_abbreviates(p.tag, tag) then
        p := with_tag(i.caller, p, tag, not i.arrival);
    elsif e.rule = 'short_tag' then
        p := with_earlier_tag(p, tag);
    end if;
    if previous is not null and other_holder(i, previous, p.id) is null then
        p := with_earlier_tag(p, previous);
    end if;
    return p;
end
$$;

-- An id or a short tag alone does not make someone else's patient one's own.
create function shows_ownership(e entry) returns boolean language sql immutable as $$
    select (is_full_tag(e.said ->> 'tag') and (e.rule <> 'named' or e.said ->> 'tag' = any ((e.was).tag_keys)))
        or (is_full_tag(e.said ->> 'previous_tag') and e.said ->> 'previous_tag' = any ((e.was).tag_keys))
        or coalesce((e.was).unit_key, e.said ->> 'unit_key') = e.said ->> 'unit_key'
$$;

-- The record that an entry has matched, ready for what the entry says.
create function matched_patient(i intake, e entry) returns patients language plpgsql as $$
declare
    p patients := moved_out_of_undeclared(i, e.was);
begin
    if e.rule = 'full_tag' and details_disagree(p, e.said ->> 'sex', e.said ->> 'age_group') then
        perform warn('details_disagree', e.pointer || '/tag',
                     'matches a patient of another sex or age group; check the tag');
    end if;
    if e.rule = 'unit_load' then
        p := without_guessed_age(p);
    end if;
    -- A green that was dropped as a mere count turns out to be someone.
    p.not_aboard := p.not_aboard or (p.left_over and not p.listed);
    if shows_ownership(e) and may_own_unit(i.caller, (e.was).unit_key) then
        p.owners := array_union(p.owners, array[(i.caller).credential]);
    end if;
    if p.hospital_triage is not null and e.said ?| '{field_triage,hospital_triage}' then
        p := without_undone_colour(p);
    end if;
    if i.arrival and (not (i.caller).undated or (i.caller).spool is not null) then
        p := with_early_triage(i.caller, p);
    end if;
    p.imported := p.imported and i.imported;
    return p;
end
$$;

-- Writes an entry to its record, or to a new one. `taken` are the records of the request's entries.
create function record_entry(i intake, e entry, taken uuid[]) returns entry language plpgsql as $$
declare
    is_new constant boolean := e.record is null;
    p patients;
    type text;
    step bigint;
begin
    e.was := patient_by_id(e.record);
    type := case when not i.arrival then 'patient.notified'
                 when is_second_scan(i.caller, e.was) then 'patient.rescanned' else 'patient.arrived' end;
    p := case when is_new then new_patient(i) else matched_patient(i, e) end;
    p := with_entry_tags(i, with_members(i.caller, p, without_respelling(p, e.said), not i.arrival), e);
    p := with_ride(i, e.was, case when i.arrival then as_arrived(i, p) else as_listed(i, p) end);
    if is_new then
        p := as_too_late(i, p);
    else
        perform warn_of_old_colour(e.pointer || '/triage', e.said ->> 'field_triage', p.field_triage)
        where not i.arrival;
    end if;
    p := record_change(i.caller, type, e.was, p, e.said,
                       jsonb_build_object('new', is_new, 'rule', rule_number(e.rule)));
    if p.birth_date is not null then
        perform warn_of_age(p, e.said, e.pointer, i.imported);
    end if;

    if type = 'patient.arrived' then
        step := log_seq();
        perform remember_step(step, e.was, p);
    elsif p.status <> (e.was).status then
        perform forget_turning_away(p.id);
    end if;
    if not is_new and not is_additional(e.said) then
        perform settle_placeholders(i, e.was, p, taken, step);
    end if;
    e.record := p.id;
    e.written := true;
    return e;
end
$$;

-- Whether a written entry was flagged. A match by id or by tag leaves no doubt, unless it re-tags the record or brings
-- a cancelled one back.
create function flag_entry(i intake, e entry) returns boolean language plpgsql as $$
declare
    unknown_until_now boolean := e.rule is null or (e.was).status = 'cancelled';
    retagged boolean := e.rule = 'named' and e.said ->> 'tag' is distinct from (e.was).tag;
    flagged boolean := false;
begin
    if e.unproven <> e.record then
        perform flag_pair(e.record, e.unproven, 'same_tag');
        return true;
    end if;
    if e.said ? 'previous_tag' and e.rule is distinct from 'named' then
        select count(flag_pair(e.record, id, 'same_tag')) > 0 into flagged from (
            select id from short_tag_neighbours(i, e.said ->> 'previous_tag')
            union select id from full_tag_holders(i, e.said ->> 'previous_tag') limit 5) as holders
        where id <> e.record;
    end if;
    if not is_additional(e.said) and (unknown_until_now or retagged or e.rule = 'unit_load') then
        flagged := flag_duplicates(i, e.record, not unknown_until_now) or flagged;
    end if;
    return flagged;
end
$$;
