/** `auto` on contiguous districts of nearly equal population, on one core. */
import { formatGap, formatNumber, formatSeconds } from "../../formats/write/numbers.js";
import type { BenchOptions } from "../options.js";
import { gapOf, measure, printHeader, printRow, secondsToGap } from "../solver/setup.js";
import { territoryCases } from "./cases.js";

export async function run({ dataDir, only, quick, seconds = quick ? 5 : 30 }: BenchOptions): Promise<void> {
  printHeader(["Instance", "First plan", "Cost", "Gap", "Time"]);
  for (const { name, group, ...one } of territoryCases(dataDir)) {
    if (!(only?.test(`${group}/${name}`) ?? (!quick || one.quick))) continue;
    const own = await measure({ name, dataDir, seconds });
    if (own.error) throw new Error(`${name}: ${own.error}`);
    const first = formatSeconds(secondsToGap(own, 1));
    printRow([name, first, formatNumber(own.objective), formatGap(gapOf(own)), formatSeconds(own.seconds)]);
  }
}
