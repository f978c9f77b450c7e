import type { Incident } from "./types";

export const isOpen = (incident: Incident): boolean => incident.status === "active" || incident.status === "all_clear";

/** As it is offered in a list that has both ledgers. */
export const titleOf = (incident: Incident): string => (incident.drill ? `Drill: ${incident.name}` : incident.name);
