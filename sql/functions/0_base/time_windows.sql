-- Every span of time that a rule depends on. Two of one length have two names if they could change apart.

-- Capacity

-- A patient takes a place for this long after the last word of them.
create function window_place_taken() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- Reported places count for this long, whether from our staff, by radio or from a peer. Then the preset does.
create function window_report_counts() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- Someone who arrived before this, and whose departure nobody recorded, is left out of the census.
create function window_census() returns interval language sql immutable as $$ select interval '24 hours' $$;

-- A daemon's word that it has a staff board holds for this long.
create function window_attendance() returns interval language sql immutable as $$ select interval '10 seconds' $$;

-- Incidents

-- An incident is current for this long after its last event.
create function window_incident_current() returns interval language sql immutable as $$ select interval '24 hours' $$;

-- How exact that last event's time is, so that a burst doesn't rewrite the incident's row for every patient.
create function window_incident_touched() returns interval language sql immutable as $$ select interval '1 second' $$;

-- The view of a past moment shows the polls of this long before.
create function window_recent_polls() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- Patients

-- A short tag finds a record this long before the first word of it, and after the last.
create function window_short_tag() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- A patient is overdue this long after the ETA.
create function window_past_eta() returns interval language sql immutable as $$ select interval '15 minutes' $$;

-- With no ETA, this long after the last notification.
create function window_no_eta() returns interval language sql immutable as $$ select interval '1 hour' $$;

-- The door expects someone from a unit for this long after the last notification.
create function window_longest_ride() returns interval language sql immutable as $$ select interval '2 hours' $$;

-- No crew is back from the scene this soon after it brought someone.
create function window_unit_at_door() returns interval language sql immutable as $$ select interval '2 minutes' $$;

-- An ambulance is taken to be at the door for this long before and after each of its arrivals.
create function window_unloading() returns interval language sql immutable as $$ select interval '10 minutes' $$;

-- Someone at the door may be a patient whose ETA is up to this far ahead. Three times as far behind is as likely.
create function window_early_arrival() returns interval language sql immutable as $$ select interval '20 minutes' $$;

-- Of two trips that may have brought someone, one whose ETA fits worse by this much is not asked about.
create function window_likelier_trip() returns interval language sql immutable as $$ select interval '5 minutes' $$;

-- A trip that has ended is listed for this long.
create function window_recent_trips() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- A unit is offered for a radio call for this long after its last trip.
create function window_known_units() returns interval language sql immutable as $$ select interval '90 days' $$;

-- A radio call may be typed in this long after its patients came.
create function window_call_typed_late() returns interval language sql immutable as $$ select interval '10 minutes' $$;

-- A device's clock may be this far ahead. The daemon takes a later `at` as now.
create function window_clock_ahead() returns interval language sql immutable as $$ select interval '2 minutes' $$;

create function window_retriage() returns interval language sql immutable as $$ select interval '15 minutes' $$;

-- A family's question is asked of the patients of this long.
create function window_inquiry() returns interval language sql immutable as $$ select interval '14 days' $$;

-- Other systems

-- A registration message can be about a patient for this long.
create function window_registration() returns interval language sql immutable as $$ select interval '7 days' $$;

-- The registration system's clock may be this far behind ours.
create function window_registration_lag() returns interval language sql immutable as $$ select interval '10 minutes' $$;

-- Someone may be registered this long before their arrival is recorded, or admitted this long after their departure.
create function window_registration_gap() returns interval language sql immutable as $$ select interval '1 hour' $$;

-- A visit that began this long before a patient came is another one.
create function window_earlier_visit() returns interval language sql immutable as $$ select interval '24 hours' $$;

-- A row of the transport log is shown, and found by its tag, for this long.
create function window_transport_log() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- Where the log sees no arrivals, a unit may be on its next trip this long after its ETA.
create function window_unseen_return() returns interval language sql immutable as $$ select interval '11 minutes' $$;

-- With no ETA, this long after its last call.
create function window_unseen_trip() returns interval language sql immutable as $$ select interval '15 minutes' $$;

-- What is dated further back is history, of which the peers are not told.
create function window_news_for_peers() returns interval language sql immutable as $$ select interval '12 hours' $$;

-- A peer gets news of its patients for this long after the last word of them: longer than its log follows them.
create function window_news_given() returns interval language sql immutable as $$ select interval '24 hours' $$;

-- A peer answers its follower every few seconds. After this long with no answer, its news is behind.
create function window_news_live() returns interval language sql immutable as $$ select interval '10 seconds' $$;

-- A peer that has not asked for news for this long is not following its patients here.
create function window_follower() returns interval language sql immutable as $$ select interval '15 seconds' $$;

-- A poll that a peer hasn't taken by then is dropped.
create function window_poll_delivery() returns interval language sql immutable as $$ select interval '1 hour' $$;

-- A notification that a peer hasn't taken by then must go by radio.
create function window_before_radio() returns interval language sql immutable as $$ select interval '30 seconds' $$;

-- A letter that had to wait is tried again after this.
create function window_letter_deferred() returns interval language sql immutable as $$ select interval '2 seconds' $$;

-- One daemon holds a channel for a little longer than an attempt may take.
create function window_channel_held() returns interval language sql immutable as $$ select interval '20 seconds' $$;

-- A request that is repeated under its key gets its first answer for this long.
create function window_answer_kept() returns interval language sql immutable as $$ select interval '8 days' $$;

-- A single sign-on is known as used for this long, which is longer than its cookie is taken.
create function window_sign_on_kept() returns interval language sql immutable as $$ select interval '1 day' $$;

-- A delivered letter stays in the outbox for this long.
create function window_letter_kept() returns interval language sql immutable as $$ select interval '8 days' $$;

-- One step of long work begins no new piece after this long.
create function window_task_step() returns interval language sql immutable as $$ select interval '12 milliseconds' $$;

-- An import whose rows stop coming for this long has lost its daemon.
create function window_upload() returns interval language sql immutable as $$ select interval '15 seconds' $$;

-- Clocks

-- A request that is not spooled has been run by then.
create function window_request_waits() returns interval language sql immutable as $$ select interval '5 minutes' $$;

-- How far apart the starts of two transactions may be that run one after the other.
create function window_clock_drift() returns interval language sql immutable as $$ select interval '5 seconds' $$;

-- Upkeep notes this often that a daemon is watching the clock.
create function window_clock_watched() returns interval language sql immutable as $$ select interval '1 hour' $$;

-- A jump is announced for this long, and upkeep deletes nothing meanwhile.
create function window_clock_doubted() returns interval language sql immutable as $$ select interval '6 hours' $$;

-- The step between two stored times.
create function one_tick() returns interval language sql immutable as $$ select interval '1 millisecond' $$;
