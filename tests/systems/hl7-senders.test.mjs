// Whole visits, as different kinds of registration system write them. The messages are invented, after those
// systems' habits: none comes from a real one.
import assert from "node:assert/strict";
import { after, before, test } from "node:test";
import { ago, gone, HERE, local, Registrar, segment, utc, ZONE } from "./registrar.mjs";
import { freePort, openHospital } from "./support.mjs";

let hospital;
let desk;
before(async () => {
  hospital = await openHospital(ZONE);
  desk = new Registrar(hospital, await freePort());
  await hospital.restartWith(`[hl7]\nlisten = 127.0.0.1:${desk.port}\nmrn_authority = HOSP`);
});
after(() => hospital.restartWith("").finally(() => hospital.close()));

let id = 0;
const pid = (fields) => segment("PID", { 1: 1, ...fields });
const pv1 = (fields) => segment("PV1", { 1: 1, ...fields });
const toMinute = (minutes) => local(minutes).slice(0, 12);
const wholeMinute = (minutes) => ago(minutes).replace(/\d\d\.000Z/, "00.000Z");

const epicLike = (event, at, ...segments) =>
  `MSH|^~\\&|EPIC|HOSP|INTAKED||${local(at)}|REG12|ADT^${event}|${++id}|P|2.3|||||||||||
   EVN|${event}|${local(at)}||ADT_EVENT|REG12^CLERK^INVENTED^^^^^^HOSP^^^^^ED|${local(at + 1)}
   ${segments.join("\n")}
   ZPV|1|||||||||||||||||||||||||||||||`;

const cernerLike = (event, at, ...segments) =>
  `MSH|^~\\&|HNAM|HOSP|ENGINE|HOSP|${utc(at)}||ADT^${event}|Q${++id}T${id}|P|2.3||||||8859/1
   EVN|${event}|${utc(at)}|||77^CLERK^INVENTED^^^^^^^PRSNL
   ${segments.join("\n")}`;

const meditechLike = (event, at, ...segments) =>
  `MSH|^~\\&|ADM|HOSP|||${toMinute(at)}||ADT^${event}|${++id}.${id}|P|2.4|||AL|NE
   EVN||${toMinute(at)}|||CLERK^INVENTED|${toMinute(at)}
   ${segments.join("\n")}`;

const oldStyle = (event, at, ...segments) =>
  `MSH|^~\\&|REG||||${toMinute(at)}||ADT|${++id}|P|2.3
   EVN|${event}|${toMinute(at)}
   ${segments.join("\n")}`;

test("Epic-like: a trauma alias is roomed, identified, merged into an old chart, and admitted", async () => {
  const p = await desk.patient();
  const alias = pid({
    3: `E881^^^EPI^EPI~${p.mrn}^^^HOSP^MRN~${p.byTag}`,
    5: "TRAUMA^OSCAR^^^^^D",
    7: 19000101,
    8: "U",
  });
  const real = pid({ 3: "E204^^^EPI^EPI~4471^^^HOSP^MRN", 5: "OKAFOR^NIA^J^^^^D~BELL^NIA^^^^^M", 7: 19880412, 8: "F" });
  const visit = (kind, place) => pv1({ 2: kind, 3: place, 19: 310044, 44: local(119) });
  await desk.send(
    epicLike("A04", 118, alias, visit("E", "ED^^^HOSP")),
    epicLike("A02", 110, alias, visit("E", "ED^TR2^TR2^HOSP^R")),
    epicLike("A40", 80, real, `MRG|E881^^^EPI^EPI~${p.mrn}^^^HOSP^MRN||||||TRAUMA^OSCAR`),
    epicLike("A31", 80, real, pv1({ 2: "N" })),
    epicLike("A08", 79, real, visit("E", "ED^TR2^TR2^HOSP^R")),
    epicLike("A06", 40, real, visit("I", "SICU^12^A^HOSP")),
  );
  await desk.expect(p, {
    ...gone("admitted"),
    name: "OKAFOR, NIA J",
    other_names: ["TRAUMA, OSCAR", "BELL, NIA"],
    mrn: "4471",
    other_mrns: [p.mrn],
    location: "ED TR2",
    to: "SICU 12 A",
    departed_at: ago(41),
  });
});

