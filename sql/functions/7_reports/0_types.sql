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
    passport_patterns text[], -- each of those, as a passport would spell it
    since timestamptz,
    until timestamptz,
    ids uuid[],
    before_seq bigint
);

-- Whom a family is looking for. An empty list or a null is not known.
create type sought as (
    drill boolean,
    since timestamptz,
    name_words text[],
    features text[], -- of the description
    ages numrange,
    sex text,
    adult_from integer
);

create type inquiry_fit as (
    standing text, -- 'match'; 'similar' by name; or 'unidentified', and of that age and sex
    score real,
    fits text[]
);
