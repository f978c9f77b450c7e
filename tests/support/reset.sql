-- Empties a test's hospital. The log and the credentials stay.
select lock_log();
delete from tasks;
delete from task_items;
delete from inquiries;
delete from undo_steps;
delete from imported_rows;
delete from capacity_history;
delete from duplicate_flags;
delete from registration_messages;
delete from patients;
delete from trips;
delete from region_polls;
delete from radio_reports;
delete from scene_patients;
delete from transports;
delete from outbox;
delete from followers;
delete from polls;
delete from incident_marks;
delete from findings;
delete from resource_requests;
delete from incidents;
delete from answers;
delete from stand_ins;
delete from used_sign_ons;
delete from audit;
update departments set status = default, services = default, beds = default, note = default,
                       reason = default, until = default, until_jumped = default, lapsed = default;
delete from locations;
update ledger set offered = default, reported_at = default, report_seq = default, since_seq = default,
                  jumped = default, known_seqs = default,
                  horizon = default, recent = default, since_report = default, inbound = default;
