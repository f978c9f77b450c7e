// What registration messages mean: whose they are, which visit's, and when. Each story has patients of its own.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { adt, ago, gone, HERE, local, Registrar, resent, segment, utc, ZONE } from "./registrar.mjs";
import { freePort, openHospital } from "./support.mjs";

let hospital;
let desk;
const configure = (more) => hospital.restartWith(`[hl7]\nlisten = 127.0.0.1:${desk.port}\n${more}`);
before(async () => {
  hospital = await openHospital(ZONE);
  desk = new Registrar(hospital, await freePort());
  await configure("mrn_authority = HOSP");
});
after(() => hospital.restartWith("").finally(() => hospital.close()));

const ANN = { mrn: true, name: "Vale, Ann" };
const step = (patient, name, body) => hospital.ask(`POST /v1/patients/${patient.id}/${name}`, body);
const tidy = () => hospital.sql("select status from run_command('tidy', '{}', '{}')");

/** With one control id, one time of sending that is long past, and no time of the event. */
const bare = (event, ids, name, kind = "E", code = "") =>
  `MSH|^~\\&|REG|HOSP|INTAKED|example|20260307150000||ADT^${event}|1|P|2.5.1
   EVN|${event}
   PID|1||${ids}||${name}
   ${segment("PV1", { 1: 1, 2: kind, 36: code })}`;

test("messages with no time of their own: another issuer, an alias, an admission and a cancellation", async () => {
  const [ann, bo, ed] = [await desk.patient(ANN), await desk.patient(), await desk.patient()];
  await desk.send(
    bare("A03", `${ann.mrn}^^^CLINIC^MR~9999^^^HOSP^MR`, "Stone^Ben", "E", "20"),
    bare("A08", ann.byTag, "Trauma^Alpha^^^^^A"),
  );
  await desk.expect(ann, { ...HERE, name: "Vale, Ann", other_names: ["Trauma, Alpha"] });
  await desk.send(bare("A06", bo.byTag, "Marsh^Bo", "I"));
  await desk.expect(bo, gone("admitted"));
  await desk.send(bare("A03", bo.byTag, "Marsh^Bo", "I", "01"));
  await desk.expect(bo, gone("admitted"));
  const wrong = bare("A04", `${ed.byTag}~7011^^^HOSP^MR`, "Finch^Cy");
  await desk.send(wrong, bare("A11", `${ed.byTag}~7011^^^HOSP^MR`, "Finch^Cy"));
  await desk.expect(ed, { ...HERE, name: null, mrn: null });
  await desk.send(bare("A04", `${ed.byTag}~8011^^^HOSP^MR`, "Vale^Ed"), wrong, wrong.replace("|1|P|", "|2|P|"));
  await desk.expect(ed, { ...HERE, name: "Vale, Ed", mrn: "8011", other_names: [], other_mrns: [] });
});

test("the assigning authority decides, in whichever field the number stands", async () => {
  const ann = await desk.patient({ mrn: true });
  const { mrn } = ann;
  const theirs = [
    { 3: `${mrn}^^^CLINIC` },
    { 3: `${mrn}^^^&1.2.9&ISO^MR` },
    { 3: `1^^^HOSP^MR~${mrn}^^^HOSP^AN~${mrn}^^^HOSP^SS~${mrn}` },
    { 3: "1^^^HOSP^MR", 18: `${mrn}^^^HOSP` },
    { 2: mrn, 3: "1^^^HOSP^MR", 4: `${mrn}^^^CLINIC^MR` },
    { 3: '""', 18: mrn },
  ];
  await desk.send(...theirs.map((pid) => adt("A03", "", { name: "Stone^Ben", code: 20, pid })));
  await desk.expect(ann, { ...HERE, name: null });
  const ours = [
    { 3: `${mrn}^^^HOSP` },
    { 3: `5^^^CLINIC^MR~${mrn}^5^M11^HOSP&1.2.3&ISO^MRN` },
    { 2: `${mrn}^^^HOSP^MR`, 3: "5^^^CLINIC^MR" },
    { 4: `${mrn}^^^HOSP` },
    { 3: `000${mrn}^^^HOSP^MR` },
    { 18: ann.byTag },
    { 3: `${ann.tag}^^^&TRIAGE&L^PT` },
  ];
  for (const [n, pid] of ours.entries()) {
    await desk.send(adt("A08", "", { name: `Vale^Ann${n}`, pid }));
    await desk.expect(ann, { mrn, name: `Vale, Ann${n}` });
  }
});

