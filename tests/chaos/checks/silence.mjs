// The longest time for which intake was asked for and gave no 2xx, while a daemon with a working spool ran.
import { isAccepted } from "./writes.mjs";

/** The longest part of from..to during which at least one of `daemons` was not disabled. */
function longestPart(from, to, daemons, faults) {
  const near = faults.filter((fault) => fault.disables.length && fault.from < to && fault.to > from);
  const edges = near.flatMap((fault) => [fault.from, fault.to]).filter((time) => time > from && time < to);
  let longest = { from, to: from };
  let [start, before] = [from, from];
  for (const edge of [...edges.sort((a, b) => a - b), to]) {
    const inForce = near.filter((fault) => fault.from <= before && fault.to >= edge);
    if (daemons.every((name) => inForce.some((fault) => fault.disables.includes(name)))) start = edge;
    else if (edge - start > longest.to - longest.from) longest = { from: start, to: edge };
    before = edge;
  }
  return longest;
}

export function longestSilence({ requests, faults }, daemons) {
  const intake = requests.filter(({ kind, daemon }) => kind === "intake" && daemons.includes(daemon));
  intake.sort((a, b) => a.answered - b.answered);
  // The earliest that anything was sent which was answered from each point on.
  const asking = intake.map(({ sent }) => sent);
  for (let i = asking.length - 2; i >= 0; i--) asking[i] = Math.min(asking[i], asking[i + 1]);

  let longest = { seconds: 0, requests: [] };
  let previous = -1;
  for (const [index, request] of intake.entries()) {
    if (!isAccepted(request) && index < intake.length - 1) continue;
    const since = Math.max(intake[previous]?.answered ?? -Infinity, asking[previous + 1]);
    if (request.answered - since > longest.seconds * 1000) {
      const { from, to } = longestPart(since, request.answered, daemons, faults);
      const shown = new Set([intake[previous], intake[previous + 1], request].filter(Boolean));
      if (to - from > longest.seconds * 1000) longest = { seconds: (to - from) / 1000, from, to, requests: [...shown] };
    }
    previous = index;
  }
  return { ...longest, judged: intake.filter(isAccepted).length };
}
