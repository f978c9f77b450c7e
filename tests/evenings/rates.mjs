// Every number that shapes an evening. All are guesses: none was measured at a hospital.
// A number is a chance, a pair is a range, and an object gives the chance of each name. Times are in minutes.
export const GUESSES = {
  // The incident.
  patients: [15, 60],
  walkIn: 1 / 3,
  riderColor: { red: 0.25, yellow: 0.4, green: 0.35 },
  walkingColor: { red: 0.03, yellow: 0.14, green: 0.83 }, // on the bus, and walk-ins
  child: 0.15,

  // Tags, hung in a row from each series.
  series: [2, 4],
  tagGoesElsewhere: 0.4, // the next tag is on a patient of another hospital
  riderTagged: 0.9,
  walkInTagged: 0.25,
  tagLost: 0.04, // between the calls and the door
  tagReplaced: 0.5, // of those lost: they come with a new one

  // Ambulances.
  load: { 1: 0.35, 2: 0.4, 3: 0.2, 4: 0.05 },
  bus: 0.5, // of evenings with enough riders
  ridersForBus: 20,
  busShare: [0.35, 0.75],
  betweenDepartures: [0.5, 7],
  drive: [6, 22],
  turnaround: [12, 40], // from the last scan until the unit can leave the scene again
  secondTrip: 0.6, // when a unit is back
  mutualAidSameName: 0.5, // "Medic 31" of another agency, which it always gives. Otherwise "Rescue 31"
  diverted: 0.04,

  // Calls.
  unitCalls: 0.92,
  callsAgain: 0.3,
  unitSays: { counts: 0.5, lastFour: 0.25, fullTags: 0.25 },
  sceneSays: { counts: 0.2, lastFour: 0.4, fullTags: 0.4 },
  countsBesideTags: 0.5,
  sexAndAgeGiven: 0.4, // with a tag
  spelling: { "Medic 31": 0.5, "medic-31": 0.15, M31: 0.15, "Med 31": 0.1, "MEDIC #31": 0.1 },
  digitMistyped: 0.02, // of tags in calls: one of the last four digits
  entered: { atOnce: 0.88, lateWithTime: 0.08, lateWithoutTime: 0.04 },
  lateBy: [2, 15],
  etaGiven: 0.9,
  etaFactor: [0.6, 1.4],
  heldUp: 0.05, // after its calls, so that the ETA is far off
  heldUpBy: [10, 30],
  colorChangesOnTheWay: 0.08,
  changeIsWorse: 0.65,

  // Walk-ins.
  walkInComes: [5, 100],
  byCar: 0.5,

  // The door.
  betweenScans: [0.2, 1],
  colorDiffersAtDoor: 0.15,
  nurseGivesColor: 0.8,
  nurseTapsEmpty: 0.7,
  cardLooksDue: 10, // she doesn't take an ambulance for one whose ETA is further ahead
};

// What no rule may settle, because only a person can find out. The board asks about these, and the simulated nurse
// doesn't answer. So they come only on ambiguous evenings, whose ghosts and flags are only reported.
export const AMBIGUITIES = {
  sceneCallsToo: 0.15, // with no unit
  bareNumber: 0.1, // of a unit's spellings: "31"
  mutualAid: 0.08, // of new units: it has the number of another
  diversionUntold: 0.1, // the ambulance goes elsewhere, and nobody tells the hospital
  carCalledIn: 0.15, // as the unit "POV"
  seriesShareLastFour: 0.1, // of evenings: two series overlap in their last four digits
};
