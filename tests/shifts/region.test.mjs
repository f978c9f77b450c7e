import { test } from "node:test";
import { playBusCrash } from "./bus-crash.mjs";

test("an incident of 25 runs from the size-up to the county's report, with one hospital down for part of it", (t) =>
  playBusCrash(t));
