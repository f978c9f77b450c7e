import { firefox } from "./drivers.mjs";
import { playMainPaths } from "./paths.mjs";

await playMainPaths(firefox);
