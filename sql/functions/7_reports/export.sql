-- A search of patients, as the sheet of daemon/formats/sheet.h.

-- One page of a search. Times are local, in a form that spreadsheets read.
create function query_export(c caller, args jsonb) returns answer language plpgsql stable
set plan_cache_mode = force_custom_plan as $$
declare
    page_size constant integer := 1000;
    search patient_search := search_from(c, args);
    page patients[] := array(select p from patients_found(search) p order by created_seq desc limit page_size + 1);
    zone text := (select hospital ->> 'time_zone' from site);
    pattern constant text := 'YYYY-MM-DD HH24:MI:SS';
begin
    return (200, jsonb_build_object(
        'columns', '["Tag", "Earlier tags", "Current colour", "Field colour", "Hospital colour", "Status", "Incident",
                     "Drill", "Unit", "Notified", "ETA", "Arrived", "Handed over", "ED location", "Outcome",
                     "Outcome time", "Departed to", "Age", "Sex", "Complaint", "GCS", "Needs", "Name", "Birth date",
                     "MRN", "Phone", "Record id"]'::jsonb,
        'rows', to_jsonb(array(
            select jsonb_build_array(
                tag, array_to_string(earlier_tags, ' '), triage, field_triage, hospital_triage, p.status,
                (select name from incidents where id = p.incident), case when drill then 'yes' end, unit,
                to_char(notified_at at time zone zone, pattern), to_char(eta at time zone zone, pattern),
                to_char(arrived_at at time zone zone, pattern), to_char(handed_over_at at time zone zone, pattern),
                location, outcome, to_char(departed_at at time zone zone, pattern), destination, age, sex, complaint,
                gcs, array_to_string(needs, ', '), name, birth_date, mrn, phone, id)
            from unnest(page[:page_size]) p)),
        'shown', array(select id from unnest(page[:page_size])
                       where coalesce(name, mrn, phone, birth_date::text) is not null),
        'next', next_cursor(array(select created_seq from unnest(page)), page_size)));
end
$$;
