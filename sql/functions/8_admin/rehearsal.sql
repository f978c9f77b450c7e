-- A dry run is the real import, done on a copy. The schema `rehearsal` has an empty twin of every table, and of every
-- rule, which there reads and writes the twins. A dry run fills them with what its rows could touch, in a transaction
-- of its own that is never committed. So it takes no lock that a live patient needs, and stores nothing.

create function copy_types_for_rehearsal() returns text language sql stable as $$
    select string_agg(format('create type %I as %s;', typname, case typtype
        when 'e' then format('enum (%s)', (select string_agg(quote_literal(enumlabel), ', ' order by enumsortorder)
                                           from pg_enum where enumtypid = t.oid))
        else format('(%s)', (select string_agg(format('%I %s', attname, format_type(atttypid, atttypmod)), ', '
                                               order by attnum)
                             from pg_attribute where attrelid = typrelid and attnum > 0)) end), '' order by t.oid)
    from pg_type t where typnamespace = 'rules'::regnamespace and typtype in ('e', 'c')
$$;

-- By the owner, whenever the rules are loaded.
create function build_rehearsal(daemon text) returns void language plpgsql set search_path = rules, public as $$
declare
    tables text := (select string_agg(format(case relkind
                        when 'r' then 'create unlogged table %1$I (like public.%1$I including all);'
                        else 'create unlogged sequence %I minvalue 0;' end, relname), '')
                    from pg_class where relnamespace = 'public'::regnamespace
                      and (relkind = 'r' or relname in ('patient_groups', 'generated_tags'))
                      and pg_has_role(relowner, 'usage'));
    types text := copy_types_for_rehearsal();
    functions text := (select string_agg(regexp_replace(pg_get_functiondef(oid), ' rules\.', ' '), ';')
                       from pg_proc where pronamespace = 'rules'::regnamespace and prokind = 'f');
begin
    drop schema if exists rehearsal cascade;
    create schema rehearsal;
    set local search_path = rehearsal, public;
    execute tables || types || functions;
    execute format('grant usage on schema rehearsal to %1$I; grant all on all tables in schema rehearsal to %1$I;'
                   'grant all on all sequences in schema rehearsal to %1$I', daemon);
end
$$;

-- The records are copied in one statement, so that they and the ledger are of one moment. A merged record may be in
-- another incident than the one that it became.
create function copy_for_rehearsal(of_incident text) returns void language plpgsql
set plan_cache_mode = force_custom_plan set enable_seqscan = on as $$
declare
    into_incident incidents;
    reach uuid[];
begin
    insert into incidents select * from public.incidents;
    insert into stand_ins select * from public.stand_ins;
    into_incident := incident_or_refuse(of_incident);
    reach := incident_lineage((intake_for(null, false, into_incident.drill, into_incident.id)).reach);
    with recursive wanted (id) as (
        select id from public.patients where incident = any (reach)
        union select patient from public.imported_rows where incident = any (reach)
        union select other from wanted, lateral (
            select merged_into from public.patients p where p.id = wanted.id and merged_into is not null
            union all select id from public.patients where merged_into = wanted.id) as kin (other)),
    records as (insert into patients select * from public.patients where id in (select id from wanted)
                returning id, trip),
    a as (insert into trips select * from public.trips where id in (
              select trip from records union select id from public.trips where incident = any (reach))),
    b as (insert into events select * from public.events where seq in (
              select seq from public.events where patient in (select id from records)
              union select max(seq) from public.events)),
    c as (insert into duplicate_flags select * from public.duplicate_flags where patient in (select id from records)),
    d as (insert into undo_steps select * from public.undo_steps where patient in (select id from records)),
    e as (insert into imported_rows select * from public.imported_rows where incident = any (reach)),
    f as (insert into ledger select * from public.ledger),
    g as (insert into departments select * from public.departments),
    h as (insert into clock select * from public.clock),
    i as (insert into locations select * from public.locations)
    insert into site select * from public.site;
    perform setval('generated_tags', last_value, is_called) from public.generated_tags;
    perform setval('patient_groups', last_value, is_called) from public.patient_groups;
end
$$;

-- These three are called in `rehearsal`. Dry runs take turns, since their copies have the same keys.
create function begin_rehearsal(who jsonb, args jsonb) returns void language plpgsql as $$
declare
    c caller;
    task jsonb;
begin
    assert current_schema() = 'rehearsal';
    perform pg_advisory_xact_lock(hashtext('intaked rehearsal'));
    perform copy_for_rehearsal(args ->> 'id');
    c := caller_from(who, args);
    task := (command_import(c, only_members(args, '{id,total}'))).body;
    perform command_import_rows(c, task || jsonb_build_object('after', 0, 'rows', args -> 'rows'));
end
$$;

-- How many rows are done, or null once it has ended. The step is long: PostgreSQL slows down for everyone while a
-- transaction has more than 64 subtransactions.
create function rehearse() returns integer language plpgsql as $$
begin
    perform take_task_step(t, 50 * window_task_step()) from tasks t;
    return (select done from tasks where ended_at is null);
end
$$;

create function end_rehearsal(remarks jsonb, out body jsonb, out shown jsonb) language sql stable as $$
    select import_answer(finished_task(jsonb_build_object('task', t.id)), remarks),
           to_jsonb(array(select distinct i.shown -> 'id' from task_items i where shows_identity(i.shown)))
    from tasks t
$$;