test("a number that may not be an MRN needs something else to confirm it", async () => {
  const [nameless, ann] = [await desk.patient({ mrn: true }), await desk.patient(ANN)];
  await desk.send(
    adt("A08", nameless.mrn, { name: "Stone^Ben" }),
    adt("A08", `2^^^HOSP^MR~${nameless.mrn}^^^HOSP`, { name: "Stone^Ben" }),
    adt("A03", `${nameless.mrn}^^^^MR`, { code: 20, at: 5 }),
    adt("A03", ann.mrn, { name: "VALE^ANN", code: "01" }),
  );
  await desk.expect(nameless, { ...HERE, name: null }, "unsure_death", "unsure_mrn", "unsure_mrn");
  await desk.expect(ann, gone("discharged"));
});

test("a message about another visit changes nothing", async () => {
  const ann = await desk.patient(ANN);
  const other = { name: "Vale^Annie", code: "01", at: 5 };
  await desk.send(
    adt("A04", ann.byMrn, { visit: "E1", at: 110 }),
    adt("A03", ann.byMrn, { ...other, kind: "O" }),
    adt("A03", ann.byBoth, { ...other, kind: "O", visit: "O2" }),
    adt("A03", ann.byMrn, { ...other, kind: "R", visit: "R3" }),
    adt("A05", ann.byMrn, { ...other, kind: "P", visit: "P4" }),
    adt("A11", ann.byMrn, { ...other, kind: "O", visit: "O2" }),
    adt("A02", ann.byMrn, { ...other, kind: "O", visit: "O2", pv1: { 3: "CLINIC^4" } }),
    adt("A03", ann.byMrn, { ...other, visit: "E0", pv1: { 44: utc(9000), 45: utc(8800) } }),
    adt("A03", ann.byMrn, { ...other, kind: "I", visit: "I0", pv1: { 44: utc(9000) } }),
    adt("A01", ann.byMrn, { ...other, kind: "I", visit: "I0", at: 9000 }),
  );
  await desk.expect(ann, { ...HERE, name: "Vale, Ann", location: null });
  await desk.send(adt("A03", ann.byMrn, { ...other, visit: "E5" }));
  await desk.expect(ann, { ...HERE, name: "Vale, Ann" }, "which_visit");
  await desk.settle(ann, "dismiss");
  await desk.send(adt("A03", ann.byMrn, { visit: "E1", code: "01", pv1: { 45: utc(20) } }));
  await desk.expect(ann, { ...gone("discharged"), departed_at: ago(20) });
});

test("with no visit known, staff are asked about an outpatient's or an inpatient's discharge", async () => {
  for (const kind of ["O", "I", "X9"]) {
    const ann = await desk.patient(ANN);
    await desk.send(adt("A03", ann.byMrn, { kind, code: "01" }));
    await desk.expect(ann, HERE, "which_visit");
    await desk.settle(ann, "apply");
    await desk.expect(ann, gone(kind === "I" ? "admitted" : "discharged"));
  }
});

test("the event's time is read from whichever field has it, in its zone", async () => {
  const none = { sent: utc(0), evn: { 2: "" } };
  const tokyo = `${local(0, "Asia/Tokyo")}+0900`;
  for (const [times, departed] of [
    [{ at: 5, sent: local(5), evn: { 6: utc(20) }, pv1: { 45: local(30) } }, ago(30)],
    [{ at: 5, evn: { 6: `${local(20, "Asia/Kolkata")}.25+0530` }, pv1: { 45: '""' } }, ago(20)],
    [{ sent: tokyo, evn: { 2: local(40, "Asia/Tokyo") } }, ago(40)],
    [{ ...none, sent: local(50) }, ago(50)],
    [{ ...none, sent: local(3000) }, null],
    [{ ...none, evn: { 2: local(4000).slice(0, 8) } }, null],
    [{ at: 0, evn: { 6: utc(3000) } }, null],
  ]) {
    const ann = await desk.patient(ANN);
    await desk.send(adt("A03", ann.byMrn, { code: "01", ...times }));
    await desk.expect(ann, { departed_at: departed });
  }
  const ann = await desk.patient(ANN);
  await desk.send(adt("A03", ann.byMrn, { code: "01", pv1: { 45: "3/7/26 2pm" } }));
  await desk.expect(ann, HERE, "which_visit");
});

