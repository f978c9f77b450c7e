// It needs RELEASE_0_1_0 of tests/systems/neighbors.mjs, which tools/dev/region runs.
import { test } from "node:test";
import { playBusCrash } from "./bus-crash.mjs";

test("the incident of 25 runs with a 0.1.0 hospital that receives and sends, and the pages say what it can't do", (t) =>
  playBusCrash(t, "french"));
