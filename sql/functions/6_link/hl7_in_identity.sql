-- Names and MRNs from registration, with its merges, and taking them back.

create function identity_groups() returns table (members text[]) language sql immutable as $$
    values ('{name,name_key}'::text[]), ('{mrn,mrn_key}'), ('{other_names,other_name_keys}'),
           ('{other_mrns,other_mrn_keys}')
$$;

create function names_and_mrns(p patients) returns jsonb language sql stable as $$
    select only_members(to_jsonb(p), array(select unnest(members) from identity_groups()))
$$;

create function save_identity(c caller, old patients, new patients) returns patients language plpgsql as $$
declare
    changes jsonb := changed_members(names_and_mrns(old), names_and_mrns(new));
begin
    if changes = '{}' then
        return old;
    end if;
    changes := changes - 'other_name_keys' - 'other_mrn_keys';
    return record_change(c, 'patient.updated', old, with_members(c, new, changes, false), changes, jsonb_build_object(
        'members', array(select jsonb_object_keys(changes - derived_fields()))));
end
$$;

-- `mrn` and `name` are {text, key}.
create function with_other_mrn(p patients, mrn jsonb) returns patients language sql immutable as $$
    select with_other_identity(p, jsonb_populate_record(
        null::patients, jsonb_build_object('mrn', mrn -> 'text', 'mrn_key', mrn -> 'key')))
$$;

create function with_other_name(p patients, name jsonb) returns patients language plpgsql immutable as $$
begin
    if name ->> 'key' is distinct from p.name_key and (name ->> 'key' = any (p.other_name_keys)) is not true then
        p.other_names := p.other_names || (name ->> 'text');
        p.other_name_keys := p.other_name_keys || (name ->> 'key');
    end if;
    return p;
end
$$;

-- A number that was merged away is still theirs. One that was corrected may be someone else's.
create function with_adt_mrn(m registration_messages, p patients) returns patients language plpgsql as $$
declare
    old patients := p;
    held jsonb := adt_shared_mrn(m, p);
    is_prior boolean := p.mrn_key = any (adt_mrn_keys(m, 'prior_mrns'));
    mrn jsonb := (select each from jsonb_array_elements(m.said -> 'mrns') with ordinality as t (each, n)
                  order by each -> 'issuer' is distinct from held -> 'issuer', n limit 1);
begin
    if mrn is null or p.mrn_key = any (adt_mrn_keys(m)) or (adt_kind(m) = 'link' and p.mrn_key is not null) then
        return p;
    elsif p.mrn_key is null and mrn ->> 'grade' = 'guessed' and jsonb_array_length(m.said -> 'mrns') > 1 then
        return p;
    elsif p.mrn_key is not null and not is_prior and not (m.accepted and held is null) then
        return case when held is null or mrn_keys_of(p) && adt_mrn_keys(m) then p else with_other_mrn(p, mrn) end;
    elsif is_adt_outdated(m, p, 'mrn') then
        return p;
    end if;
    p.mrn := mrn ->> 'text';
    p.mrn_key := mrn ->> 'key';
    p.other_mrns := nullif(array_remove(p.other_mrns, p.mrn), '{}');
    p.other_mrn_keys := nullif(array_remove(p.other_mrn_keys, p.mrn_key), '{}');
    return case when adt_kind(m) = 'merge' and is_prior
                then with_other_mrn(p, jsonb_build_object('text', old.mrn, 'key', old.mrn_key)) else p end;
end
$$;