test("an old message that is sent again changes nothing", async () => {
  const ann = await desk.patient();
  const named = adt("A08", ann.byBoth, { name: "Zulu^Kilo", at: 100 });
  const left = adt("A03", ann.byBoth, { code: "01", at: 60 });
  await desk.send(named, adt("A08", ann.byMrn, { name: "Vale^Ann", at: 90 }), named, resent(named));
  await desk.send(left, adt("A13", ann.byMrn, { at: 50, evn: { 6: utc(60) } }), left, resent(left));
  await desk.expect(ann, { ...HERE, name: "Vale, Ann", other_names: [] });

  const again = adt("A03", ann.byBoth, { code: "07", at: 40 });
  await desk.send(again);
  await step(ann, "undo", {});
  await desk.send(again, resent(again));
  await desk.expect(ann, HERE);

  await step(ann, "depart", { outcome: "discharged", at: ago(30) });
  await hospital.arrive({ tag: ann.tag, at: ago(20) });
  await desk.send(adt("A03", ann.byBoth, { code: "01", at: 25 }));
  await desk.expect(ann, HERE);
  await desk.send(adt("A03", ann.byBoth, { code: "02", at: 5 }));
  await desk.expect(ann, gone("transferred"));
});

const permutations = (items) =>
  items.length < 2
    ? [items]
    : items.flatMap((item) => permutations(items.filter((each) => each !== item)).map((rest) => [item, ...rest]));

test("in whatever order messages come, the record ends the same", async () => {
  const stories = [
    [
      (p) => adt("A04", p.byBoth, { name: "Trauma^Alpha", visit: 1, at: 100 }),
      (p) => adt("A03", p.byBoth, { name: "Vale^An", visit: 1, code: "01", at: 80 }),
      (p) => adt("A13", p.byBoth, { name: "Vale^Ann", visit: 1, at: 70 }),
      (p) => ({ ...HERE, name: "Vale, Ann", mrn: p.mrn }),
    ],
    [
      (p) => adt("A04", `${p.byTag}~9${p.byMrn}`, { name: "Finch^Cy", visit: 1, at: 100 }),
      (p) => adt("A11", `${p.byTag}~9${p.byMrn}`, { name: "Finch^Cy", visit: 1, at: 90 }),
      (p) => adt("A04", p.byBoth, { name: "Vale^Ed", visit: 2, at: 80 }),
      (p) => ({ ...HERE, name: "Vale, Ed", mrn: p.mrn }),
    ],
    [
      (p) => adt("A04", p.byBoth, { visit: 1, at: 100 }),
      (p) => adt("A01", p.byBoth, { kind: "I", visit: 2, at: 60 }),
      (p) => adt("A03", p.byBoth, { kind: "I", visit: 2, code: "01", at: 10 }),
      () => gone("admitted"),
    ],
    [
      (p) => adt("A04", `${p.byTag}~9${p.byMrn}`, { name: "Trauma^Bravo", at: 100 }),
      (p) => adt("A40", p.byBoth, { name: "Vale^Ed", mrg: `9${p.byMrn}`, kind: null, at: 90 }),
      (p) => adt("A02", p.byBoth, { name: "Vale^Ed", pv1: { 3: "ED^4" }, at: 80 }),
      (p) => ({ name: "Vale, Ed", mrn: p.mrn, location: "ED 4" }),
    ],
  ];
  for (const [n, story] of stories.entries())
    for (const order of permutations([0, 1, 2])) {
      const patient = await desk.patient();
      await desk.answers(...order.map((each) => story[each](patient)));
      await desk.expect(patient, story[3](patient)).catch((error) => assert.fail(`${n}: ${order}: ${error.message}`));
    }
});

