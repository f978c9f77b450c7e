import { webkit } from "./drivers.mjs";
import { playMainPaths } from "./paths.mjs";

await playMainPaths(webkit);
