// "Do not disclose", in a patient's dialog.

import type { JSX } from "preact";
import { Button } from "../shared/forms";
import { reporting } from "../shared/toasts";
import type { Patient } from "../shared/types";
import { change } from "./actions";

export const DisclosureNotice = ({ patient }: { patient: Patient }): JSX.Element | null =>
  patient.do_not_disclose ? (
    <p class="notice bad">
      <b>Do not disclose.</b> Tell no caller or visitor that this patient is here. No family inquiry finds them.
    </p>
  ) : null;

export function DisclosureButton({ patient }: { patient: Patient }): JSX.Element {
  const do_not_disclose = !patient.do_not_disclose;
  const done = do_not_disclose ? "is marked do not disclose" : "can be found by family inquiries again";
  return (
    <Button act={() => reporting(change(patient, { do_not_disclose }, done))}>
      {do_not_disclose ? "Do not disclose" : "Allow disclosure"}
    </Button>
  );
}
