// The band under the counters has two places of fixed size: one for the weightiest notice, and one for the alert.
// Any other notice stands at the foot of the side column. So none of them moves anything when it comes.

import { computed } from "@preact/signals";
import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { isOpen } from "../shared/incident";
import { when } from "../shared/time";
import type { Capacity } from "../shared/types";
import { joined, plural } from "../shared/words";
import { newIncidents, noteIncident, openPolls } from "./alarms";
import { Banner, DrillBanner, factsOf, NotLive, PollBanner } from "./banners";
import { lapsing } from "./capacity";
import { Lapsing } from "./diversion";
import { duplicateQuestions } from "./duplicates";
import { showIncident } from "./incident";
import { RegistrationButton } from "./registration";
import { dismissRewind, rewind } from "./rewind";
import { allowSound, soundBlocked } from "./sound";
import { Refused, Spooled } from "./spooled";
import { allIncidents, capacities, capacity, drill, enterDrill, mayAct, show, wall } from "./state";
import { live, loaded } from "./sync";
import { OpenTransfers } from "./transfers";
import { Unsent } from "./unsent";
import { UrgentBanner } from "./urgent";

function pollOf(ledger: Capacity | undefined): JSX.Element | false {
  const polls = openPolls.value.filter((each) => each.drill === ledger?.drill);
  return !!ledger && polls.length > 0 && <PollBanner key={`poll ${ledger.drill}`} polls={polls} capacity={ledger} />;
}

const Rewound = ({ at, backupAt }: { at: string; backupAt?: string }): JSX.Element => (
  <Banner
    name="Backup"
    kind="caution"
    title="The database went back to a backup"
    text={`Entries ${backupAt ? `from ${when(backupAt)} to` : "shortly before"} ${when(at)} may be gone. Check every patient, and enter again what is missing.`}
  >
    <Button act={dismissRewind}>Got it</Button>
  </Banner>
);

const declared = (): JSX.Element[] =>
  newIncidents.value.map((incident) => (
    <Banner
      key={incident.id}
      name="New incident"
      kind="poll"
      title={joined([incident.drill ? "New drill" : "New incident", incident.name], ": ")}
      text={factsOf(incident)}
    >
      {!wall.value && (
        <Button
          act={() => {
            noteIncident(incident.id);
            if (incident.drill !== drill.value) enterDrill(incident.drill);
            showIncident(incident.id);
          }}
        >
          Open
        </Button>
      )}
    </Banner>
  ));

/** The weightiest first. */
const notices = computed(() =>
  [
    loaded.value && !live.value && <NotLive key="lost" />,
    pollOf(capacities.value.real),
    pollOf(capacities.value.drill),
    drill.value && <DrillBanner key="drill" />,
    rewind.value && <Rewound key="rewind" {...rewind.value} />,
    ...declared(),
    lapsing.value && capacity.value && <Lapsing key="lapsing" seen={capacity.value} until={lapsing.value} />,
  ].filter(Boolean),
);

export const AllowSound = (): JSX.Element | null =>
  soundBlocked.value ? (
    <Button class="mute" act={allowSound}>
      Sound is blocked: tap to allow it
    </Button>
  ) : null;

/** A wall has no side column, and nobody points at it: there the band grows. */
export const Band = (): JSX.Element => (
  <div class="band">
    {wall.value ? notices.value : (notices.value[0] ?? <p class="banner idle">No poll</p>)}
    <UrgentBanner />
  </div>
);

export function OtherNotices(): JSX.Element {
  const running = allIncidents.value.some((incident) => incident.drill && isOpen(incident) && !incident.built_in);
  const duplicates = duplicateQuestions.value.length;
  return (
    <div class="notices">
      {notices.value.slice(1)}
      <Refused />
      {mayAct.value && <Unsent />}
      <Spooled />
      {mayAct.value && <OpenTransfers />}
      {duplicates > 0 && (
        <Button act={() => show({ kind: "duplicates" })}>{plural(duplicates, "possible duplicate")}</Button>
      )}
      <RegistrationButton />
      {running && !drill.value && (
        <Button class="drill" act={() => enterDrill(true)}>
          A drill is running: join it
        </Button>
      )}
      <AllowSound />
    </div>
  );
}