test("every usual discharge code has its outcome", async () => {
  const codes = {
    discharged: "01 1 06 08 50 81 86 HOME",
    transferred: "02 03 04 05 21 43 51 61 62 63 64 65 66 69 70 82 83 84 85 87 88 89 90 91 92 93 94 95",
    left: "07 AMA X^LWBS",
    admitted: "09",
    died: "20 40 41 42 20^Expired^HL70112 EXP",
  };
  const ann = await desk.patient(ANN);
  const all = Object.entries(codes).flatMap(([outcome, list]) => list.split(" ").map((code) => [code, outcome]));
  await desk.send(
    ...all.flatMap(([code], n) => [
      adt("A03", ann.byMrn, { code, at: 100 - n }),
      adt("A13", ann.byMrn, { at: 100 - n }),
    ]),
  );
  const { events } = await hospital.ask(`GET /v1/patients/${ann.id}/events`);
  assert.deepEqual(
    events.filter(({ type }) => type === "patient.departed").map(({ data }, n) => [all[n][0], data.reported.outcome]),
    all,
  );
  await desk.send(adt("A03", ann.byMrn, { code: 30, at: 9 }));
  await desk.expect(ann, HERE);
  await desk.send(adt("A03", ann.byMrn, { code: "ZZ", at: 8 }));
  await desk.expect(ann, gone(null), "unknown_disposition");
  await desk.settle(ann, "dismiss");
  await desk.send(adt("A08", ann.byMrn, { code: "02", at: 7, pv1: { 37: "Coast Clinic" } }));
  await desk.expect(ann, { ...gone("transferred"), to: "Coast Clinic", departed_at: ago(8) });
  await desk.send(adt("A03", ann.byMrn, { code: "01", at: 6 }));
  await desk.expect(ann, gone("transferred"), "other_outcome");
  await desk.settle(ann, "apply");
  await desk.expect(ann, gone("discharged"));
});

test("a death is never recorded on a doubtful match", async () => {
  const known = { ...ANN, sex: "f", birth_date: "1980-05-06" };
  for (const [reason, message] of [
    ["other_person", (p) => adt("A03", p.byMrn, { name: "Stone^Ben", code: 20 })],
    ["other_person", (p) => adt("A03", p.byTag, { name: "Stone^Ben", code: 20 })],
    ["unsure_death", (p) => adt("A03", p.byBoth, { name: "Vale^Ed", code: 20 })],
    ["unsure_death", (p) => adt("A03", p.byMrn, { name: "Vale^Ann", code: 20, pid: { 7: "20100506" } })],
    ["unsure_death", (p) => adt("A03", p.byMrn, { code: 20, pid: { 8: "M" } })],
    ["unsure_death", (p) => adt("A03", `X99999^^^TRIAGE~${p.byMrn}`, { code: 20 })],
    ["unsure_death", (p) => adt("A03", p.byBoth, { code: 23 })],
    ["unsure_death", (p) => adt("A03", p.byBoth, { code: "01", pid: { 30: "Y" } })],
    ["unsure_death", (p) => adt("A03", p.byBoth, { code: "20^Home" })],
    ["which_visit", (p) => adt("A03", p.byMrn, { code: 20, kind: "O" })],
    ["no_discharge", (p) => adt("A08", p.byBoth, { pid: { 29: utc(15), 30: "Y" } })],
  ]) {
    const ann = await desk.patient(known);
    await desk.send(message(ann), adt("A08", ann.byBoth, { name: "Vale^Ann", at: 5 }));
    await desk.expect(ann, { ...HERE, name: "Vale, Ann" }, reason);
    await desk.settle(ann, "apply");
    await desk.expect(ann, gone("died"));
  }

  const renamed = await desk.patient(ANN);
  await desk.send(
    adt("A08", renamed.byMrn, { name: "Stone^Ben" }),
    adt("A03", renamed.byMrn, { name: "Stone^Ben", code: 20 }),
  );
  await desk.expect(renamed, { ...HERE, other_names: ["Vale, Ann"] }, "unsure_death", "renamed");
  const short = await desk.patient({ tag: "417" });
  await desk.send(adt("A03", "417^^^TRIAGE", { code: 20 }));
  await desk.expect(short, HERE, "unsure_death");
  const twins = [await desk.patient({ mrn: "6100" }), await desk.patient({ mrn: "6100" })];
  await desk.send(adt("A03", "6100^^^HOSP^MR", { code: 20 }));
  for (const twin of twins) await desk.expect(twin, HERE, "several");
  await desk.settle(twins[1], "apply");
  await desk.expect(twins[0], HERE);
  await desk.expect(twins[1], gone("died"));
});

