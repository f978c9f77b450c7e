-- The one table of a patient's fields, with a row for each column of `patients`. Views, the export, the event log,
-- the audit trail, erasure and merging all read it.

create type field_privacy as enum (
    'identity',  -- only staff see it, and that is audited. Erased
    'nickname',  -- everyone sees it, but it is often a name. Erased
    'free_text', -- it may mention a name, which erasure strikes out
    'detail',    -- it stays after erasure, but is kept out of the event log
    'loggable',  -- it may stand in the event log, and so reach a webhook
    'internal'   -- only the rules set it
);

-- What the survivor of a merge gets.
create type field_merge as enum (
    'keep',     -- its own, or what saving derives
    'fill',     -- its own, or the other's if it has none
    'follow',   -- that of the record which gave the field that this one is made from
    'status',   -- that of the record which is further along
    'earliest', 'latest',
    'any',      -- true if either is
    'all',      -- true if both are
    'union',    -- the items of both lists, or the members of both objects
    'both',     -- both texts
    'special'   -- see merge.sql
);

create type patient_field as (
    name text,
    privacy field_privacy,
    -- What a request that sets it speaks of: the 'person', their 'ride' or their 'care'. Or the field that the daemon
    -- makes it from. Null if only a rule sets it.
    source text,
    merge field_merge,
    shown_as text, -- its member in the API: '=' for the same name, 'vitals' for one of those, null for none
    export_column integer,
    heading text
);

create function patient_fields() returns setof patient_field language sql immutable as $$
    select name, privacy::field_privacy, source, merge::field_merge, shown_as, export_column, heading from (values
        ('id',               'internal',  null,        'keep',     '=',      27,   'Record id'),
        ('created_seq',      'internal',  null,        'keep',     null,     null, null),
        ('drill',            'internal',  null,        'keep',     '=',      8,    'Drill'),
        ('incident',         'internal',  null,        'keep',     '=',      7,    'Incident'),
        ('status',           'internal',  null,        'status',   '=',      6,    'Status'),
        ('status_at',        'internal',  null,        'status',   null,     null, null),
        ('merged_into',      'internal',  null,        'keep',     '=',      null, null),

        ('tag',              'loggable',  null,        'special',  '=',      1,    'Tag'),
        ('earlier_tags',     'internal',  null,        'special',  '=',      2,    'Earlier tags'),
        ('generated_tag',    'internal',  null,        'fill',     null,     null, null),
        ('field_triage',     'loggable',  'care',      'fill',     '=',      4,    'Field colour'),
        ('hospital_triage',  'loggable',  'care',      'fill',     '=',      5,    'Hospital colour'),
        ('triaged_at',       'internal',  null,        'latest',   null,     null, null),
        ('first_triage',     'internal',  null,        'special',  null,     null, null),
        ('first_triage_at',  'internal',  null,        'earliest', null,     null, null),

        ('trip',             'internal',  null,        'special',  '=',      null, null),
        ('left_over',        'internal',  null,        'status',   null,     null, null),
        ('not_aboard',       'internal',  null,        'status',   '=',      null, null),
        ('unit',             'loggable',  'ride',      'fill',     '=',      9,    'Unit'),
        ('unit_key',         'detail',    'unit',      'follow',   null,     null, null),
        ('agency',           'detail',    'ride',      'fill',     '=',      null, null),
        ('mode',             'loggable',  'ride',      'fill',     '=',      null, null),
        ('code',             'loggable',  'ride',      'fill',     '=',      null, null),
        ('eta',              'loggable',  'ride',      'fill',     '=',      11,   'ETA'),

        ('notified_at',      'internal',  null,        'earliest', '=',      10,   'Notified'),
        ('last_notified_at', 'internal',  null,        'latest',   null,     null, null),
        ('acknowledged_at',  'internal',  null,        'special',  '=',      null, null),
        ('arrived_at',       'internal',  null,        'earliest', '=',      12,   'Arrived'),
        ('handed_over_at',   'internal',  null,        'earliest', '=',      13,   'Handed over'),
        ('departed_at',      'internal',  null,        'status',   '=',      16,   'Outcome time'),
        ('location',         'free_text', 'care',      'fill',     '=',      14,   'ED location'),
        ('outcome',          'loggable',  null,        'status',   '=',      15,   'Outcome'),
        ('destination',      'free_text', null,        'status',   'to',     17,   'Departed to'),
        ('ordered_by',       'detail',    null,        'status',   '=',      null, null),
        ('cancel_reason',    'free_text', null,        'status',   'reason', null, null),

        ('age',              'detail',    'person',    'fill',     '=',      18,   'Age'),
        ('age_years',        'detail',    'age',       'follow',   '=',      null, null),
        ('age_group',        'loggable',  'age',       'follow',   '=',      null, null),
        ('sex',              'detail',    'person',    'fill',     '=',      19,   'Sex'),
        ('complaint',        'free_text', 'person',    'fill',     '=',      20,   'Complaint'),
        ('complaint_key',    'detail',    'complaint', 'follow',   null,     null, null),
        ('mechanism',        'free_text', 'person',    'fill',     '=',      null, null),
        ('trauma_step',      'loggable',  'person',    'fill',     '=',      null, null),
        ('gcs',              'loggable',  'person',    'fill',     '=',      21,   'GCS'),
        ('needs',            'loggable',  'person',    'union',    '=',      22,   'Needs'),
        ('alerts',           'loggable',  'person',    'union',    '=',      28,   'Alerts'),
        ('onset_at',         'loggable',  'person',    'earliest', '=',      29,   'Onset'),
        ('pulse',            'detail',    'person',    'fill',     'vitals', null, null),
        ('respirations',     'detail',    'person',    'fill',     'vitals', null, null),
        ('systolic',         'detail',    'person',    'fill',     'vitals', null, null),
        ('diastolic',        'detail',    'person',    'fill',     'vitals', null, null),
        ('spo2',             'detail',    'person',    'fill',     'vitals', null, null),
        ('tourniquet_at',    'loggable',  'person',    'earliest', '=',      null, null),
        ('contaminated',     'loggable',  'person',    'any',      '=',      null, null),
        ('treatment',        'free_text', 'person',    'both',     '=',      null, null),
        ('allergies',        'free_text', 'person',    'both',     '=',      null, null),
        ('family',           'nickname',  'person',    'fill',     '=',      null, null),
        ('do_not_disclose',  'loggable',  'care',      'any',      '=',      null, null),

        ('name',             'identity',  'person',    'fill',     '=',      23,   'Name'),
        ('name_key',         'identity',  'name',      'follow',   null,     null, null),
        ('birth_date',       'identity',  'person',    'fill',     '=',      24,   'Birth date'),
        ('address',          'identity',  'person',    'fill',     '=',      null, null),
        ('phone',            'identity',  'person',    'fill',     '=',      26,   'Phone'),
        ('mrn',              'identity',  'person',    'fill',     '=',      25,   'MRN'),
        ('mrn_key',          'identity',  'mrn',       'follow',   null,     null, null),
        ('description',      'identity',  'person',    'fill',     '=',      null, null),
        ('other_names',      'identity',  null,        'union',    '=',      null, null),
        ('other_name_keys',  'identity',  null,        'union',    null,     null, null),
        ('other_mrns',       'identity',  null,        'union',    '=',      null, null),
        ('other_mrn_keys',   'identity',  null,        'union',    null,     null, null),
        ('unread',           'identity',  null,        'union',    '=',      null, null),

        ('stamps',           'internal',  null,        'special',  null,     null, null),
        ('listed',           'internal',  null,        'any',      null,     null, null),
        ('imported',         'internal',  null,        'all',      '=',      null, null),
        ('counted_as',       'internal',  null,        'special',  null,     null, null),
        ('groups',           'internal',  null,        'union',    null,     null, null),
        ('owners',           'internal',  null,        'union',    null,     null, null),

        ('triage',           'internal',  null,        'keep',     '=',      3,    'Current colour'),
        ('untagged',         'internal',  null,        'keep',     null,     null, null),
        ('tag_keys',         'internal',  null,        'keep',     null,     null, null),
        ('search_key',       'identity',  null,        'keep',     null,     null, null),
        ('first_at',         'internal',  null,        'keep',     null,     null, null),
        ('dated_at',         'internal',  null,        'latest',   null,     null, null),
        ('place',            'internal',  null,        'keep',     null,     null, null),
        ('took_seq',         'internal',  null,        'special',  null,     null, null),
        ('erased',           'internal',  null,        'keep',     null,     null, null),
        ('handover_view',    'internal',  null,        'keep',     null,     null, null)
    ) as field (name, privacy, source, merge, shown_as, export_column, heading)
