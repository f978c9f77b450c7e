-- The types of this layer.

-- How a record was found, in the order in which the rules are tried. docs/patients.md explains each.
create type match_rule as enum ('named', 'full_tag', 'short_tag', 'unit_load');

-- One patient of a request, on the way from what was said to the record that has it.
create type entry as (
    said jsonb,            -- with what the request says of all its patients
    pointer text,          -- where in the request, for warnings
    named uuid,            -- the record that `patient` names, after any merge
    unproven uuid,         -- the same, where it is another crew's: the entry is only flagged against it
    candidates patients[], -- the records that its tag or its previous tag could mean
    twins integer[],       -- the places in the request of all entries with the same full tag
    record uuid,           -- the one that was chosen, or made
    rule match_rule,       -- null for a new record
    written boolean,
    was patients,          -- the record before the entry was written to it
    retold jsonb           -- after the transport log diverts them: {typed, read}, all that the old hospital heard
);

-- Events give the rule by number.
create function rule_number(rule match_rule) returns integer language sql stable as $$
    select array_position(enum_range(rule), rule)
$$;
