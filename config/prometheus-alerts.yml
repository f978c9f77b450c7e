# Example alerts. They assume that the scrape job is named intaked.
groups:
  - name: intaked
    rules:
      - alert: IntakedDown
        expr: up{job="intaked"} == 0
        for: 1m
        labels: {severity: page}
        annotations: {summary: "The daemon does not answer."}
      - alert: IntakedDatabaseAway
        expr: intaked_database_up == 0
        for: 30s
        labels: {severity: page}
        annotations: {summary: "The database is away. Patients go to the spool, unmatched."}
      - alert: IntakedSpoolTrouble
        expr: intaked_spool_usable == 0 or intaked_spool_set_aside > 0
        labels: {severity: page}
        annotations: {summary: "The spool is full or can't be written, or holds a request that was not recorded."}
      - alert: IntakedStandbyGone
        expr: intaked_standby_gone == 1
        for: 30s
        labels: {severity: page}
        annotations: {summary: "The synchronous standby does not answer. Patients go to the spool, unmatched."}
      - alert: IntakedDatabaseRestored
        expr: time() - intaked_restored_time_seconds < 86400
        labels: {severity: page}
        annotations: {summary: "The database went back to a backup. What was recorded since then is gone."}
      - alert: IntakedClockTrouble
        expr: abs(intaked_clock_ahead_seconds) >= 5 or changes(intaked_clock_jumped_seconds[1h]) > 0
        labels: {severity: ticket}
        annotations: {summary: "The database's clock has jumped, or the daemon's differs from it."}
      - alert: IntakedInternalErrors
        expr: increase(intaked_responses_total{code="500"}[10m]) > 0
        labels: {severity: page}
        annotations: {summary: "Requests are failing. The daemon's log has the cause."}
      - alert: IntakedOutboxStuck
        expr: intaked_outbox_waiting > 0
        for: 10m
        labels: {severity: ticket}
        annotations: {summary: "Messages for {{ $labels.channel }} are not being delivered."}
      - alert: IntakedOutboxRejected
        expr: intaked_outbox_rejected > 0
        labels: {severity: ticket}
        annotations: {summary: "Another system rejected a message. See intakectl outbox."}
      - alert: IntakedCertificateEnds
        expr: intaked_certificate_expiry_seconds - time() < 30 * 86400
        labels: {severity: ticket}
        annotations: {summary: "The certificate ends within 30 days."}
      - alert: IntakedReloadRefused
        expr: intaked_reload_failed == 1
        labels: {severity: ticket}
        annotations: {summary: "The settings on disk are not in force, and may stop the next start."}
