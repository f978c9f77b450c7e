-- Staff say how many they can take.

-- A reporter who was looking between a step and its undo did not see the place that the undo took back.
create function count_undone_since(of_drill boolean, colours text[], seen bigint) returns void language sql as $$
    update patients p set took_seq = e.seq from events e
    where e.seq > seen and e.type = 'patient.undone' and (e.data ->> 'retook')::boolean
      and (e.data ->> 'undid')::bigint <= seen
      and p.id = e.patient and p.drill = of_drill and p.place = any (colours) and p.took_seq <= seen
$$;

create function command_report_capacity(c caller, args jsonb) returns answer language plpgsql as $$
declare
    of_drill boolean := coalesce((args ->> 'drill')::boolean, false);
    seen bigint := args ->> 'as_of_seq';
    report bigint;
begin
    if seen > log_seq() then
        perform refuse('invalid', 'is ahead of the log: send the seq of the capacity that you read', '/as_of_seq');
    elsif args - 'drill' - 'as_of_seq' = '{}' then
        return (200, capacity_document(of_drill));
    end if;
    -- The note is free text, and staff may well mention a patient in it.
    report := append_event(c, 'capacity.reported', of_drill, null, null, args - 'drill' - 'note',
                           only_members(args, '{note}'));
    update departments
    set status = coalesce(args ->> 'status', status),
        services = merge_patched(services, args -> 'services'),
        beds = merge_patched(beds, args -> 'beds'),
        note = case when args ? 'note' then args ->> 'note' else note end
    where drill = of_drill;
    update ledger
    set offered = (args ->> colour)::integer, reported_at = least(now(), c.at), report_seq = report,
        since_seq = coalesce(seen, report)
    where drill = of_drill and args ? colour;
    perform count_undone_since(of_drill, array(select jsonb_object_keys(args)), seen) where seen is not null;
    perform recount_places(drill, colour) from ledger where drill = of_drill and args ? colour;
    perform confirm_polls(c, of_drill);
    return (200, capacity_document(of_drill));
end
$$;

-- Those who are here now, by colour.
create function query_census(c caller, args jsonb) returns answer language sql stable as $$
    select 200, coalesce(jsonb_object_agg(triage, n), '{}') from (
        select triage, count(*) as n from patients
        where status = 'arrived' and drill = ledger_to_search(args) and arrived_at > now() - window_census()
        group by triage) as here
$$;
