// An event of the log, in a sentence.
import { timeOfDay } from "./time";
import type { LogEvent, Members } from "./types";
import { joined, label, PLACE_COLOURS } from "./words";

const places = (data: Members): string =>
  joined(
    PLACE_COLOURS.map((colour) => data[colour] !== undefined && `${data[colour]} ${colour}`),
    ", ",
  );

function reportedIn(data: Members): string {
  const said = (data.reported ?? {}) as Members;
  return joined(
    [
      said.tag && `tag ${said.tag}`,
      said.hospital_triage ?? said.field_triage,
      said.unit,
      said.eta && `ETA ${timeOfDay(String(said.eta))}`,
      said.gcs && `GCS ${said.gcs}`,
      said.contaminated && "contaminated",
      said.outcome,
    ],
    ", ",
  );
}

const SENTENCES: Record<string, (data: Members) => unknown[]> = {
  "patient.notified": (data) => [data.by_counts ? "Counted" : "Announced", reportedIn(data)],
  "patient.rescanned": (data) => ["Scanned again", reportedIn(data)],
  "patient.retriaged": (data) => ["Re-triaged", joined([data.from, data.triage], " to ")],
  "patient.retagged": (data) => ["Re-tagged", joined([data.from, data.tag], " to ")],
  "patient.updated": (data) => ["Changed", (data.members as string[]).join(", ").replaceAll("_", " ")],
  "patient.moved": () => ["Moved to another incident"],
  "patient.acknowledged": () => ["Seen by the ED"],
  "patient.unacknowledged": () => ["Marked as not seen"],
  "patient.merged": (data) => ["Merged away", data.tag ?? "an untagged record"],
  "patient.absorbed": () => ["Another record was merged in"],
  "patient.kept_apart": (data) => [data.apart ? "Kept apart from another record" : "Flagged again"],
  "patient.undone": (data) => ["Undone", data.of],
  "capacity.reported": (data) => ["Capacity reported", joined([places(data), data.status], ", ")],
  "poll.confirmed": (data) => [data.late ? "Poll answered late" : "Poll answered", places(data.answer as Members)],
  "poll.timed_out": (data) => ["Poll timed out", places(data.answer as Members)],
  "incident.noted": () => ["Note"],
  "incident.message": (data) => [
    joined([data.from === "unit" ? "Message from" : "Message to", data.unit ?? "the field"], " "),
  ],
};

/** `texts` is what was said with it, where the reader may see that. */
export function describe({ type, data }: LogEvent, texts: Members = {}): string {
  const [subject = "", verb = ""] = type.split(".");
  const plain = [
    label(subject === "patient" ? verb : `${subject} ${verb}`),
    subject === "patient"
      ? reportedIn(data)
      : joined(
          [
            data.name,
            data.role,
            data.title,
            data.holder,
            data.text,
            data.quantity && `${data.quantity} ${label(String(data.type))}`,
          ],
          ", ",
        ),
  ];
  const [what, ...rest] = SENTENCES[type]?.(data) ?? plain;
  const said = [
    texts.text,
    texts.to && `to ${texts.to}`,
    texts.ordered_by && `ordered by ${texts.ordered_by}`,
    texts.reason,
    texts.location,
    texts.complaint,
  ];
  return joined([what, joined([...rest, ...said], ", ")], ": ");
}
