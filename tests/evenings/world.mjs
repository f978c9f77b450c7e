// What really happens on one evening, and what people say of it. It knows nothing of the daemon's rules.
import { seeded } from "../chaos/support.mjs";
import { AMBIGUITIES, GUESSES } from "./rates.mjs";

export const COLORS = ["green", "yellow", "red"];

function dice(seed) {
  const below = seeded(Math.imul(seed, 0x9e3779b1) ^ (seed << 13)); // or neighboring seeds would begin alike
  const fraction = () => below(2 ** 30) / 2 ** 30;
  return {
    chance: (rate) => fraction() < rate,
    between: ([low, high]) => low + fraction() * (high - low),
    whole: ([low, high]) => low + below(high - low + 1),
    oneOf: (list) => list[below(list.length)],
    weighted(chances) {
      let left = fraction();
      for (const [name, chance] of Object.entries(chances)) {
        left -= chance;
        if (left < 0) return name;
      }
      return Object.keys(chances).at(-1);
    },
  };
}

/** By the keys of GUESSES.spelling, and as a bare number. */
export const spellings = ({ kind, number }) => ({
  "Medic 31": `${kind} ${number}`,
  "medic-31": `${kind.toLowerCase()}-${number}`,
  M31: `${kind[0]}${number}`,
  "Med 31": `${kind.slice(0, 3)} ${number}`,
  "MEDIC #31": `${kind.toUpperCase()} #${number}`,
  31: String(number),
});

/**
 * A run is one vehicle's journey, or one person's walk. Its steps are in the order in which they are entered:
 * a `call` (heard at `heard`), a `scan`, `unloaded`, or a `diversion`.
 */
class Evening {
  people = [];
  runs = [];
  steps = [];
  units = [];

  constructor(seed, isAmbiguous) {
    this.seed = seed;
    this.isAmbiguous = isAmbiguous;
    this.dice = dice(seed);
    this.series = this.openSeries();
    const size = this.dice.whole(GUESSES.patients);
    const walkIns = Array.from({ length: size }).filter(() => this.dice.chance(GUESSES.walkIn)).length;
    this.sendRiders(size - walkIns);
    for (let n = 0; n < walkIns; n++) this.sendWalkIn();
    this.steps.sort((a, b) => a.minute - b.minute);
    this.noteMistypedTags();
  }

  hasAmbiguity(name) {
    return this.dice.chance(AMBIGUITIES[name]) && this.isAmbiguous;
  }

  openSeries() {
    const { dice } = this;
    const series = ["E71", "C20", "52", "T09"]
      .slice(0, dice.whole(GUESSES.series))
      .map((prefix) => ({ prefix, next: dice.whole([10_000, 99_000]) }));
    if (this.hasAmbiguity("seriesShareLastFour")) series[1].next = series[0].next + dice.whole([-5, 5]);
    return series;
  }

  nextTag() {
    const series = this.dice.oneOf(this.series);
    do series.next++;
    while (this.dice.chance(GUESSES.tagGoesElsewhere));
    return `${series.prefix}${series.next}`;
  }

  changed(color) {
    const step = this.dice.chance(GUESSES.changeIsWorse) ? 1 : -1;
    const rank = COLORS.indexOf(color);
    return COLORS[rank + step] ?? COLORS[rank - step];
  }

  newPerson(run, colors, tagged) {
    const { dice } = this;
    const color = dice.weighted(colors);
    const tag = dice.chance(tagged) ? this.nextTag() : undefined;
    const person = {
      name: `person ${this.people.length + 1}`,
      run,
      sex: dice.oneOf(["f", "m"]),
      age: dice.whole(dice.chance(GUESSES.child) ? [1, 13] : [19, 85]),
      tag,
      doorTag: tag,
      color,
      laterColor: dice.chance(GUESSES.colorChangesOnTheWay) ? this.changed(color) : color,
      changesAt: dice.between([run.leaves, run.arrives]),
    };
    if (tag && dice.chance(GUESSES.tagLost))
      person.doorTag = dice.chance(GUESSES.tagReplaced) ? this.nextTag() : undefined;
    person.doorColor = dice.chance(GUESSES.colorDiffersAtDoor) ? this.changed(person.laterColor) : person.laterColor;
    this.people.push(person);
    run.people.push(person);
  }

