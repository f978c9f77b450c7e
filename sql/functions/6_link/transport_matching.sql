-- Which row of the transport log a patient already has. The receiving hospital does the real matching; this keeps
-- the log, and the places of a hospital without a daemon, from counting anyone twice.

create function scope_of(t transports) returns setof uuid language sql stable as $$
    select t.incident union all select id from current_incidents(t.drill) where name_key = 'undeclared'
$$;

-- Those that the same unit was taking to the same hospital when `t` was said: unit_load, but blind to arrivals.
create function aboard(t transports) returns setof transports language sql stable as $$
    select * from transports
    where incident = any (array(select scope_of(t))) and hospital = t.hospital and unit_key = t.unit_key
      and (status = 'sent' or (status <> 'merged' and last_word_at > t.sent_at))
      and t.sent_at < coalesce((shared ->> 'eta')::timestamptz + interval '15 minutes', last_word_at + interval '1 hour')
      and sent_at <= greatest(coalesce((t.shared ->> 'eta')::timestamptz, t.sent_at + interval '45 minutes'), t.sent_at)
                     + interval '15 minutes'
$$;

create function counted_aboard(t transports, item jsonb, taken uuid[]) returns uuid language sql stable as $$
    select choose_placeholder(array(select as_patient(known) from aboard(t) known where not listed and is_untaken(id, taken)),
                nullif(t.triage, 'unknown'), item ->> 'sex', item ->> 'age_group')
$$;

create function transports_tagged(t transports, said_tag text) returns setof transports language sql stable as $$
    select * from transports known
    where tag_keys && (neighbour_keys(said_tag) || said_tag) and drill = t.drill and sent_at > now() - window_transport_log()
      and ((is_full_tag(said_tag) and said_tag = any (tag_keys)) or tag_resembles(said_tag, as_patient(known)))
$$;

-- By id, by tag, or as one of the unit's counts. A row that was taken back from this hospital is found too, since the
-- hospital still has the record; but a row that is still sent goes first, unless the report is from before that.
create function earlier_transport(c caller, t transports, item jsonb, taken uuid[], anywhere boolean) returns transports
language sql stable as $$
    with named as (
        select known from transports known
        where id = as_id(item ->> 'patient') and drill = t.drill and (not sees_only_own(c) or credential = c.credential))
    select known from (
        select 0 as rule, known from named
        union all
        select case when said_tag = item ->> 'previous_tag' then 1 when is_full_tag(said_tag) and said_tag = any (tag_keys) then 2 else 3 end, known
        from unnest(array[item ->> 'tag', item ->> 'previous_tag', (select (known).tag from named)]) as said_tag,
             transports_tagged(t, said_tag) known
        where (is_full_tag(said_tag) and said_tag = any (tag_keys))
           or (incident in (select scope_of(t)) and hospital = t.hospital and is_untaken(id, taken)
               and (said_tag = item ->> 'previous_tag'
                    or ((item ->> 'additional')::boolean is not true and coalesce(unit_key = t.unit_key, true)
                        and not details_disagree(as_patient(known), item ->> 'sex', item ->> 'age_group'))))
        union all
        select 4, known from transports known
        where id = (select counted_aboard(t, item, taken)) and (item ->> 'additional')::boolean is not true) as found
    where ((known).status = 'sent' and anywhere) or ((known).status <> 'merged' and (known).hospital = t.hospital)
    order by rule = 4, (known).status <> 'sent' and not is_late_report(c, known), rule, (known).hospital <> t.hospital,
             (known).status <> 'sent', (known).unit_key is distinct from t.unit_key, (known).created_seq desc
    limit 1
$$;

-- As absorb_placeholder and correct_guess: a row that gains a unit, or its first colour, may be one of the counted.
create function absorb_counted(old transports, t transports, taken uuid[]) returns void language plpgsql as $$
declare
    is_coloured boolean := old.triage = 'unknown' and t.triage <> 'unknown';
    has_boarded boolean := t.unit_key is distinct from old.unit_key;
    spare transports;
begin
    if has_boarded or is_coloured then
        select * into spare from transports where id = (select counted_aboard(t, t.entry, taken || t.id)) and status = 'sent';
    end if;
    if spare.id is null then
        return;
    elsif has_boarded or old.counted_as is null then
        update transports set status = 'merged' where id = spare.id;
        update transports set counted_as = spare.counted_as where id = t.id;
        perform give_colour(t.id, spare.triage);
    elsif spare.triage = t.triage and old.counted_as not in ('unknown', t.triage) then
        update transports set triage = 'unknown', counted_as = old.counted_as where id = spare.id;
        perform give_colour(spare.id, old.counted_as);
        update transports set counted_as = t.triage where id = t.id;
    end if;
