-- Who may do what, and the record of it.

-- Of a sign-in, or a change of a user or a device: {about, address, times}.
alter table audit add detail jsonb;

-- The one unit whose patients a field device may own.
alter table credentials add unit text, add unit_key text;
