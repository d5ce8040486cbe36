/** The reference class: `auto` from HTTP request to proven result, beside textbook HiGHS with no service around it. */
import { resolveModel } from "../shared/schema/model.js";
import { buildProblem } from "../worker/solver/problem.js";
import { referenceInstance } from "./instances.js";
import type { BenchOptions } from "./options.js";
import { median, withRig } from "./service/rig.js";
import { solveTextbook } from "./textbook.js";

const TARGETS = { median: 100, worst: 50 };
/** Both stop within the default gap of the optimum. */
const AGREEMENT = 1e-4;

export async function run({ quick }: BenchOptions): Promise<void> {
  const instances = Array.from({ length: quick ? 2 : 10 }, (_, draw) => referenceInstance(draw + 1));
  const answers = await withRig(async ({ url, addWorker }) => {
    await addWorker(1);
    const solve = async (request: unknown): Promise<{ objective: number; seconds: number }> => {
      const startedAt = performance.now();
      const headers = { "content-type": "application/json", prefer: "wait=60" };
      const response = await fetch(`${url}/v1/jobs`, { method: "POST", headers, body: JSON.stringify(request) });
      const { result } = (await response.json()) as { result?: { outcome: string; objective: number } };
      if (result?.outcome !== "optimal") throw new Error(`auto did not prove a draw: ${JSON.stringify(result)}`);
      return { objective: result.objective, seconds: (performance.now() - startedAt) / 1000 };
    };
    // Another draw first, so that the start of the worker's solver process is not charged to draw 1.
    await solve(referenceInstance(0));
    const solved = [];
    for (const instance of instances) solved.push(await solve(instance));
    return solved;
  });

  console.log(`| Draw | Optimum | Textbook, s | siteq over HTTP, s | Times faster |\n|${" ---: |".repeat(5)}`);
  const ratios: number[] = [];
  for (const [draw, { data, model }] of instances.entries()) {
    const { objective, seconds } = answers[draw];
    const textbook = await solveTextbook(buildProblem(data, resolveModel(model)));
    if (!(Math.abs((textbook.objective ?? NaN) - objective) <= AGREEMENT * objective)) {
      throw new Error(`Draw ${draw + 1}: auto gives ${objective}, and textbook HiGHS ${textbook.objective}`);
    }
    ratios.push(textbook.seconds / seconds);
    const cells = [objective.toFixed(2), textbook.seconds.toFixed(1), seconds.toFixed(3), ratios[draw].toFixed(0)];
    console.log(`| ${draw + 1} | ${cells.join(" | ")} |`);
  }
  const verdict = (ratio: number, target: number): string =>
    `${ratio.toFixed(0)} times (target ${target}: ${ratio >= target ? "met" : "**missed**"})`;
  console.log(
    `\nMedian ${verdict(median(ratios), TARGETS.median)}; worst ${verdict(Math.min(...ratios), TARGETS.worst)}.`,
  );
}
