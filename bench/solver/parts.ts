/** What each major part of `auto` earns: the instances that it is meant for, solved with and without it, side by side. */
import { formatGap, formatSeconds } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { allCases } from "./cases.js";
import { scaleCases } from "./scale-cases.js";
import { gapOf, type Measurement, measure, type Part, printHeader, printRow } from "./setup.js";

/** By "group/name". Those that need the public instances are skipped without them. */
const MEANT_FOR: Record<Part, RegExp> = {
  smoothedNodes: /^(tsplib|airports|us-cities)/,
  zones: /^separate groups/,
  neighbourhoods: /u724_125|rl1304_200|lin318_070|10,000 points, 10 blobs/,
  trades: /u724_125|rl1304_200|p3038_600/,
  polishing: /^400 points/,
  highsOnCore: /^small and hard/,
  merging: /^(addresses|heaps)\/.* [123]$/,
  components: /^(copies|towns)\/.* [234]$/,
  centerCount: /^dear centers\/.* [123]$/,
  diving: /delmaire-(20|30|33|44|47|55)$/,
  sampleSwaps: /^50 dimensions.*draw 1/,
  annealing: /k=40000/,
  binCompletion: /^exact packings/,
  boxes: /^birch|^10,000 points/,
  cells: /^scale.* 200,000/,
  freeCenters: /^scale.* 200,000/,
  warmUp: /^reference class/,
};

function figuresOf(runs: Measurement[]): string[] {
  const mean = (values: number[]): number => values.reduce((sum, value) => sum + value) / values.length;
  return [
    `${runs.filter(({ proven }) => proven).length} of ${runs.length}`,
    formatGap(mean(runs.map(gapOf))),
    formatSeconds(mean(runs.map(({ seconds }) => seconds))),
  ];
}

export async function run({ quick, dataDir, only, seconds = quick ? 2 : 10 }: BenchOptions): Promise<void> {
  const figures = ["Proven", "Mean gap", "Mean time"];
  const cases = [...allCases(dataDir), ...scaleCases()];
  console.log(`Each solve has ${seconds} s.`);
  printHeader(["Part", ...figures, ...figures.map((name) => `Without: ${name.toLowerCase()}`), "Dearer without it"]);
  for (const [without, pattern] of Object.entries(MEANT_FOR) as [Part, RegExp][]) {
    if (only && !only.test(without)) continue;
    const pairs: Measurement[][] = [];
    for (const { name } of cases.filter((it) => pattern.test(`${it.group}/${it.name}`))) {
      pairs.push(
        await Promise.all([measure({ name, dataDir, seconds }), measure({ name, dataDir, seconds, without })]),
      );
    }
    const rises = pairs.map(([whole, cut]) => (cut.objective ?? Infinity) / (whole.objective ?? Infinity) - 1);
    const dearer = rises.filter((rise) => rise > 1e-9);
    const most = dearer.length > 0 ? `, by up to ${(100 * Math.max(...dearer)).toPrecision(2)}%` : "";
    const [whole, cut] = [0, 1].map((side) => figuresOf(pairs.map((pair) => pair[side])));
    printRow([without, ...whole, ...cut, `${dearer.length} of ${pairs.length}${most}`]);
  }
}