end
$$;

-- Writes `t` to the row that it has at its hospital, or to a new one.
create function note_at_hospital(c caller, old transports, t transports, item jsonb, taken uuid[]) returns uuid
language plpgsql as $$
begin
    if old.status = 'sent' or is_late_report(c, old) then
        t := update_transport(c, old, t);
    else
        if old.id is not null then
            t := transport_laid_over(old, t);
            t.counted_as := old.counted_as;
            -- Only word that is later than a diversion makes a hospital expect them again.
            t.last_word_at := greatest(t.last_word_at, old.last_word_at + one_tick());
        end if;
        perform warn('sent_to_two_hospitals', '/hospital', format('is not where tag %s was sent before, which was %s; if that is the same patient, cancel that one',
                                         tag, hospital_name(hospital)))
        from transports_tagged(t, t.tag)
        where incident = t.incident and status = 'sent' and hospital <> t.hospital and not (is_full_tag(t.tag) and tag = t.tag);
        perform warn('sent_to_two_hospitals', '/hospital', format('is not where this patient was diverted to, which was %s; cancel one of the two',
                                         hospital_name(old.diverted_to)))
        where old.status = 'diverted' and t.tag is null;
        t.id := add_transport(c, t);
    end if;
    if old.id is not null and t.status = 'sent' and (item ->> 'additional')::boolean is not true then
        perform absorb_counted(old, t, taken);
    end if;
    return t.id;
end
$$;

-- `item` is what the daemon read of t.said. Returns `t` with its id and, after a diversion, all that the old hospital
-- had heard. A row that is left sent with `diverted_to` is one that a later report has overtaken: command_send takes
-- it back, just as if the two had come in order.
create function note_listed(c caller, t transports, item jsonb, taken uuid[]) returns transports language plpgsql as $$
declare
    old transports;
    here transports;
begin
    t.listed := true;
    t.tag := item ->> 'tag';
    t.tag_keys := tag_keys_of(array_remove(array[t.tag, item ->> 'previous_tag'], null));
    t.triage := coalesce(item ->> 'field_triage', 'unknown');
    t.entry := (item - 'patient' - 'additional')
               || case when t.triage = 'unknown' then '{}' else jsonb_build_object('triaged_at', c.at) end;
    old := earlier_transport(c, t, item, taken, true);
    if is_late_report(c, old) and coalesce(old.diverted_to, old.hospital) <> t.hospital then
        perform warn('sent_elsewhere_since', '/hospital', format('%s has since been sent to %s, and that stands', coalesce(old.tag, 'This patient'),
                                         hospital_name(coalesce(old.diverted_to, old.hospital))));
    elsif old.hospital <> t.hospital then
        t := transport_laid_over(old, t);
        perform warn('transport_diverted', '/hospital', format('%s was on the way to %s, which is told of the diversion',
                                         coalesce(t.tag, 'This patient'), hospital_name(old.hospital)));
        perform take_back_transport(c, old, 'diverted', t.hospital, null);
    end if;
    here := case when old.hospital <> t.hospital then earlier_transport(c, t, t.entry, taken, false) else old end;
    t.id := note_at_hospital(c, here, t, item, taken);
    if old.hospital <> t.hospital and is_late_report(c, old) then
        update transports set diverted_to = old.hospital, last_word_at = greatest(last_word_at, old.last_word_at)
        where id = t.id and status = 'sent';
    end if;
    return t;
end
$$;

-- `counts` is the total aboard. Returns the rest of the load, with new rows for those who have none.
create function note_counted(c caller, t transports, counts jsonb, listed_ids uuid[], additional boolean) returns uuid[]
language plpgsql as $$
declare
    others uuid[] := array(select id from aboard(t) where is_untaken(id, listed_ids) and not additional
                           order by counted_as is null, created_seq);
    share record := share_counts(array(select as_patient(known) from transports known where id = any (listed_ids || others)
                                       order by array_position(listed_ids || others, id)), counts);
    colour text;
begin
    perform give_colour(id, share.cover ->> id::text) from transports
    where id = any (listed_ids || others) and (not listed or share.cover ->> id::text = share.sure);
    update transports known
    set counted_as = coalesce(share.cover ->> id::text, counted_as), last_word_at = greatest(last_word_at, c.at),
        shared = case when is_late_report(c, known) then t.shared || shared else shared || t.shared end
    where id = any (listed_ids || others);
    foreach colour in array '{red,yellow,green,gray,black,unknown}'::text[] loop
        others := others || array(select add_transport(c, counted_transport(t, colour))
                                  from generate_series(1, (share.missing ->> colour)::integer));
    end loop;
    return others;
end
$$;
