-- What a row of a paper log says beside its call and its arrival: details with no time to them, and the outcome.

create function warn_of_row(code text, line jsonb, detail text) returns void language sql as $$
    select warn(code, '/' || (line ->> 'row'), format('row %s %s', line -> 'row', detail))
$$;

-- With no time, nothing says that paper is newer. So it only fills what nobody has spoken of.
create function blanks_in(p patients, said jsonb) returns jsonb language sql stable as $$
    with fields as (select name, case when merge = 'follow' then source else name end as root from patient_fields()
                    where source is not null and said ? name),
    record as (select to_jsonb(p) as has)
    select coalesce(jsonb_object_agg(name, said -> name), '{}') from fields, record
    where has -> root in ('null', '[]') and not p.stamps ? root
      and not (root = 'field_triage' and p.hospital_triage is not null)
      and not (root in ('hospital_triage', 'location') and p.arrived_at is null)
$$;

create function warn_of_differences(p patients, line jsonb) returns void language plpgsql as $$
declare
    said jsonb := line -> 'entry';
    differing text := concat_ws(', ',
        case when said ->> 'field_triage' not in (p.triage, coalesce(p.field_triage, p.triage)) then 'color' end,
        case when said ->> 'mrn_key' <> p.mrn_key then 'MRN' end,
        case when (said ->> 'birth_date')::date <> p.birth_date then 'birth date' end,
        case when said ->> 'sex' <> p.sex then 'sex' end);
begin
    perform warn_of_row('value_ignored', line, format('differs from the record, which stands, in its %s', differing))
    where differing <> '';
end
$$;

-- `log` has the time of the import, which is that of the event. The stamps get the record's earliest time, so that any
-- report with a time of its own wins.
create function record_paper_details(log intake, old patients, p patients, said jsonb) returns patients
language plpgsql as $$
declare
    blanks jsonb := blanks_in(p, said) || only_members(said, '{unread}');
begin
    p := with_members((intake_at(log, p.first_at)).caller, p, blanks, true);
    if p is not distinct from old then
        return old;
    end if;
    return record_change(log.caller, 'patient.updated', old, p, blanks || only_members(said, '{tag}'),
                         jsonb_build_object('new', old.id is null,
                                            'members', array(select jsonb_object_keys(blanks - derived_fields()))));
end
$$;

-- It is neither a call nor an arrival. `i` has the row's `near`.
create function record_untimed_row(log intake, i intake, e entry, line jsonb, taken uuid[]) returns entry
language plpgsql as $$
declare
    p patients;
begin
    e.was := patient_by_id(e.record);
    if e.record is null then
        p := new_patient(i);
        p.first_at := (i.caller).at;
        p.dated_at := (i.caller).at;
        perform warn_of_row('value_assumed', line, 'matches nobody and has no time of a call or an arrival, so this '
                                                   'patient is listed with neither') where not line ? 'warned';
    else
        p := matched_patient(i, e);
    end if;
    p.listed := p.listed or p.arrived_at is null;
    if p.arrived_at is null and e.said ?| '{hospital_triage,location}' then
        e.said := e.said || jsonb_build_object('unread', coalesce(e.said -> 'unread', '{}')
                                                         || only_members(e.said, '{hospital_triage,location}'));
        perform warn_of_row('unread', line, 'has a room or a color of the ED, but no time of arrival; saved as typed');
    end if;
    p := record_paper_details(log, e.was, with_entry_tags(i, p, e), e.said);
    perform warn_of_differences(p, line);
    perform settle_placeholders(i, e.was, p, taken, null) where e.record is not null;
    e.record := p.id;
    e.written := true;
    return e;
end
$$;

create function record_outcome(log intake, line jsonb, p patients, unread jsonb) returns void language plpgsql as $$
declare
    said jsonb := only_members(line -> 'entry', '{outcome,to}');
    new patients := p;
begin
    new.outcome := coalesce(said ->> 'outcome', p.outcome);
    new.destination := coalesce(said ->> 'to', p.destination);
    new.unread := p.unread || unread;
    perform record_change(log.caller, 'patient.updated', p, new, said, '{"members": ["outcome"]}')
    where new is distinct from p;