test("Epic-like: the discharge has no disposition until a coder's update, among a clinic's and last year's", async () => {
  const p = await desk.patient({ mrn: true });
  const person = pid({ 3: `${p.mrn}^^^HOSP^MRN`, 5: "LUND^PER^^^^^D", 18: 9001 });
  const visit = { 2: "E", 19: 310045, 44: local(119) };
  await desk.send(
    epicLike("A04", 118, person, pv1(visit)),
    epicLike("A08", 90, person, pv1({ 2: "E", 19: 120007, 36: "07", 44: local(500_000), 45: local(499_900) })),
    epicLike("A03", 80, person, pv1({ 2: "O", 3: "RAD", 19: 310046, 36: "01", 44: local(100), 45: local(81) })),
  );
  await desk.expect(p, { ...HERE, name: "LUND, PER" });
  await desk.send(
    epicLike("A08", 30, person, pv1({ ...visit, 45: local(32) })),
    epicLike("A03", 30, person, pv1({ ...visit, 45: local(32) })),
    epicLike("A08", 5, person, pv1({ ...visit, 36: "06^Home Health", 45: local(32) })),
  );
  await desk.expect(p, { ...gone("discharged"), departed_at: ago(32) });
});

test("Epic-like: a death is charted before the discharge", async () => {
  const p = await desk.patient({ name: "Ira Moss" });
  const person = { 3: `${p.mrn}^^^HOSP^MRN~${p.byTag}`, 5: "MOSS^IRA^T^^^^D" };
  const dead = pid({ ...person, 29: local(50), 30: "Y" });
  await desk.send(
    epicLike("A04", 118, pid({ ...person, 30: "N" }), pv1({ 2: "E", 19: 310047 })),
    epicLike("A31", 45, dead, pv1({ 2: "N" })),
  );
  await desk.expect(p, HERE, "no_discharge");
  await desk.send(epicLike("A03", 20, dead, pv1({ 2: "E", 19: 310047, 36: 20, 45: local(50) })));
  await desk.expect(p, { ...gone("died"), departed_at: ago(50) });
});

test("Cerner-like: an A01 opens the emergency visit, nulls fill the gaps, and a discharge is corrected", async () => {
  const p = await desk.patient();
  const person = pid({
    2: `${p.mrn}^^^HOSP^MRN`,
    3: `55120^^^CMRN^CMRN~${p.mrn}^^^HOSP^MRN`,
    4: `${p.byTag}^REFERRAL`,
    5: 'REYES^LUZ^""^""^""^^CURRENT~REYES^LUCY^^^^^PREVIOUS',
    18: "880011^^^HOSP FIN^FIN NBR",
    29: '""',
    30: '""',
  });
  const visit = (code, left) => pv1({ 2: "EMERGENCY", 3: 'ED^""^""^HOSP', 36: code, 44: utc(119), 45: left });
  await desk.send(cernerLike("A01", 117, person, visit('""', '""')));
  await desk.expect(p, { ...HERE, name: "REYES, LUZ", mrn: p.mrn, location: null });
  await desk.send(
    cernerLike("A03", 60, person, visit("01", utc(61))),
    cernerLike("A13", 55, person, visit('""', '""')),
    cernerLike("A03", 54, person, visit("02", utc(65))),
  );
  await desk.expect(p, { ...gone("transferred"), departed_at: ago(65) });
});

test("Cerner-like: two tags were registered as two people, who turn out to be one", async () => {
  const [a, b] = [await desk.patient(), await desk.patient()];
  const person = (p, name, account) => pid({ 3: p.byBoth, 5: name, 18: account });
  await desk.send(
    cernerLike("A04", 110, person(a, "HALE^JO", 880012), pv1({ 2: "E" })),
    cernerLike("A04", 100, person(b, "DISASTER^B17", 880013), pv1({ 2: "E" })),
    cernerLike("A34", 60, pid({ 3: a.byMrn, 5: "HALE^JO" }), `MRG|${b.byMrn}`),
  );
  await desk.expect(b, { ...HERE, possible_duplicates: [a.id] });
  await hospital.ask(`POST /v1/patients/${b.id}/merge`, { into: a.id });
  await desk.send(
    cernerLike("A11", 50, pid({ 3: a.byMrn, 5: "HALE^JO", 18: 880013 }), pv1({ 2: "E" })),
    cernerLike("A03", 20, pid({ 3: a.byMrn, 5: "HALE^JO", 18: 880012 }), pv1({ 2: "E", 36: "01" })),
  );
  await desk.expect(a, { ...gone("discharged"), name: "HALE, JO", mrn: a.mrn });
});

