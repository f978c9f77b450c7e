// What a search found: this hospital's patients, and what each other hospital says.

import type { JSX } from "preact";
import { Badge } from "../shared/colour";
import { Button, Fold } from "../shared/forms";
import { when } from "../shared/time";
import { reporting } from "../shared/toasts";
import { ageAndSex, joined, nameOf, plural, statusOf } from "../shared/words";
import { type Match, type Searched, setWithheld, type Verdict } from "./state";
import type { Told } from "./told";

interface Tells {
  tellOf(told: Told): void;
}

function whereIs(p: Match): string {
  if (p.status === "arrived") return joined(["In the emergency department", p.location], ", ");
  if (p.status === "inbound") return joined(["On the way here", p.eta && `ETA ${when(p.eta)}`], ", ");
  if (p.not_aboard) return "Was announced, but was not on the ambulance";
  return joined([statusOf(p), p.departed_at && when(p.departed_at)], ", ");
}

function Person({ match: p, tellOf }: { match: Match } & Tells): JSX.Element {
  const name = nameOf(p);
  return (
    <li class="line stack">
      <p class="row">
        <Badge colour={p.triage} />
        <span class="tag">{name}</span>
        <b>
          <bdi>{joined([p.name, ...(p.other_names ?? [])], "; ") || "Name not known"}</bdi>
        </b>
        <span>{joined([ageAndSex(p), p.birth_date && `born ${p.birth_date}`])}</span>
      </p>
      {p.description && <p dir="auto">{p.description}</p>}
      <p class="row">
        <span class="mark">{whereIs(p)}</span>
        {p.family_told_at && <span class="mark good">A family was told at {when(p.family_told_at)}</span>}
        <span class="soft">Fits: {p.fits.join(", ").replaceAll("_", " ")}</span>
      </p>
      {(p.outcome === "died" || p.triage === "black" || p.triage === "gray") && (
        <p class="notice warn">Do not give this news from the desk. Ask the charge nurse who speaks to the family.</p>
      )}
      <div class="row">
        <Button aria-label={`Family told of ${name}`} act={() => tellOf({ about: name, patient: p.id })}>
          Family told
        </Button>
        <Button aria-label={`Do not disclose ${name}`} act={() => reporting(setWithheld(p.id, name, true))}>
          Do not disclose
        </Button>
      </div>
    </li>
  );
}

const People = ({ name, list, tellOf }: { name: string; list: Match[] } & Tells): JSX.Element => (
  <ul aria-label={name}>
    {list.map((match) => (
      <Person key={match.id} match={match} tellOf={tellOf} />
    ))}
  </ul>
);

const Lead = ({ hospital: h, tellOf }: { hospital: Verdict } & Tells): JSX.Element => (
  <li class="line row">
    <span class="grow">
      <b>{h.name}</b>:{" "}
      {joined(
        [
          h.possible_match && "a possible match",
          h.unidentified && `${plural(h.unidentified, "unidentified patient")} of that age`,
          h.family_phone ? `call ${h.family_phone}` : "call its emergency department",
        ],
        "; ",
      )}
    </span>
    <Button aria-label={`Family told of ${h.name}`} act={() => tellOf({ about: h.name, hospital: h.id })}>
      Family told
    </Button>
  </li>
);

const namesOf = (hospitals: Verdict[]): string => hospitals.map(({ name }) => name).join(", ");

export function Matches({ answer, tellOf }: { answer: Searched } & Tells): JSX.Element {
  const { matches, also_check, left_out, hospitals } = answer;
  const leads = hospitals.slice(1).filter((h) => h.possible_match || h.unidentified);
  const without = hospitals.filter((h) => h.possible_match === false && !leads.includes(h));
  const limited = hospitals.filter((h) => h.reachable && h.limited);
  return (
    <>
      {matches.length > 0 && <People name="Possible matches here" list={matches} tellOf={tellOf} />}
      {leads.length > 0 && (
        <ul aria-label="At other hospitals">
          {leads.map((hospital) => (
            <Lead key={hospital.id} hospital={hospital} tellOf={tellOf} />
          ))}
        </ul>
      )}
      {without.length > 0 && <p>No match at {namesOf(without)}.</p>}
      {hospitals.map(
        (h) =>
          !h.reachable && (
            <p key={h.id} class="notice warn">
              <b>{h.name} could not be asked.</b> {h.trouble} Call them.
            </p>
          ),
      )}
      {limited.length > 0 && (
        <p class="soft">{namesOf(limited)}: version 0.1.0 ignores the age, and finds fewer spellings.</p>
      )}
      {left_out > 0 && (
        <p class="soft">{left_out} more here fit less well. Add a name or a description to narrow it.</p>
      )}
      {also_check.length > 0 && (
        <Fold title={`Also check ${plural(also_check.length, "patient")} here`}>
          <People name="Also check" list={also_check} tellOf={tellOf} />
        </Fold>
      )}
    </>
  );
}
