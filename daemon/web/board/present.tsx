// Who is here: as a list, or room by room.

import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button, Fold } from "../shared/forms";
import type { Patient } from "../shared/types";
import { BY_URGENCY, countsOf, groupBy, plural } from "../shared/words";
import { atTheDoor } from "./arrivals";
import { Column } from "./column";
import { clearFilters, filters, filtersInWords, showingRooms, shownHere, toggleFilter } from "./filters";
import { finding, found, sought } from "./find";
import { RoomMap } from "./room-map";
import { occupantsOf, placeKey, roomAt, rooms } from "./rooms";
import { byUrgency, rowsOf, Tally, urgency } from "./rows";
import { drill, recalled, wall } from "./state";
import { Steady } from "./steady";
import { loaded } from "./sync";

const byName = new Intl.Collator("en", { numeric: true }).compare;

/** Those who still need a place come first, the latest on top. Then the sickest, room by room. */
export const inListOrder = (list: Patient[]): Patient[] =>
  [...list].sort(
    (a, b) =>
      Number(!!a.location) - Number(!!b.location) ||
      urgency(a) - urgency(b) ||
      (a.location === b.location ? 0 : byName(a.location ?? "", b.location ?? "")) ||
      (String(a.arrived_at) < String(b.arrived_at) ? 1 : -1),
  );

function ColourFilters({ list }: { list: Patient[] }): JSX.Element {
  const counts = countsOf(list);
  const chosen = filters.value.colour;
  return (
    <fieldset class="tally" aria-label="Show only one color">
      {BY_URGENCY.filter((colour) => counts[colour] || colour === chosen).map((colour) => (
        <Button key={colour} aria-pressed={colour === chosen} act={() => toggleFilter("colour", colour)}>
          <Badge colour={colour} count={counts[colour] ?? 0} />
        </Button>
      ))}
    </fieldset>
  );
}

/** Nobody can scroll a wall, so beyond this many it shows numbers only. */
const WALL_ROWS = 10;

const areaOf = ({ location }: Patient): string => roomAt(location)?.area ?? location ?? "No location";

function AreaTally({ area, list }: { area: string; list: Patient[] }): JSX.Element {
  const free = rooms.value.filter((room) => room.area === area && room.holds && !occupantsOf(room.name).length);
  return (
    <li class="brief row" data-count={list.length}>
      <h3 class="grow">
        {area} {free.length > 0 && <span class="mark good">{plural(free.length, "room")} free</span>}
      </h3>
      <Tally list={list} />
    </li>
  );
}

const AreaTallies = ({ list }: { list: Patient[] }): JSX.Element => (
  <ul>
    {groupBy(list, (patient) => placeKey(areaOf(patient))).map(
      (group) => group[0] && <AreaTally key={placeKey(areaOf(group[0]))} area={areaOf(group[0])} list={group} />,
    )}
  </ul>
);

/** Whoever was just scanned at this door is in sight, however many sicker ones wait for a place. */
function withLatestFirst(list: Patient[]): Patient[] {
  const latest = list.find(({ id, location }) => id === atTheDoor.value && !location);
  return latest ? [latest, ...list.filter((patient) => patient !== latest)] : list;
}

/** Find also lists those who have left, since whoever is asked for may be in the OR by now. */
function List(): JSX.Element {
  const here = withLatestFirst(inListOrder(shownHere.value));
  if (wall.value && here.length > WALL_ROWS) return <AreaTallies list={here} />;
  const left = byUrgency(
    found.value.filter((each) => ["departed", "diverted", "cancelled"].includes(each.status) && !each.not_aboard),
  );
  const list = finding.value ? [...here, ...left] : here;
  const only = filtersInWords.value;
  return (
    <>
      {only && (
        <p class="row filtered">
          <b class="grow">Only: {only}</b> <Button act={clearFilters}>Show all</Button>
        </p>
      )}
      {finding.value && recalled.value && (
        <p class="filtered">Not live: only tags, units and rooms can be found, and no names.</p>
      )}
      <Steady key={`${drill.value} ${sought.value} ${only}`} items={rowsOf(list)} long />
      {!list.length && loaded.value && (
        <p class="soft empty">{finding.value || only ? "Nobody fits." : "Nobody has arrived."}</p>
      )}
      {!wall.value && !finding.value && left.length > 0 && (
        <Fold title={`Departed, diverted or cancelled: ${left.length}`}>
          <Steady items={rowsOf(left)} long />
        </Fold>
      )}
    </>
  );
}

export const Present = (): JSX.Element => (
  <Column
    title="Here"
    status="arrived"
    matching={finding.value || filtersInWords.value ? shownHere.value.length : undefined}
    tally={(all) => (wall.value ? <Tally list={all} /> : <ColourFilters list={all} />)}
  >
    {showingRooms.value && !finding.value ? (
      <RoomMap
        list={({ name }) => {
          clearFilters();
          toggleFilter("place", name);
        }}
      />
    ) : (
      <List />
    )}
  </Column>
);
