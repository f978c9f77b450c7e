-- Adds invented patients number :first to :last, in past incidents of 200, as copies of the one that is tagged SEED1.
-- Each has one event, whose hash is not a true one. The indexes are built afterwards, which is far quicker.
set search_path = rules, public;
set maintenance_work_mem = '256MB';
begin;
create temporary table kept as
select indexname, indexdef from pg_indexes where tablename = 'patients' and indexname like 'patients\_%' and indexdef !~ 'UNIQUE';
select 'drop index ' || indexname from kept \gexec

create temporary table numbers as
select n, md5(n::text)::uuid as id, md5('incident' || n / 200)::uuid as incident, log_seq() + 1 + n - :first as seq,
       'H' || lpad(n::text, 8, '0') as tag, translate(left(md5(n::text), 12), '0123456789', 'ghiklmnrst') as name,
       now() - interval '30 days' - n * interval '1 minute' as at
from generate_series(:first, :last) as n;
insert into incidents (id, created_seq, drill, name, name_key, earlier_name_keys, status, declared_at, last_event_at, stamps)
select incident, min(seq), false, 'Past ' || n / 200, 'past' || n / 200, '{}', 'closed', min(at), max(at), '{}'
from numbers group by incident, n / 200;
insert into events select seq, 'patient.arrived', at, at, 'bench', 'staff', null, false, incident, id, '{}', '' from numbers;
select 'insert into patients select ' || string_agg(coalesce(value, 'p.' || attname), ', ' order by attnum)
       || ' from patients p, numbers n where p.tag = ''SEED1'''
from pg_attribute left join (values
    ('id', 'n.id'), ('created_seq', 'n.seq'), ('incident', 'n.incident'), ('tag', 'n.tag'), ('name', 'n.name'),
    ('name_key', 'n.name'), ('search_key', 'n.name'), ('tag_keys', 'array[n.tag, ending_key(n.tag)]'), ('first_at', 'n.at'),
    ('dated_at', 'n.at'), ('arrived_at', 'n.at'), ('departed_at', 'n.at'), ('status_at', 'n.at'),
    ('first_triage_at', 'n.at'), ('handover_view', 'null'), ('stamps', '''{}''')) as changed (name, value) on name = attname
where attrelid = 'patients'::regclass and attnum > 0 \gexec

select indexdef from kept \gexec
commit;
vacuum analyze;
checkpoint;
