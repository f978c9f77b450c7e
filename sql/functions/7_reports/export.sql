-- A search of patients as a sheet, with the columns that the table of fields gives a heading.

-- An expression for a field's cell. Times are local, in a form that spreadsheets read.
create function cell_expression(f patient_field) returns text language sql stable as $$
    select format(case when f.name = 'incident' then '(select name from incidents where id = p.%I)'
                       when f.name = 'earlier_tags' then 'array_to_string(p.%I, '' '')'
                       when field_type(f) like '%[]' then 'array_to_string(p.%I, '', '')'
                       when field_type(f) = 'boolean' then 'case when p.%I then ''yes'' end'
                       when field_type(f) = 'moment' then 'to_char(p.%I at time zone zone, ''YYYY-MM-DD HH24:MI:SS'')'
                       else 'p.%I' end, f.name)
$$;

do $do$ begin execute (select format($function$
create function export_rows(page patients[], zone text) returns table (id uuid, cells jsonb, has_identity boolean)
language sql stable as $$
    select p.id, jsonb_build_array(%s), num_nonnulls(%s) > 0 from unnest(page) p
$$;
$function$, string_agg(cell_expression(f), ', ' order by export_column),
            string_agg(format('p.%I', name), ', ') filter (where privacy = 'identity'))
from patient_fields() f where heading is not null); end $do$;

-- One page of a search.
create function query_export(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    page_size constant integer := 1000;
    search patient_search := search_from(c, args);
    page patients[] := array(select p from patients_found(search) p order by created_seq desc limit page_size + 1);
    zone text := own_hospital() ->> 'time_zone';
begin
    return (200, (
        select jsonb_build_object(
            'columns', array(select heading from patient_fields() where heading is not null order by export_column),
            'rows', coalesce(jsonb_agg(cells), '[]'),
            'shown', coalesce(jsonb_agg(id) filter (where has_identity), '[]'),
            'next', next_cursor(array(select created_seq from unnest(page)), page_size))
        from export_rows(page[:page_size], zone)));
end
$$;
