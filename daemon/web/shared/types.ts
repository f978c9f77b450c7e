// Short names for what the API answers. build/openapi.d.ts is generated from docs/openapi.yaml.
import type { components } from "../../../build/openapi";

export type Schemas = components["schemas"];

export type Aboard = Schemas["Aboard"];
export type Alert = Schemas["Alert"];
export type Capacity = Schemas["Capacity"];
export type Colour = Schemas["Colour"];
export type Guide = Schemas["Guide"];
export type Incident = Schemas["Incident"];
export type LogEvent = Schemas["Event"];
export type Places = Schemas["Places"];
export type PlaceColour = keyof Places;
export type Plan = Schemas["Plan"];
export type Poll = Schemas["Poll"];
export type RegionHospital = Schemas["RegionHospital"];
export type Remark = Schemas["Remark"];
export type ResourceRequest = Schemas["ResourceRequest"];
export type Role = Schemas["Role"];
export type Saying = Schemas["Saying"];
export type Session = Schemas["Session"];
export type SpoolEntry = Schemas["SpoolEntry"];
export type Status = Schemas["PatientStatus"];
export type Transport = Schemas["Transport"];
export type Trip = Schemas["Trip"];
export type Warning = Schemas["Warning"];

/** Any role's view of a patient, or one who still waits on this device. */
export type Patient = Partial<Schemas["FullPatient"]> &
  Schemas["OthersPatient"] & {
    /** In words, that something about them is only in the spool. */
    waiting?: string;
    /** All of them is, and they may be someone who is already recorded. */
    unmatched?: boolean;
    /** From the device's memory, which has no identity and no free text. */
    recalled?: boolean;
  };

/** A part of a request, put together from what was typed. The daemon judges its values. */
export type Members = Record<string, unknown>;

/** What a page has said of one patient, in a notification that it keeps. */
export type Said = Members & Partial<Pick<Patient, "triage" | "tag" | "needs" | "alerts" | "onset_at">>;
