// A registration system, for stories about HL7 in. All its people are invented.
import assert from "node:assert/strict";
import { connect } from "node:net";

const BEGAN = Math.floor(Date.now() / 1000) * 1000;

/** It has no daylight saving time, so no local time is ever ambiguous. */
export const ZONE = "America/Phoenix";

/** So many minutes before the stories began. */
export const ago = (minutes) => new Date(BEGAN - minutes * 60_000).toISOString();

/** The same as a DTM with no offset, in the hospital's zone or another. */
export const local = (minutes, timeZone = ZONE) =>
  new Date(ago(minutes)).toLocaleString("sv", { timeZone }).replace(/\D/g, "");

export const utc = (minutes) => `${local(minutes, "UTC")}+0000`;

/** segment("PV1", { 2: "E" }) */
export function segment(name, fields) {
  const values = Object.assign([name], fields);
  return Array.from(values, (value) => value ?? "").join("|");
}

let controlId = 0;

/** One that was recorded `at` so many minutes ago. `evn`, `pid` and `pv1` give further fields by number. */
export function adt(event, ids, { name, at = 10, from = "HOSP", kind = "E", visit, code, ...more } = {}) {
  return [
    `MSH|^~\\&|REG|${from}|INTAKED|example|${more.sent ?? utc(at)}||ADT^${event}|${++controlId}|${more.mode ?? "P"}|2.5.1`,
    segment("EVN", { 1: event, 2: utc(at), ...more.evn }),
    segment("PID", { 1: 1, 3: ids, 5: name, ...more.pid }),
    more.mrg && `MRG|${more.mrg}`,
    kind !== null && segment("PV1", { 1: 1, 2: kind, 19: visit, 36: code, ...more.pv1 }),
    more.rest,
  ]
    .filter(Boolean)
    .join("\r");
}

/** As an engine sends it again: with a new control id, and the present time in MSH-7. */
export const resent = (message) =>
  message.replace(/^((?:[^|]*\|){6})[^|]*(\|\|[^|]*\|)[^|]*/, (_, a, b) => `${a}${utc(0)}${b}${++controlId}`);

export class Registrar {
  count = 0;

  constructor(hospital, port) {
    Object.assign(this, { hospital, port });
  }

  /** The acknowledgments' codes and texts. */
  async answers(...messages) {
    const socket = connect(this.port, "127.0.0.1");
    socket.end(messages.map((text) => `\x0b${text.trim().replace(/\n\s*/g, "\r")}\r\x1c\r`).join(""));
    const acks = Buffer.concat(await socket.toArray()).toString();
    return [...acks.matchAll(/\rMSA\|(\w+)\|[^|\r]*\|?(.*)/g)].map(([, code, text]) => `${code} ${text}`.trim());
  }

  async send(...messages) {
    const answers = await this.answers(...messages);
    assert.deepEqual(
      answers.map((answer) => answer.replace("CA", "AA")),
      messages.map(() => "AA"),
    );
  }

  /** A tag and an MRN that no other story has, alone and as PID-3 has them. */
  newNumbers() {
    const n = ++this.count;
    const [tag, mrn] = [`V${200_000 + n * 37}`, String(700_000 + n)];
    const [byTag, byMrn] = [`${tag}^^^TRIAGE`, `${mrn}^^^HOSP^MR`];
    return { tag, mrn, byTag, byMrn, byBoth: `${byTag}~${byMrn}` };
  }

  /** Someone who came two hours ago. With `mrn: true`, staff have typed in theirs. */
  async patient({ mrn, ...details } = {}, numbers = this.newNumbers()) {
    const body = {
      tag: numbers.tag,
      at: ago(120),
      additional: true,
      mrn: mrn === true ? numbers.mrn : mrn,
      ...details,
    };
    const { patient } = await this.hospital.ask("POST /v1/arrivals", body);
    return { ...numbers, id: patient.id };
  }

  async doubtsOf({ id, tag }, drill = false) {
    const { doubts } = await this.hospital.ask(`GET /v1/registration/doubts?drill=${drill}`);
    return doubts.filter(
      ({ patients, said }) => patients.includes(id) || (tag && !patients.length && said.tag === tag),
    );
  }

  /** These members of the record, and the reasons for which staff are asked about it: none, unless given. */
  async expect(patient, members, ...reasons) {
    const record = await this.hospital.ask(`GET /v1/patients/${patient.id}`);
    const found = Object.fromEntries(Object.keys(members).map((name) => [name, record[name]]));
    const asked = (await this.doubtsOf(patient)).map(({ reason }) => reason);
    assert.deepEqual({ ...found, asked }, { ...members, asked: reasons });
  }

  /** The first that waits for this patient. */
  async settle(patient, how) {
    const [{ id }] = await this.doubtsOf(patient);
    const body = how === "apply" ? { patient: patient.id } : {};
    return this.hospital.ask(`POST /v1/registration/doubts/${id}/${how}`, body, "staff");
  }
}

export const HERE = { status: "arrived", outcome: null };
export const gone = (outcome) => ({ status: "departed", outcome });
