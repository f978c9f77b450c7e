// The column beside the lists: the door, whatever sheet is open, the crews, and the notices.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { Crews } from "./crews";
import { Door, DoorMode, JustArrived } from "./door";
import { IncidentButton, Incidents } from "./incident";
import { OtherNotices } from "./notices";
import { OpenSheet } from "./sheet";
import { mayAct, panel, show } from "./state";
import { loaded } from "./sync";

const Work = (): JSX.Element => (
  <div class="side">
    {mayAct.value && <Door />}
    {mayAct.value && <DoorMode />}
    <OpenSheet />
    {loaded.value && <Incidents />}
    {mayAct.value && (
      <div class="flow card">
        <JustArrived />
      </div>
    )}
    <Crews />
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
