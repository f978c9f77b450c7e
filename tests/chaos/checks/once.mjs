// Everyone who got a 2xx is there, once. So is each step. A report or an update may give way to a newer one, but
// never counts twice.

export function checkOnce({ writes }, log) {
  const records = new Map();
  for (const { n } of log.patients) records.set(n, (records.get(n) ?? 0) + 1);
  const failures = [];
  for (const { key, kind, n, answered, events, attempts } of writes) {
    const counts = kind === "intake" ? [records.get(n) ?? 0, events.length] : [events.length];
    const owed = answered < Infinity && (kind === "intake" || kind === "step");
    if (kind === "intake") records.delete(n);
    if (Math.max(...counts) > 1)
      failures.push({ what: `${key} is there ${Math.max(...counts)} times`, requests: attempts });
    else if (owed && counts.includes(0))
      failures.push({ what: `${key} got a 2xx and is not there`, requests: attempts });
  }
  for (const n of records.keys()) failures.push({ what: `nobody sent patient ${n}`, requests: [] });
  return { judged: writes.filter(({ answered }) => answered < Infinity).length, failures };
}
