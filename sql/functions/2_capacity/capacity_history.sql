-- The capacity that was shown at any moment of the past.

-- The ledger as it was shown, whenever that changed. Boards come and go too often to be part of it.
create function note_capacity(capacity jsonb) returns void language plpgsql as $$
begin
    capacity := capacity - 'attended';
    insert into capacity_history (drill, since, document)
    select (capacity ->> 'drill')::boolean, now(), capacity
    where capacity - 'seq' is distinct from (
        select document - 'seq' from capacity_history
        where drill = (capacity ->> 'drill')::boolean and not is_future(since)
        order by since desc, id desc limit 1);
end
$$;

create function capacity_at(of_drill boolean, moment timestamptz) returns jsonb language sql stable as $$
    select document from capacity_history where drill = of_drill and since <= moment
    order by since desc, id desc limit 1
$$;