-- The number that was merged into theirs finds them too, unless it is another record's, which is then flagged.
create function with_merged_mrn(m registration_messages, p patients) returns patients language sql stable as $$
    select case when adt_kind(m) = 'merge' and p.mrn_key = any (adt_mrn_keys(m)) and m.said ? 'prior_mrns'
                     and adt_mrn_holders(m, 'prior_mrns') = '{}'
                then with_other_mrn(p, m.said #> '{prior_mrns,0}') else p end
$$;

-- A real name replaces a stand-in whenever it comes, and never the other way round.
create function may_rename(m registration_messages, p patients) returns boolean language plpgsql as $$
begin
    if has_real_name(m) and is_stand_in_name(p.name) then
        return true;
    elsif is_adt_outdated(m, p, 'name') then
        return false;
    elsif p.name is null then
        return true;
    elsif not has_real_name(m) and not is_stand_in_name(p.name) then
        return false;
    elsif not is_from_registration(p, 'name') then
        return m.accepted or (m.happened_at < stamp_time(p, 'name') - window_registration_lag()) is not true;
    elsif m.said #>> '{name,use}' = 'customary' and (last_adt_on(p, 'name')).said #>> '{name,use}' = 'legal' then
        return false;
    end if;
    perform adt_doubt(m, 'out_of_order') where is_adt_backdated(m, p, 'name');
    return true;
end
$$;

-- Every other name still finds them, and so does one that a crew or staff had entered.
create function with_adt_names(m registration_messages, p patients) returns patients language plpgsql as $$
declare
    old patients := p;
    name jsonb := m.said -> 'name';
begin
    if m.said ? 'deletes_name' and is_from_registration(p, 'name') and not is_adt_outdated(m, p, 'name') then
        p.name := null;
        p.name_key := null;
    elsif name is not null and name ->> 'text' is distinct from p.name and may_rename(m, p) then
        p.name := name ->> 'text';
        p.name_key := name ->> 'key';
        p.other_names := nullif(array_remove(p.other_names, p.name), '{}');
        p.other_name_keys := nullif(array_remove(p.other_name_keys, p.name_key), '{}');
        if old.name is not null and (is_stand_in_name(old.name) or not is_from_registration(old, 'name')) then
            p := with_other_name(p, jsonb_build_object('text', old.name, 'key', old.name_key));
        end if;
    end if;
    if ((last_adt_on(old, 'name')).recorded_at > m.recorded_at) is not true then
        for name in select jsonb_array_elements(m.said -> 'names') loop
            p := with_other_name(p, name);
        end loop;
    end if;
    return p;
end
$$;

-- Undoes what each message wrote, the latest first, unless someone has changed it since.
create function without_adt_identity(p patients) returns patients language plpgsql stable as $$
declare
    h registration_messages;
    members text[];
begin
    for h in select * from adt_history(p) where before <> after order by number desc loop
        for members in select * from identity_groups() loop
            if only_members(names_and_mrns(p), members) = only_members(h.after, members) then
                p := jsonb_populate_record(p, only_members(h.before, members));
            end if;
        end loop;
    end loop;
    return p;
end
$$;

-- False if staff have kept the two apart.
create function flag_same_mrn(c caller, a uuid, b uuid) returns boolean language plpgsql as $$
declare
    known duplicate_flags := (select f from duplicate_flags f where patient = a and other = b);
begin
    if known.kept_apart then
        return false;
    elsif known.reason is distinct from 'same_mrn' then
        perform flag_pair(a, b, 'same_mrn');
        perform record_change(c, 'patient.updated', p, p, '{}', '{"members": ["possible_duplicates"]}')
        from unnest(array[a, b]) as pair (id), patient_by_id(pair.id) p;
    end if;
    return true;
end
$$;

-- Registration says that other records are this person too. Only staff merge records, so they are flagged. Gives what
-- staff must be told, or null.
create function join_adt_records(c caller, m registration_messages, p patients) returns text language plpgsql as $$
declare
    others uuid[] := array(
        select distinct id from unnest(adt_mrn_holders(m, 'mrns') || adt_tag_holders(m, 'prior_tags')
                                       || case when adt_kind(m) in ('merge', 'link')
                                               then adt_mrn_holders(m, 'prior_mrns') end)
        where id <> p.id);
    other uuid;
    notice text;
begin
    foreach other in array others loop
        if not flag_same_mrn(c, p.id, other) then
            notice := 'kept_apart';
        elsif adt_kind(m) = 'merge' then
            perform save_identity(c, o, with_adt_mrn(m, o)) from patient_by_id(other) o
            where adt_shared_mrn(m, o) is not null;
        end if;
    end loop;
    return notice;
end
$$;
