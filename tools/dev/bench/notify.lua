-- For wrk: each request announces a new, invented patient.
local run, count = os.time() % 100000, 0

function request()
  count = count + 1
  local tag = string.format("W%05d%07d", run, count)
  wrk.headers["Idempotency-Key"] = tag
  return wrk.format("POST", nil, nil, string.format(
    '{"incident": "Bench", "unit": "Medic %d", "eta_minutes": 8, "patients": [{"tag": "%s", "triage": "red"}]}', count % 50, tag))
end
