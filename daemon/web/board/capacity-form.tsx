// The whole capacity report as a form: numbers, status, services and beds.

import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { Choices, Form, Input, numberOf, Submit, type Values } from "../shared/forms";
import { tell } from "../shared/toasts";
import type { Capacity, Members } from "../shared/types";
import { label, NEEDS, PLACE_COLOURS } from "../shared/words";
import { leftOf, report, restore } from "./capacity";
import { StatusFields, statusChange } from "./diversion";
import { show } from "./state";

const SERVICES = ["ct", ...NEEDS];
const BEDS =
  "emergency adult_icu pediatric_icu neonatal_icu medical_surgical pediatric burn adult_psychiatric pediatric_psychiatric negative_pressure operating_room".split(
    " ",
  );

function valuesFor(capacity: Capacity): Values {
  return Object.fromEntries([
    ...PLACE_COLOURS.map((colour) => [colour, String(leftOf(capacity, colour))]),
    ...SERVICES.map((service) => [`services.${service}`, capacity.services[service] ?? "up"]),
    ...BEDS.map((bed) => [`beds.${bed}`, String(capacity.beds[bed] ?? "")]),
    ["note", capacity.note ?? ""],
  ]);
}

function patchFrom(from: Values, to: Values): Members {
  const patch: Record<string, unknown> = {};
  for (const [path, text] of Object.entries(to).filter(([name, value]) => name in from && value !== from[name])) {
    const [member = "", part] = path.split(".");
    const value = ["note", "services"].includes(member) ? text || null : numberOf(text);
    patch[member] = part ? { ...(patch[member] as Members), [part]: value } : value;
  }
  return patch;
}

export function CapacityForm({ capacity }: { capacity: Capacity }): JSX.Element {
  const [seen] = useState(capacity);
  const before = valuesFor(seen);
  async function save(values: Values): Promise<void> {
    const [standing, formerStanding] = statusChange(seen, values);
    await report(seen, { ...patchFrom(before, values), ...standing });
    show(undefined);
    tell({ text: "Capacity saved", undo: () => restore(seen, { ...patchFrom(values, before), ...formerStanding }) });
  }
  return (
    <Form name="Status and beds" save={save}>
      <div class="fields by-colour">
        {PLACE_COLOURS.map((colour) => (
          <Input
            key={colour}
            label={`More ${colour}`}
            name={colour}
            inputMode="numeric"
            required
            initial={before[colour]}
          />
        ))}
      </div>
      <StatusFields seen={seen} />
      <Input label="Note for dispatch and the field" name="note" initial={seen.note} />
      <Submit>Save</Submit>
      <h3>Services</h3>
      <div class="services">
        {SERVICES.map((service) => (
          <Choices
            key={service}
            legend={label(service)}
            name={`services.${service}`}
            options={["up", "limited", "down"]}
            initial={before[`services.${service}`]}
          />
        ))}
      </div>
      <h3>Beds, free and staffed</h3>
      <div class="fields">
        {BEDS.map((bed) => (
          <Input key={bed} label={label(bed)} name={`beds.${bed}`} inputMode="numeric" initial={seen.beds[bed]} />
        ))}
      </div>
      <Submit>Save all</Submit>
    </Form>
  );
}