test("Cerner-like: observation is an A06 to an outpatient class, so staff say whether it is an admission", async () => {
  const p = await desk.patient();
  const person = pid({ 3: p.byBoth, 5: "NASH^AL", 18: 880014 });
  await desk.send(
    cernerLike("A04", 110, person, pv1({ 2: "E" })),
    cernerLike("A06", 50, person, pv1({ 2: "OBSERVATION", 3: "CDU^3" })),
  );
  await desk.expect(p, HERE, "class");
  await desk.settle(p, "apply");
  await desk.send(cernerLike("A03", 5, person, pv1({ 2: "OBSERVATION", 36: "01" })));
  await desk.expect(p, { ...gone("admitted"), to: "CDU 3" });
});

test("Meditech-like: the emergency account is closed, and an inpatient one is opened and closed", async () => {
  const p = await desk.patient();
  const person = (account) =>
    pid({ 3: `M000${p.mrn}^^^^MR^HOSP~${p.byTag}~H77^^^^PI^HOSP`, 5: "PIKE^RAY^^^^^L", 18: account });
  await desk.send(
    meditechLike("A04", 115, person("V0001"), pv1({ 2: "E", 3: "ER", 18: "ER", 44: toMinute(116) })),
    meditechLike("A03", 60, person("V0001"), pv1({ 2: "E", 3: "ER", 36: "ADM", 45: toMinute(60) })),
    meditechLike("A01", 60, person("V0002"), pv1({ 2: "I", 3: "3N^301^1", 18: "IN", 44: toMinute(60) })),
    meditechLike("A03", 5, person("V0002"), pv1({ 2: "I", 36: "HOM", 44: toMinute(60), 45: toMinute(5) })),
  );
  await desk.expect(p, { ...gone("admitted"), mrn: `M000${p.mrn}`, to: "3N 301 1", departed_at: wholeMinute(60) });
});

test("Meditech-like: an ambulance is pre-registered under the wrong tag, and that is cancelled", async () => {
  const numbers = desk.newNumbers();
  const [called] = await hospital.notify({ at: ago(130), patients: [{ tag: numbers.tag }] });
  const wrong = pid({ 3: `M0009^^^^MR^HOSP~${numbers.byTag}`, 5: "WREN^UMA" });
  await desk.send(meditechLike("A05", 128, wrong, pv1({ 2: "P", 18: "PRE ER" })));
  await desk.expect(called, { status: "inbound", name: "WREN, UMA" });
  await desk.send(meditechLike("A38", 125, wrong, pv1({ 2: "P" })));
  const p = await desk.patient({}, numbers);
  await desk.send(meditechLike("A04", 118, pid({ 3: `M0010^^^^MR^HOSP~${p.byTag}`, 5: "YATES^VI" }), pv1({ 2: "E" })));
  await desk.expect(p, { ...HERE, name: "YATES, VI", mrn: "M0010", other_names: [] });
});

test("version 2.3: bare numbers, the department as an outpatient service, an A18, and a one-digit code", async () => {
  const p = await desk.patient();
  const visit = (code) => pv1({ 2: "O", 3: "EMR", 10: "EMR", 36: code });
  await desk.send(
    oldStyle("A04", 115, pid({ 2: 31, 3: `${p.mrn}^4^M10`, 4: p.byTag, 5: "DOE,JOHN", 18: 501 }), visit()),
    oldStyle("A18", 70, pid({ 3: "0044120", 5: "IBARRA,TEO", 18: 501 }), `MRG|${p.mrn}`, visit()),
    oldStyle("A03", 30, pid({ 3: "0044120", 5: "IBARRA,TEO", 18: 501 }), visit(7)),
  );
  await desk.expect(p, { ...gone("left"), name: "IBARRA,TEO", mrn: "0044120" });
});

test("version 2.3: every visit is an outpatient's, so staff confirm the first message, and the rest follow", async () => {
  const p = await desk.patient({ mrn: true });
  const person = pid({ 3: `${p.mrn}^^^^MR`, 5: "GOLD^MAY", 18: 502 });
  await desk.send(
    oldStyle("A04", 115, person, pv1({ 2: "O" })),
    oldStyle("A03", 30, person, pv1({ 2: "O", 36: "01" })),
  );
  await desk.expect(p, { ...HERE, name: null }, "which_visit", "which_visit");
  await desk.settle(p, "apply");
  await desk.expect(p, { ...gone("discharged"), name: "GOLD, MAY" });
});

