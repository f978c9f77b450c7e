// Where an evening's calls go, and where its records are read: this hospital, or the transport log.
import assert from "node:assert/strict";

export class HospitalDesk {
  seq = 0;

  constructor(line) {
    this.line = line;
  }

  call = (body) => ["POST /v1/notifications", body];
  listed = (patients, n) => patients[n];
  divert = (id) => [`POST /v1/patients/${id}/divert`, { to: "Coast Clinic", ordered_by: "Transport officer" }];

  /** Those that changed since the last read, or all. */
  async read(all) {
    const statuses = "inbound,arrived,departed,diverted,cancelled,merged";
    const since = this.seq && !all ? `&changed_after=${this.seq}` : "";
    const { patients, seq } = await this.line.read(`/v1/patients?limit=1000&status=${statuses}${since}`);
    this.seq = seq;
    return patients;
  }
}

export const RADIO_HOSPITALS = ["valley", "coast"];

export class TransportDesk {
  /** The log sees no arrivals, so those who have arrived keep their rows, and nobody else may use them. */
  keepsArrived = true;
  rows = new Map();

  constructor(line) {
    this.line = line;
  }

  call = (body) => ["POST /v1/region/notifications", { ...body, hospital: RADIO_HOSPITALS[0] }];
  divert = (id) => [
    `POST /v1/region/transports/${id}/divert`,
    { hospital: RADIO_HOSPITALS[1], ordered_by: "Transport officer" },
  ];

  /** This answer is not in the request's order, so the row is found by its tag. If two fit, there is no telling. */
  listed(rows, _, tag) {
    const fitting = rows.filter((row) => row.tag && (row.tag.endsWith(tag) || tag.endsWith(row.tag)));
    assert.ok(fitting.length, `no row of the answer has the tag ${tag}`);
    return fitting.length === 1 ? fitting[0] : undefined;
  }

  async read() {
    const { transports } = await this.line.read("/v1/region/transports", "dispatch");
    for (const [id, row] of this.rows) this.rows.set(id, { ...row, status: "merged" }); // unless it is still listed
    for (const row of transports) {
      const status = row.status === "sent" && row.hospital === RADIO_HOSPITALS[0] ? "inbound" : "diverted";
      this.rows.set(row.id, { ...row, status });
    }
    return [...this.rows.values()];
  }
}