test("admissions, and what takes them back", async () => {
  const ann = await desk.patient();
  let at = 100;
  for (const [event, more, expected, ...reasons] of [
    ["A01", { name: "Vale^Ann", visit: 1 }, HERE],
    ["A01", { kind: "I", visit: 2, pv1: { 3: "ICU^7" } }, { ...gone("admitted"), to: "ICU 7" }],
    ["A02", { kind: "I", visit: 2, pv1: { 3: "4W^412^B" } }, { to: "4W 412 B", location: null }],
    ["A11", { kind: "I", visit: 2 }, { ...HERE, name: "Vale, Ann", mrn: ann.mrn, to: null }],
    ["A08", { kind: "I", visit: 1 }, HERE, "inpatient"],
    ["A06", { kind: "I", visit: 1 }, gone("admitted")],
    ["A07", { visit: 1 }, HERE],
    ["A06", { kind: "I", visit: 3, mrg: ann.byMrn }, gone("admitted")],
    ["A03", { visit: 1, code: "01" }, gone("admitted")],
    ["A03", { kind: "I", visit: 3, code: "02" }, gone("admitted")],
    ["A13", { kind: "I", visit: 3 }, gone("admitted")],
    ["A03", { kind: "I", visit: 3, code: 20 }, gone("admitted"), "died_later"],
  ]) {
    await desk.send(adt(event, ann.byBoth, { ...more, at: at-- }));
    await desk.expect(ann, expected, ...reasons);
  }
  await desk.settle(ann, "apply");
  await desk.expect(ann, gone("died"));

  const bo = await desk.patient({ mrn: true });
  await step(bo, "depart", { outcome: "admitted", at: ago(30) });
  await desk.send(adt("A03", bo.byMrn, { kind: "I", code: "01" }), adt("A13", bo.byMrn, { kind: "I", at: 9 }));
  await desk.expect(bo, gone("admitted"));
  await desk.send(adt("A07", bo.byMrn, { at: 8 }));
  await desk.expect(bo, gone("admitted"), "departed");
});

test("moves go to listed rooms, in the order in which they happened", async () => {
  await hospital.ask("PUT /v1/locations", { locations: [{ name: "Trauma 1" }, { name: "Bay 2" }] });
  const [ann, bo] = [await desk.patient({ mrn: true }), await desk.patient({ mrn: true, location: "Hall" })];
  const move = (event, to, at, evn) => adt(event, ann.byMrn, { at, evn, pv1: { 3: to } });
  for (const [message, location] of [
    [move("A04", "ED^^^HOSP", 110), null],
    [move("A02", "ED^TRAUMA1^A^HOSP", 100), "Trauma 1"],
    [move("A08", "ED^WAIT", 95), "Trauma 1"],
    [move("A02", "ED^BAY^2", 90), "Bay 2"],
    [move("A02", "CT", 85, { 6: utc(95) }), "Bay 2"],
    [move("A12", "ED^TRAUMA1", 80, { 6: utc(90) }), "Trauma 1"],
    [move("A02", "", 75), "Trauma 1"],
    [move("A02", '""', 70), null],
    [adt("A17", ann.byMrn, { at: 60, pv1: { 3: "ED^9" }, rest: `PID|2||${bo.byMrn}\rPV1|2|E|ED^8` }), "ED 9"],
  ]) {
    await desk.send(message);
    await desk.expect(ann, { ...HERE, location });
  }
  await desk.expect(bo, { location: "ED 8" });
  await hospital.ask(`PATCH /v1/patients/${ann.id}`, { location: "X-ray", at: ago(30) });
  await desk.send(move("A02", "ED^3", 40));
  await desk.expect(ann, { location: "X-ray" });
});

