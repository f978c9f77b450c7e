-- Whether a staff board is open at any daemon. It is no part of the record, and so makes no event.

-- A daemon says so whenever that changes, and again every few seconds while it has one.
create function note_attendance(of_daemon text, has_board boolean) returns void language plpgsql as $$
begin
    if not takes_writes() then
        return;
    end if;
    delete from attendance where daemon in (
        select daemon from attendance where daemon = of_daemon or not is_pending(until, window_attendance())
        for update skip locked);
    insert into attendance select of_daemon, now() + window_attendance() where has_board
    on conflict (daemon) do update set until = excluded.until;
end
$$;
