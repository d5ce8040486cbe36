/** The service's figures, each on a new Redis with `appendfsync always`, through real API and worker processes. */
import type { BenchOptions } from "../options.js";
import { measureOverhead } from "./overhead.js";
import { measureRecovery } from "./recovery.js";
import { printParts, type Row, withRig } from "./rig.js";
import { measureScaling } from "./scaling.js";
import { measureServerless } from "./serverless.js";
import { measureSolutions } from "./solutions.js";
import { measureVolume } from "./volume.js";

export function run({ quick, only }: BenchOptions): Promise<void> {
  const parts: Record<string, () => Promise<Row[]>> = {
    overhead: () => withRig((rig) => measureOverhead(rig, quick)),
    scaling: () => withRig((rig) => measureScaling(rig, quick)),
    volume: () => withRig((rig) => measureVolume(rig, quick)),
    solutions: () => measureSolutions(quick),
    serverless: () => measureServerless(quick),
    recovery: measureRecovery,
  };
  return printParts(parts, only);
}
