-- The types of this layer.

-- Where a notification or an arrival looks for its patients.
create type intake as (
    caller caller,
    arrival boolean,
    drill boolean,
    incident uuid, -- the one that the request names, if any
    scope uuid[], -- "the incident" of the matching rules
    reach uuid[], -- where a full tag matches
    imported boolean,
    before_seq bigint, -- records imported since are known to be other people
    trip trips, -- the one that the request is about; with no created_seq, a new one
    names_trip boolean -- the request gave its id
);