test("the legal name wins wherever it stands, and the others still find the patient", async () => {
  const ann = await desk.patient();
  let at = 100;
  for (const [event, more, name] of [
    ["A04", { name: "Zulu^Kilo", pid: { 31: "Y" } }, null],
    ["A08", { name: "Doe^Jane" }, "Doe, Jane"],
    ["A08", { name: "Vale^Annie^^^^^D" }, "Vale, Annie"],
    ["A31", { name: "Rossi^Ann^^^^^M~Zulu^Kilo^^^^^A~Vale^Ann^B^^^^L", kind: "N" }, "Vale, Ann B"],
    ["A08", { name: "Vale^Annie^^^^^D" }, "Vale, Ann B"],
    ["A08", { name: "Trauma^Alpha" }, "Vale, Ann B"],
    ["A08", { name: "Kit^Kat^^^^^N~Mask^Ed^^^^^S" }, "Vale, Ann B"],
    ["A08", { name: "Lima^Echo", pid: { 32: "AL" } }, "Vale, Ann B"],
    ["A08", {}, "Vale, Ann B"],
    ["A28", { name: 'Vale^Ann^""', kind: null }, "Vale, Ann"],
    ["A08", { name: '""' }, null],
  ]) {
    await desk.send(adt(event, ann.byBoth, { ...more, at: at-- }));
    await desk.expect(ann, { name });
  }
  for (const word of ["rossi", "zulu"])
    assert.ok((await hospital.patients(`q=${word}`)).some(({ id }) => id === ann.id));
  const typed = await desk.patient(ANN);
  await desk.send(adt("A08", typed.byTag, { name: '""', pid: { 2: '""' } }));
  await desk.expect(typed, { name: "Vale, Ann", mrn: typed.mrn });
});

test("a merge, in any of its forms, gives the new MRN; only a corrected number stops finding them", async () => {
  for (const event of ["A18", "A30", "A34", "A36", "A39", "A40", "A43", "A46", "A47", "A48"]) {
    const ann = await desk.patient(ANN);
    const mrg = ["A39", "A46"].includes(event) ? `|||${ann.byMrn}` : `5^^^CLINIC^MR~${ann.byMrn}`;
    await desk.send(adt(event, `8${ann.byMrn}`, { mrg, kind: null, at: 30 }));
    await desk.expect(ann, { mrn: `8${ann.mrn}`, other_mrns: event <= "A40" ? [ann.mrn] : [] });
    if (event !== "A47") continue;
    await desk.send(adt("A03", ann.byMrn, { code: "01", at: 20 }), adt("A02", ann.byMrn, { at: 40, pv1: { 3: "CT" } }));
    await desk.expect(ann, { ...HERE, mrn: `8${ann.mrn}`, location: "CT" });
  }
  const bo = await desk.patient({ mrn: true });
  const there = adt("A40", `8${bo.byMrn}`, { mrg: bo.byMrn, at: 30 });
  await desk.send(there, adt("A40", bo.byMrn, { mrg: `8${bo.byMrn}`, at: 20 }), resent(there));
  await desk.expect(bo, { mrn: bo.mrn });
  await desk.send(adt("A40", "5^^^CLINIC^MR", { mrg: bo.byMrn }));
  await desk.expect(bo, { mrn: bo.mrn }, "no_new_mrn");
});

test("a merge that joins two of our records flags them, and each of its groups is read", async () => {
  const [a, b, c, d, e, f, g] = await Promise.all([..."abcdefg"].map(() => desk.patient({ mrn: true })));
  const rest = `PID|2||1^^^HOSP^MR\rMRG|2^^^HOSP^MR\rPID|3||8${c.byMrn}||Marsh^Bo\rMRG|${c.byMrn}`;
  await desk.send(
    adt("A40", a.byMrn, { name: "Vale^Ann", mrg: b.byMrn, kind: null, rest }),
    adt("A24", d.byMrn, { kind: null, rest: `PID|2||${e.byMrn}` }),
  );
  await desk.expect(a, { name: "Vale, Ann", possible_duplicates: [b.id] });
  await desk.expect(b, { ...HERE, mrn: a.mrn, other_mrns: [b.mrn], possible_duplicates: [a.id] });
  await desk.expect(c, { name: "Marsh, Bo", mrn: `8${c.mrn}` });
  await desk.expect(e, { mrn: e.mrn, possible_duplicates: [d.id] });
  await step(f, "keep-apart", { from: g.id });
  await desk.send(adt("A40", f.byMrn, { mrg: g.byMrn }));
  await desk.expect(f, { possible_duplicates: [] }, "kept_apart");
});

