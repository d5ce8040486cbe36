/** The service's figures, each on a new Redis with `appendfsync always`, through real API and worker processes. */
import { measureOverhead } from "./overhead.js";
import { withRig } from "./rig.js";
import { measureScaling } from "./scaling.js";
import { measureVolume } from "./volume.js";

export async function run({ quick }: { quick: boolean }): Promise<void> {
  console.log("| Figure | Measured |\n| --- | --- |");
  for (const measure of [measureOverhead, measureScaling, measureVolume]) {
    for (const { figure, measured } of await withRig((rig) => measure(rig, quick))) {
      console.log(`| ${figure} | ${measured} |`);
    }
  }
}