$$;

-- The lists below are immutable, so PostgreSQL works each out when it plans a statement. Use them from PL/pgSQL, which
-- keeps its plans.

-- Those that a request sets directly, each under its own stamp.
create function reported_fields() returns text[] language sql immutable as $$
    select array(select name from patient_fields() where source is not null)
$$;

-- Those that the daemon makes from another, such as a name's key for searching.
create function derived_fields() returns text[] language sql immutable as $$
    select array(select name from patient_fields() where merge = 'follow')
$$;

create function field_member(f patient_field) returns text language sql immutable as $$
    select case f.shown_as when '=' then f.name else f.shown_as end
$$;

-- By column, and by member where that differs.
create function fields_that_are(variadic privacies field_privacy[]) returns text[] language sql immutable as $$
    select array(select distinct unnest(array[name, coalesce(nullif(field_member(f), 'vitals'), name)])
                 from patient_fields() f where privacy = any (privacies))
$$;

-- The members in which a request speaks of 'person' or of 'ride', without identity.
create function members_about(subject text) returns text[] language sql immutable as $$
    select array(select field_member(f) from patient_fields() f where source = subject and privacy <> 'identity')
$$;

-- Those that tell one person from another, but for the age.
create function describing_fields() returns text[] language sql immutable as $$
    select array(select name from patient_fields() where source = 'person' and name <> 'age')
$$;

create function shows_identity(patient jsonb) returns boolean language plpgsql immutable as $$
begin
    return exists (select from unnest(fields_that_are('identity')) as name
                   where patient -> name not in ('null', '{}', '[]'));
end
$$;

-- For the functions that are written from the table when the rules are loaded, because they run for every patient.
create function field_type(f patient_field) returns text language sql stable as $$
    select format_type(atttypid, null) from pg_attribute where attrelid = 'patients'::regclass and attname = f.name
$$;