test("a visit that is renumbered, or moved to another person, is followed only if it is this one", async () => {
  const ann = await desk.patient();
  await desk.send(
    adt("A04", ann.byBoth, { name: "Finch^Cy", visit: "V1", pid: { 18: "A1" }, at: 100 }),
    adt("A44", `7${ann.byMrn}`, { name: "Stone^Ben", mrg: `${ann.byMrn}||A0`, pid: { 18: "A0" }, kind: null, at: 90 }),
    adt("A50", ann.byMrn, { visit: "V2", mrg: `${ann.byMrn}||||V1`, at: 80 }),
  );
  await desk.expect(ann, { name: "Finch, Cy", mrn: ann.mrn });
  const rest = `MRG|${ann.byMrn}||||V2\r${segment("PV1", { 2: "E", 19: "V2" })}`;
  await desk.send(
    adt("A45", `8${ann.byMrn}`, { name: "Vale^Ann", mrg: `${ann.byMrn}||||V0`, visit: "V0", at: 70, rest }),
    adt("A03", `8${ann.byMrn}`, { visit: "V2", code: "01", at: 60 }),
  );
  await desk.expect(ann, { ...gone("discharged"), name: "Vale, Ann", mrn: `8${ann.mrn}`, other_mrns: [] });
});

test("a tag and an MRN that disagree are left to staff", async () => {
  const [ann, bo] = [await desk.patient(ANN), await desk.patient()];
  const wrong = adt("A08", `${ann.byTag}~8${ann.byMrn}`, { name: "Stone^Ben" });
  for (const answer of await desk.answers(wrong, wrong, resent(wrong))) assert.match(answer, /^AE .*another medical/);
  await desk.expect(ann, { name: "Vale, Ann" }, "other_mrn");
  await desk.settle(ann, "dismiss");
  await desk.answers(resent(wrong));
  await desk.expect(ann, { name: "Vale, Ann" });
  await desk.send(adt("A04", `${bo.byTag}~${ann.byMrn}`, { name: "Vale^Ann" }));
  await desk.expect(bo, { name: null, mrn: null, possible_duplicates: [ann.id] }, "two_records");
  await desk.settle(bo, "apply");
  await desk.expect(bo, { name: "Vale, Ann", mrn: ann.mrn });
  const { events } = await hospital.ask(`GET /v1/events?after=${(await hospital.ask("GET /v1/capacity")).seq - 1}`);
  assert.deepEqual([events[0].summary, events[0].role], ["A registration message was applied", "staff"]);
  assert.notEqual(events[0].actor, "HL7");
});

test("a message that comes before the arrival waits for it", async () => {
  const [early, next, called] = [desk.newNumbers(), desk.newNumbers(), desk.newNumbers()];
  await desk.send(
    adt("A04", early.byBoth, { name: "Trauma^Alpha" }),
    adt("A08", early.byMrn, { name: "Vale^Ann", at: 9 }),
  );
  assert.equal((await desk.doubtsOf(early))[0].reason, "unknown_tag");
  const ann = await desk.patient({}, early);
  await desk.send(adt("A04", next.byBoth, { name: "Marsh^Bo" }));
  const bo = await desk.patient({}, next);
  await desk.send(adt("A03", bo.byMrn, { code: "01", at: 5 }));
  await desk.expect(bo, { ...gone("discharged"), name: "Marsh, Bo" });

  const [{ id }] = await hospital.notify({ at: ago(130), patients: [{ tag: called.tag }] });
  await desk.send(adt("A03", called.byTag, { code: "07" }));
  await desk.expect({ id }, { status: "inbound" }, "not_arrived");
  await assert.rejects(desk.settle({ id }, "apply"), /Record the arrival first/);
  await desk.patient({}, called);
  while (tidy() === "202\n");
  await desk.expect(ann, { name: "Vale, Ann", mrn: ann.mrn });
  await desk.expect({ id }, gone("left"));
});

test("a drill's doubts stay in its ledger", async () => {
  const [ann, numbers] = [await desk.patient(), desk.newNumbers()];
  await desk.send(adt("A04", numbers.byBoth, { mode: "T" }));
  assert.deepEqual(await desk.doubtsOf(numbers), []);
  const [{ id }] = await desk.doubtsOf(numbers, true);
  await assert.rejects(hospital.ask(`POST /v1/registration/doubts/${id}/apply`, { patient: ann.id }), /ledger/);
});

