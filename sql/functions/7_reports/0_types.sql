-- The types of this layer.

-- The filters of a search. Null is no filter.
create type patient_search as (
    caller caller,
    viewer caller, -- whose view decides what is found
    drill boolean,
    incidents uuid[],
    statuses text[],
    colours text[],
    alerts text[],
    unit_key text,
    unit_trips uuid[], -- that unit's, under any spelling
    tag_keys text[],
    patterns text[],
    since timestamptz,
    until timestamptz,
    ids uuid[],
    before_seq bigint
);