  newRun(kind, leaves, unit) {
    const expected = leaves + this.dice.between(GUESSES.drive);
    const heldUp = this.dice.chance(GUESSES.heldUp);
    const arrives = expected + (heldUp ? this.dice.between(GUESSES.heldUpBy) : 0);
    const run = { number: this.runs.length + 1, kind, unit, leaves, expected, arrives, heldUp, people: [], calls: [] };
    this.runs.push(run);
    return run;
  }

  unitFor(leaves) {
    const { dice, units } = this;
    const back = units.filter((unit) => unit.freeAt <= leaves);
    if (back.length && dice.chance(GUESSES.secondTrip)) return dice.oneOf(back);
    const unit = { kind: "Medic" };
    const alone = units.filter((other) => !other.sharesNumber);
    if (alone.length && this.hasAmbiguity("mutualAid")) {
      const local = dice.oneOf(alone);
      local.sharesNumber = true;
      Object.assign(unit, { number: local.number, sharesNumber: true });
      Object.assign(unit, dice.chance(GUESSES.mutualAidSameName) ? { agency: "Valley EMS" } : { kind: "Rescue" });
    } else {
      do unit.number = dice.whole([1, 99]);
      while (units.some((other) => other.number === unit.number));
    }
    units.push(unit);
    return unit;
  }

  sendRiders(riders) {
    const { dice } = this;
    const hasBus = riders >= GUESSES.ridersForBus && dice.chance(GUESSES.bus);
    const onBus = hasBus ? Math.round(riders * dice.between(GUESSES.busShare)) : 0;
    let leaves = 0;
    for (let left = riders - onBus; left > 0; ) {
      leaves += dice.between(GUESSES.betweenDepartures);
      const load = Math.min(left, Number(dice.weighted(GUESSES.load)));
      this.drive(this.newRun("ambulance", leaves, this.unitFor(leaves)), load, GUESSES.riderColor);
      left -= load;
    }
    if (!hasBus) return;
    const bus = { kind: "Bus", number: dice.whole([100, 999]) };
    this.drive(this.newRun("bus", dice.between([leaves / 2, leaves]), bus), onBus, GUESSES.walkingColor);
  }

  drive(run, load, colors) {
    const { dice } = this;
    for (let n = 0; n < load; n++) this.newPerson(run, colors, GUESSES.riderTagged);
    const part = (from, to) => run.leaves + dice.between([from, to]) * (run.expected - run.leaves);
    if (this.hasAmbiguity("sceneCallsToo")) this.call(run, part(0, 0.2), "scene");
    if (dice.chance(GUESSES.unitCalls)) {
      this.call(run, part(0, 0.4), "unit");
      if (dice.chance(GUESSES.callsAgain)) this.call(run, part(0.4, 0.85), "unit");
    }
    run.isSecondTrip = run.unit.freeAt !== undefined;
    let done = run.arrives;
    if (run.kind === "ambulance" && dice.chance(GUESSES.diverted)) {
      run.divertedAt = part(0.85, 0.95);
      run.diversionTold = !this.hasAmbiguity("diversionUntold");
      if (run.diversionTold) this.steps.push({ kind: "diversion", minute: run.divertedAt, run });
    } else done = this.unload(run);
    run.unit.freeAt = done + dice.between(GUESSES.turnaround);
  }

  sendWalkIn() {
    const { dice } = this;
    const run = this.newRun(dice.chance(GUESSES.byCar) ? "private" : "foot", dice.between(GUESSES.walkInComes));
    this.newPerson(run, GUESSES.walkingColor, GUESSES.walkInTagged);
    if (run.kind === "private" && this.hasAmbiguity("carCalledIn")) this.call(run, run.leaves, "car");
    this.unload(run);
  }

