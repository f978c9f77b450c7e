-- The capacity ledger.

-- Unknown counts as yellow; gray and black take no place.
create function place_for(triage text) returns text language sql immutable as $$
    select case triage when 'unknown' then 'yellow' when 'gray' then null when 'black' then null else triage end
$$;

-- Whether the reporter had not counted them.
create function counts_against(l ledger, p patients) returns boolean language sql immutable as $$
    select p.took_seq > l.since_seq and p.took_seq <> all (l.known_seqs)
$$;

-- Adds a patient to the counters, or with -1 takes them off.
create function tally_place(p patients, sign integer) returns void language plpgsql as $$
begin
    update ledger l
    set inbound = inbound + sign * (p.status = 'inbound')::integer,
        recent = recent + sign * (p.dated_at > horizon)::integer,
        since_report = since_report + sign * (p.dated_at > horizon and counts_against(l, p))::integer
    where drill = p.drill and colour = p.place;
end
$$;

-- Those whom the counters have wrong: who no longer take a place or, if the clock has gone back, take one again.
create function aged_places(l ledger) returns setof patients language sql stable as $$
    select * from patients
    where drill = l.drill and place = l.colour and dated_at > least(l.horizon, now() - window_place_taken())
      and dated_at <= greatest(l.horizon, now() - window_place_taken())
$$;

create function recount_places(of_drill boolean, of_colour text) returns void language plpgsql as $$
declare
    edge moment := now() - window_place_taken();
begin
    update ledger l
    set horizon = edge,
        (recent, since_report) = (select count(*), count(*) filter (where counts_against(l, p)) from patients p
                                  where drill = of_drill and place = of_colour and dated_at > edge)
    where drill = of_drill and colour = of_colour;
end
$$;

-- Someone who was recorded against a report while the clock was behind must not age out before that report does.
create function keep_places_taken(l ledger) returns void language sql as $$
    update patients p set dated_at = time_of(e.said_ms + least(l.jumped, clock.jumped))
    from events e, clock
    where p.drill = l.drill and p.place = l.colour and counts_against(l, p) and e.seq = p.took_seq
      and l.reported_at is not null
      and time_of(e.said_ms + least(l.jumped, clock.jumped)) > p.dated_at + window_clock_ahead()
$$;

create function has_fresh_report(l ledger) returns boolean language sql stable as $$
    select coalesce(l.reported_at > now() - window_report_counts(), false)
$$;

create function places_left(offered integer, committed integer, closed boolean) returns jsonb language sql stable as $$
    select jsonb_build_object('available', case when closed then 0 else greatest(0, offered - committed) end,
                              'left', greatest(0, offered - committed), 'offered', offered, 'committed', committed,
                              'over', greatest(0, committed - offered))
$$;

create function places_document(l ledger, preset jsonb, closed boolean, any_aged boolean) returns jsonb
language plpgsql stable as $$
declare
    offered integer := case when has_fresh_report(l) then l.offered else (preset ->> l.colour)::integer end;
    committed integer := case when has_fresh_report(l) then l.since_report else l.recent end;
begin
    if any_aged then
        committed := committed - (select coalesce(sum(case when dated_at > l.horizon then 1 else -1 end), 0)
                                  from aged_places(l) p where not has_fresh_report(l) or counts_against(l, p));
    end if;
    return places_left(offered, committed, closed) || jsonb_build_object(
        'inbound', l.inbound, 'as_of_seq', case when has_fresh_report(l) then l.since_seq else 0 end);
end
$$;

-- Every answer about a patient carries one, so it reads all that it needs in a single statement.
create function capacity_document(of_drill boolean) returns jsonb language plpgsql stable as $$
declare
    r record;
    places jsonb := '{}';
    oldest timestamptz := 'infinity';
    on_preset boolean := false;
    age_unknown boolean := false;
begin
    for r in select l, exists (select from aged_places(l)) as any_aged, (select s from site s),
                    (select d from departments d where drill = of_drill), (select jumped from clock),
                    exists (select from attendance where is_pending(until, window_attendance())) as attended
             from ledger l where drill = of_drill
    loop
        places := places || jsonb_build_object(
            (r.l).colour, places_document(r.l, (r.s).preset, (r.d).status = 'closed', r.any_aged));
        oldest := least(oldest, coalesce((r.l).reported_at, '-infinity'));
        on_preset := on_preset or not has_fresh_report(r.l);
        age_unknown := age_unknown or not is_same_clock((r.l).jumped, r.jumped)
                       or is_future((r.l).reported_at) is true;
    end loop;
    return places || status_document(r.d, r.jumped) || jsonb_build_object(
        'hospital', (r.s).hospital, 'drill', of_drill, 'attended', r.attended,
        'source', case when on_preset then 'preset' else 'staff' end, 'reported_at', iso(nullif(oldest, '-infinity')),
        'stale', age_unknown or oldest < now() - make_interval(mins => (r.s).stale_minutes), 'degraded', false,
        'services', (r.d).services, 'beds', (r.d).beds, 'note', (r.d).note, 'seq', log_seq());
end
$$;

create function available_places(capacity jsonb) returns jsonb language sql immutable as $$
    select jsonb_build_object('red', capacity #> '{red,available}', 'yellow', capacity #> '{yellow,available}',
                              'green', capacity #> '{green,available}')
$$;

create function places_total(list jsonb[]) returns jsonb language sql immutable as $$
    select jsonb_object_agg(colour, (select coalesce(sum((places ->> colour)::integer), 0) from unnest(list) as places))
    from unnest('{red,yellow,green}'::text[]) as colour
$$;
