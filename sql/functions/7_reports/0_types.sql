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

-- What one daemon has of one person, for the county's report: a patient's record, a row of its transport log, or a line
-- of its scene list. It holds no identity and no free text about them.
create type county_record as (
    kind text, -- patient, transport or scene
    hospital text, -- null at the scene, and for someone who was diverted out of the region
    hospital_name text, -- a transport's
    ids text[], -- those that the hospital has known them by
    tags text[],
    made_up boolean, -- the hospital has only given them a tag of its own
    triage text,
    outcome text, -- see county_outcomes; or cancelled; or, of a transport, withdrawn or withdrawing
    destination text, -- the hospital of the region that they were diverted or transferred to
    origin text, -- sent, announced, unannounced, transfer or unknown
    unit_key text,
    tagged boolean, -- of someone with a crew: whether the field gave them a tag and a color, if that is settled
    flagged boolean, -- as a possible duplicate
    first_at timestamptz,
    at timestamptz, -- of their arrival, or else of the last word of them

    -- The rest is the work of the daemon that makes the report.
    n integer,
    source text, -- the hospital that told of it
    superseded boolean, -- the person is counted under another record
    assumed boolean -- and no tag says so
);