  /** Returns when the last one is through the door. */
  unload(run) {
    const { dice } = this;
    const waiting = [...run.people];
    const unit = run.unit && this.spell(run.unit);
    let minute = run.arrives;
    while (waiting.length) {
      const [person] = waiting.splice(dice.whole([0, waiting.length - 1]), 1);
      const color = dice.chance(GUESSES.nurseGivesColor) ? person.doorColor : undefined;
      this.steps.push({ kind: "scan", minute, run, person, color, unit });
      minute += dice.between(GUESSES.betweenScans);
    }
    if (run.unit || run.calls.length)
      this.steps.push({ kind: "unloaded", minute, run, remembered: dice.chance(GUESSES.nurseTapsEmpty) });
    return minute;
  }

  spell(unit) {
    return spellings(unit)[this.hasAmbiguity("bareNumber") ? 31 : this.dice.weighted(GUESSES.spelling)];
  }

  mistype(tag) {
    const place = tag.length - this.dice.whole([1, 4]);
    return tag.slice(0, place) + ((Number(tag[place]) + this.dice.whole([1, 9])) % 10) + tag.slice(place + 1);
  }

  /** What a call says of one person. */
  mention(person, heard, says) {
    const mention = { person, triage: heard < person.changesAt ? person.color : person.laterColor };
    if (says === "counts" || !person.tag) return mention;
    mention.tag = says === "lastFour" ? person.tag.slice(-4) : person.tag;
    mention.mistyped = this.dice.chance(GUESSES.digitMistyped);
    if (mention.mistyped) mention.tag = this.mistype(mention.tag);
    if (this.dice.chance(GUESSES.sexAndAgeGiven)) Object.assign(mention, { sex: person.sex, age: person.age });
    return mention;
  }

  call(run, heard, from) {
    const { dice } = this;
    const says = dice.weighted(from === "scene" ? GUESSES.sceneSays : GUESSES.unitSays);
    const mentions = run.people.map((person) => this.mention(person, heard, says));
    const body = {};
    if (from === "unit") Object.assign(body, { unit: this.spell(run.unit), agency: run.unit.agency });
    if (from === "car") body.unit = "POV";
    if (dice.chance(GUESSES.etaGiven))
      body.eta_minutes = Math.max(1, Math.round((run.expected - heard) * dice.between(GUESSES.etaFactor)));
    if (says !== "counts") body.patients = mentions.map(({ tag, triage, sex, age }) => ({ tag, triage, sex, age }));
    if (says === "counts" || dice.chance(GUESSES.countsBesideTags)) {
      body.counts = {};
      for (const { triage } of mentions) body.counts[triage] = (body.counts[triage] ?? 0) + 1;
    }
    const entered = dice.weighted(GUESSES.entered);
    const minute = heard + (entered === "atOnce" ? 0 : dice.between(GUESSES.lateBy));
    const call = { kind: "call", minute, heard, entered, from, run, mentions, body };
    run.calls.push(call);
    this.steps.push(call);
  }

  /** Marks both people wherever a mistyped tag reads as another patient's. */
  noteMistypedTags() {
    for (const { person, tag, mistyped } of this.runs.flatMap((run) => run.calls).flatMap((call) => call.mentions)) {
      if (!mistyped) continue;
      person.mistyped = true;
      for (const other of this.people) {
        if (other === person || ![other.tag, other.doorTag].some((theirs) => theirs?.endsWith(tag))) continue;
        person.sharesMistypedTag = true;
        other.sharesMistypedTag = true;
      }
    }
  }
}

export const newEvening = (seed, isAmbiguous = false) => new Evening(seed, isAmbiguous);

/** Evenings with seeds in a row, until they have this many patients. */
export function eveningsOf(patients, firstSeed, areAmbiguous) {
  const evenings = [];
  for (let total = 0; total < patients; total += evenings.at(-1).people.length)
    evenings.push(newEvening(firstSeed + evenings.length, areAmbiguous));
  return evenings;
}
