// The column beside the lists: the door, whatever sheet is open, the crews, and the notices.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { Crews } from "./crews";
import { Door, JustArrived } from "./door";
import { IncidentButton, Incidents } from "./incident";
import { OtherNotices } from "./notices";
import { OpenSheet } from "./sheet";
import { mayAct, panel, show } from "./state";
import { loaded } from "./sync";

const Work = (): JSX.Element => (
  <div class="side">
    {mayAct.value && <Door />}
    <OpenSheet />
    {loaded.value && <Incidents />}
    {/* biome-ignore lint/a11y/noNoninteractiveTabindex: what scrolls must be reachable by keyboard */}
    <div class="flow card" tabIndex={0}>
      {mayAct.value && <JustArrived />}
      <Crews />
    </div>
  </div>
);

const Rest = (): JSX.Element => (
  <div class="rest">
    <OtherNotices />
    <div class="foot">
      <IncidentButton />
      {mayAct.value && (
        <Button
          class="choice"
          aria-pressed={panel.value?.kind === "papers"}
          act={() => show(panel.value?.kind === "papers" ? undefined : { kind: "papers" })}
        >
          Print
        </Button>
      )}
    </div>
  </div>
);

export const Side = (): JSX.Element => (
  <>
    <Work />
    <Rest />
  </>
);
