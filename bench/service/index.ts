/** The service's figures, each on a new Redis with `appendfsync always`, through real API and worker processes. */
import type { BenchOptions } from "../options.js";
import { measureOverhead } from "./overhead.js";
import { measureRecovery } from "./recovery.js";
import { type Row, withRig } from "./rig.js";
import { measureScaling } from "./scaling.js";
import { measureServerless } from "./serverless.js";
import { measureVolume } from "./volume.js";

/** `--only` picks among these names. */
const PARTS: Record<string, (quick: boolean) => Promise<Row[]>> = {
  overhead: (quick: boolean): Promise<Row[]> => withRig((rig) => measureOverhead(rig, quick)),
  scaling: (quick: boolean): Promise<Row[]> => withRig((rig) => measureScaling(rig, quick)),
  volume: (quick: boolean): Promise<Row[]> => withRig((rig) => measureVolume(rig, quick)),
  serverless: measureServerless,
  recovery: measureRecovery,
};

export async function run({ quick, only }: BenchOptions): Promise<void> {
  console.log("| Figure | Measured |\n| --- | --- |");
  for (const [name, measure] of Object.entries(PARTS)) {
    if (only && !only.test(name)) continue;
    for (const { figure, measured } of await measure(quick)) console.log(`| ${figure} | ${measured} |`);
  }
}