end
$$;

-- Why a row's outcome is not for this record, or null.
create function outcome_obstacle(p patients, line jsonb) returns text language sql stable as $$
    select case
        when p.status = 'departed' and p.outcome <> line #>> '{entry,outcome}'
            then format('this patient is already recorded as %s', p.outcome)
        when p.status not in ('inbound', 'arrived', 'departed') then format('this patient is recorded as %s', p.status)
        when p.status = 'inbound' and line ? 'at' and not line ? 'departed_at'
            then 'this patient is not known to have arrived; give the row an arrival time'
        when p.status = 'arrived' and p.status_at > coalesce((line ->> 'departed_at')::timestamptz, '-infinity')
             and p.status_at > p.arrived_at
             and exists (select from unnest(patient_story(p.id)) where type = 'patient.departed')
            then 'this patient has come back since' end
$$;

-- A departure needs an arrival and a time. Without them only the outcome is saved, since no time is made up. Paper
-- has no seconds.
create function import_departure(log intake, line jsonb, of_id uuid) returns void language plpgsql as $$
declare
    left_at timestamptz := line ->> 'departed_at';
    p patients;
    obstacle text;
begin
    if left_at is null and not line -> 'entry' ? 'outcome' then
        return;
    end if;
    p := patient_by_id(of_id);
    obstacle := outcome_obstacle(p, line);
    if obstacle is not null then
        perform warn_of_row('value_ignored', line, 'has an outcome that is not used: ' || obstacle);
    elsif p.status = 'arrived' and left_at >= date_trunc('minute', p.arrived_at) then
        perform command_depart((intake_at(log, greatest(left_at, p.arrived_at))).caller,
                               jsonb_strip_nulls(jsonb_build_object('outcome', p.outcome, 'to', p.destination))
                               || only_members(line -> 'entry', '{outcome,to}') || jsonb_build_object('id', p.id));
    elsif p.status = 'departed' then
        perform record_outcome(log, line, p, '{}') where p.outcome is null;
    else
        perform record_outcome(log, line, p, only_members(line, '{departed_at}'));
        perform warn_of_row('value_ignored', line, format(
            '%s, so the departure is not recorded%s; correct the log, and import it again',
            case when p.status = 'inbound' then 'has no time of arrival'
                 when left_at is null then 'has no time for its outcome'
                 else 'leaves before this patient arrived' end,
            case when line -> 'entry' ? 'outcome' then ', though the outcome is' end));
    end if;
end
$$;

-- An outcome that an earlier log left waiting for this row's arrival. `was` is the record before it.
create function with_waiting_outcome(line jsonb, was patients) returns jsonb language sql immutable as $$
    select case when was.status = 'inbound' and was.outcome is not null and line ? 'arrived_at'
                     and not line -> 'entry' ? 'outcome'
                then only_members(was.unread, '{departed_at}') || line || jsonb_build_object(
                    'entry', jsonb_strip_nulls(jsonb_build_object('outcome', was.outcome, 'to', was.destination)))
                else line end
$$;

-- Rows with no tag may be alike in all that they are remembered by.
create function is_someone_else(p patients, said jsonb) returns boolean language sql immutable as $$
    select not said ? 'tag' and not said ? 'name_key'
           and (said ->> 'mrn_key' <> p.mrn_key or (said ->> 'birth_date')::date <> p.birth_date) is true
$$;

-- For a row that was imported before.
create function row_has_news(p patients, line jsonb) returns boolean language sql stable as $$
    select blanks_in(p, line -> 'entry') <> '{}'
        or (line -> 'entry' ? 'outcome' and line #>> '{entry,outcome}' is distinct from p.outcome)
        or (line ? 'departed_at' and p.status <> 'departed')
$$;

create function import_news(log intake, line jsonb, p patients) returns void language plpgsql as $$
begin
    perform record_paper_details(log, p, p, line -> 'entry');
    perform import_departure(log, line, p.id);
end
$$;
