/** The reference class: `auto` from HTTP request to proven result, beside textbook HiGHS with no service around it. */
import { resolveModel } from "../shared/schema/model.js";
import { buildProblem } from "../solver/costs/build-problem.js";
import { referenceInstance } from "./instances.js";
import type { BenchOptions } from "./options.js";
import { median, solveAndWait, withRig } from "./service/rig.js";
import { solveTextbook } from "./textbook.js";

/** Both stop within the default gap of the optimum. */
const AGREEMENT = 1e-4;

/** Prints the draw's row, and returns how many times faster the service was. */
async function compare(url: string, draw: number): Promise<number> {
  const instance = referenceInstance(draw);
  const textbook = await solveTextbook(buildProblem(instance.data, resolveModel(instance.model)));
  const startedAt = performance.now();
  // An open connection would go stale while HiGHS blocks this process.
  const { objective } = await solveAndWait(url, instance, "close");
  const seconds = (performance.now() - startedAt) / 1000;
  if (!objective || !(Math.abs((textbook.objective ?? NaN) - objective) <= AGREEMENT * objective)) {
    throw new Error(`Draw ${draw}: auto gives ${objective}, and textbook HiGHS ${textbook.objective}`);
  }
  const ratio = textbook.seconds / seconds;
  console.log(
    `| ${draw} | ${objective.toFixed(2)} | ${textbook.seconds.toFixed(1)} | ${seconds.toFixed(3)} | ${ratio.toFixed(0)} |`,
  );
  return ratio;
}

export async function run({ quick }: BenchOptions): Promise<void> {
  console.log(`| Draw | Optimum | Textbook, s | siteq over HTTP, s | Times faster |\n|${" ---: |".repeat(5)}`);
  const ratios: number[] = [];
  await withRig(async ({ url, addWorker }) => {
    await addWorker(1);
    // Another draw first, so that the start of the service is not charged to draw 1.
    await solveAndWait(url, referenceInstance(0), "close");
    for (let draw = 1; draw <= (quick ? 2 : 10); draw++) ratios.push(await compare(url, draw));
  });
  console.log(`\nMedian ${median(ratios).toFixed(0)} times faster; worst ${Math.min(...ratios).toFixed(0)} times.`);
}