test("what can't be taken whole is refused, with the cause", async () => {
  const ann = await desk.patient(ANN);
  const left = adt("A03", ann.byMrn, { code: "01" });
  const answers = await desk.answers(
    `${adt("A08", "1^^^HOSP^MR")}\r${left}`,
    adt("A40", ann.byMrn, { rest: "PID|||1^^^HOSP^MR\rMRG|2^^^HOSP^MR\r".repeat(200) }),
    adt("A08", ann.byMrn, { name: "x".repeat(501) }),
    left.replace("\rPID", " PID"),
    left.replace("ADT^A03", "ADT").replace("EVN|A03", "EVN|"),
  );
  for (const [n, cause] of [
    /^AR .*one MSH/,
    /^AE .*200 people/,
    /^AE .*500 char/,
    /^AE .*a PID/,
    /^AE .*trigger/,
  ].entries())
    assert.match(answers[n], cause);
  await desk.expect(ann, { ...HERE, name: "Vale, Ann" });
});

test("reading doubts is audited, and erasure reaches every message", async () => {
  const [ann, nobody] = [await desk.patient(), desk.newNumbers()];
  await desk.answers(
    adt("A04", ann.byBoth, { name: "Quixley^Ann~Quillon^Ann^^^^^M", visit: "QUIV1" }),
    adt("A08", `${ann.byTag}~8${ann.byMrn}`, { name: "Quibble^Ben" }),
    adt("A04", nobody.byBoth, { name: "Quince^Cy" }),
  );
  await desk.doubtsOf(ann);
  assert.equal((await hospital.ask(`GET /v1/audit?patient=${ann.id}`)).audit[0].action, "registration_doubts");
  const dump = () => String(hospital.postgresTool("pg_dump", hospital.env.DB, { maxBuffer: 1 << 28 }));
  await hospital.ask("POST /v1/erasures", { patient: ann.id });
  assert.deepEqual([...new Set(dump().match(/qui(xley|llon|v1|bble|nce)/gi))].sort(), ["Quince", "quince"]);
  await hospital.reset();
  const { incident } = await hospital.arrive({ incident: "Bus" });
  await desk.send(adt("A04", nobody.byBoth, { name: "Quince^Cy" }));
  await hospital.ask("POST /v1/erasures", { incident });
  assert.equal(hospital.sql("select count(*) from registration_messages"), "0\n");
  await desk.send(adt("A04", nobody.byBoth, { name: "Quince^Cy" }));
  hospital.sql("update registration_messages set received_at = now() - window_registration()");
  while (tidy() === "202\n");
  assert.equal(hospital.sql("select count(*) from registration_messages"), "0\n");
});

test("the setting may have both the authority's name and its universal id", async () => {
  await configure("mrn_authority = HOSP&1.2.3&ISO");
  const ann = await desk.patient({ mrn: true });
  for (const [authority, name] of [
    ["HOSP&1.2.9&ISO", null],
    ["&1.2.3&ISO", "One"],
    ["HOSP", "Two"],
  ]) {
    await desk.send(adt("A08", `${ann.mrn}^^^${authority}`, { name: name ?? "Wrong" }));
    await desk.expect(ann, { name });
  }
});

test("with no mrn_authority, any issuer's MRN still counts, unless there is reason to doubt it", async () => {
  await configure("");
  const [ann, nameless, bo] = [await desk.patient(ANN), await desk.patient({ mrn: true }), await desk.patient()];
  await desk.send(bare("A03", `${ann.mrn}^^^CLINIC^MR~9999^^^HOSP^MR`, "Stone^Ben", "E", "20"));
  await desk.expect(ann, { ...HERE, name: "Vale, Ann" }, "unsure_mrn");
  await desk.send(
    adt("A08", `${nameless.mrn}^^^EPIC^MR`, { name: "Stone^Ben" }),
    adt("A03", `${nameless.mrn}^^^EPIC^MR`, { name: "Stone^Ben", code: 20 }),
  );
  await desk.expect(nameless, { ...HERE, name: "Stone, Ben" }, "unsure_death");
  await desk.send(
    adt("A04", `${bo.byTag}~${bo.mrn}^^^EPIC^MR`, { name: "Marsh^Bo" }),
    adt("A08", `${bo.mrn}^^^CLINIC^MR`, { name: "Stone^Ben" }),
    adt("A03", `${bo.mrn}^^^EPIC^MR`, { name: "Marsh^Bo", code: 20 }),
  );
  await desk.expect(bo, { ...gone("died"), name: "Marsh, Bo" }, "unsure_mrn");
});