test("a health system's shared feed: a sister hospital has the same numbers", async () => {
  const p = await desk.patient({ mrn: true, name: "Eve Tan" });
  const fromSister = (event, at, ...segments) => cernerLike(event, at, ...segments).replace("|HOSP|", "|NORTH|");
  await desk.send(
    fromSister("A04", 100, pid({ 3: `${p.mrn}^^^NORTH^MR`, 5: "ROY^SAM" }), pv1({ 2: "E" })),
    fromSister("A40", 90, pid({ 3: "12^^^NORTH^MR~13^^^HOSP^MR", 5: "ROY^SAM" }), `MRG|${p.mrn}^^^NORTH^MR`),
    fromSister("A03", 80, pid({ 3: p.mrn, 5: "ROY^SAM", 30: "Y" }), pv1({ 2: "E", 36: 20 })),
    fromSister("A03", 70, pid({ 3: `${p.mrn}^^^^MR`, 5: "ROY^SAM" }), pv1({ 2: "E", 36: 20 })),
  );
  await desk.expect(p, { ...HERE, name: "Eve Tan", mrn: p.mrn });
});

test("an engine replays its whole queue, with new headers, after the patient has left and come back", async () => {
  const p = await desk.patient();
  const person = (name) => pid({ 3: p.byBoth, 5: name });
  const queue = () =>
    [
      cernerLike("A04", 115, person("ZULU^KILO"), pv1({ 2: "E", 19: 61 })),
      cernerLike("A02", 110, person("ZULU^KILO"), pv1({ 2: "E", 3: "ED^1", 19: 61 })),
      cernerLike("A08", 100, person("ADLER^BEA"), pv1({ 2: "E", 19: 61 })),
      cernerLike("A03", 60, person("ADLER^BEA"), pv1({ 2: "E", 19: 61, 36: "01" })),
    ].map((message) => message.replace(/\d{14}\+0000/, utc(0)));
  await desk.send(...queue());
  await hospital.arrive({ tag: p.tag, at: ago(30), location: "Hall" });
  await desk.send(cernerLike("A04", 28, person("ADLER^BEA"), pv1({ 2: "E", 19: 62 })), ...queue());
  await desk.expect(p, { ...HERE, name: "ADLER, BEA", location: "Hall" });
  await desk.send(cernerLike("A01", 10, person("ADLER^BEA"), pv1({ 2: "I", 19: 63 })), ...queue());
  await desk.expect(p, { ...gone("admitted"), name: "ADLER, BEA" });
});

test("a clerk mistypes a tag, and so registers a man onto a woman's record", async () => {
  const p = await desk.patient({ name: "Ann Vale", sex: "f" });
  const man = pid({ 3: p.byBoth, 5: "STONE^BEN", 8: "M" });
  await desk.send(epicLike("A04", 110, man, pv1({ 2: "E", 19: 71 })));
  await desk.expect(p, { name: "Ann Vale", mrn: null }, "other_person");
  await desk.send(epicLike("A11", 100, man, pv1({ 2: "E", 19: 71 })));
  await desk.expect(p, { ...HERE, name: "Ann Vale", mrn: null });
});

test("a sender whose times are UTC with no offset is hours ahead: its order holds, and no time is in the future", async () => {
  const p = await desk.patient();
  const ahead = (event, at, name, visit) =>
    `MSH|^~\\&|CLOUD|HOSP|||${local(at, "UTC")}||ADT^${event}^ADT_A01|${++id}|P|2.5.1
     EVN||${local(at, "UTC")}
     ${pid({ 3: p.byBoth, 5: name })}
     ${pv1({ 2: "E", ...visit })}`;
  await desk.send(ahead("A08", 50, "KERR^DI"), ahead("A04", 110, "KER^DI"), ahead("A03", 20, "KERR^DI", { 36: "01" }));
  await desk.expect(p, { ...gone("discharged"), name: "KERR, DI" });
  const { departed_at } = await hospital.ask(`GET /v1/patients/${p.id}`);
  assert.ok(Date.parse(departed_at) <= Date.now());
});
