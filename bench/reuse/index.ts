/** Each sweep through the service on one solver slot, without `reuse` and then with it. */
import type { SiteqClient } from "../../client/client.js";
import type { BatchRequest, ResultRow } from "../../shared/schema/batch.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { GAP_TOLERANCE } from "../../shared/task.js";
import { referenceInstance } from "../instances.js";
import type { BenchOptions } from "../options.js";
import { completion, seconds as secondsOf, withRig } from "../service/rig.js";
import { capacityLadder, type SweepCase, sweepCases } from "./sweeps.js";

const DEFAULT_SECONDS = 5;
/** So short that few rows of the ladder are proven. */
const LADDER_SECONDS = 1;
/** A new solver process is slow for its first solves, which would count against the run without `reuse`. */
const WARM_UP: BatchRequest = {
  ...referenceInstance(0, 1000),
  sweep: { "model.outlierPenalty": { from: 20, to: 39 } },
};

interface Pass {
  seconds: number;
  rows: ResultRow[];
}

async function runBatch(client: SiteqClient, request: BatchRequest): Promise<Pass> {
  const submitted = client.submitBatch(request);
  const seconds = await secondsOf(() => completion(client, submitted));
  const rows: ResultRow[] = [];
  for await (const row of client.batchResults((await submitted).id)) rows.push(row);
  return { seconds, rows };
}

function isProven({ outcome }: ResultRow): boolean {
  return outcome === "optimal";
}

/** Throws if a bound passes the other run's cost, or if a proven cost is more than `gap` above it. */
function checkAgainst(row: ResultRow, other: ResultRow): void {
  const cost = (other.objective ?? Number.NaN) * (1 + 2 * GAP_TOLERANCE);
  const claimed = isProven(row) ? (row.objective ?? Number.NaN) * (1 - resolveSolver().gap) : 0;
  if (Math.max(claimed, row.bound ?? 0) <= cost) return;
  throw new Error(`Two runs of one job contradict each other: ${JSON.stringify([row, other])}`);
}

async function runBoth(client: SiteqClient, { load }: SweepCase, timeLimit: number): Promise<[Pass, Pass]> {
  const request = { ...(await load()), solver: { timeLimit } };
  const plain = await runBatch(client, request);
  const reusing = await runBatch(client, { ...request, reuse: true });
  for (const [index, row] of plain.rows.entries()) {
    checkAgainst(row, reusing.rows[index]);
    checkAgainst(reusing.rows[index], row);
  }
  return [plain, reusing];
}

async function compareTimes(client: SiteqClient, cases: SweepCase[], timeLimit: number): Promise<void> {
  console.log(`Each job has ${timeLimit} s. A pair of figures is without reuse, and with it.\n`);
  console.log(`| Sweep | Jobs | Proven | Seconds | Times faster |\n| --- |${" ---: |".repeat(4)}`);
  const ratios: number[] = [];
  for (const sweep of cases) {
    const passes = await runBoth(client, sweep, timeLimit);
    const ratio = passes[0].seconds / passes[1].seconds;
    const proven = passes.map(({ rows }) => rows.filter(isProven).length).join(" and ");
    const times = passes.map(({ seconds }) => seconds.toFixed(1)).join(" and ");
    console.log(`| ${[sweep.name, passes[0].rows.length, proven, times, ratio.toFixed(2)].join(" | ")} |`);
    ratios.push(ratio);
  }
  const mean = ratios.reduce((product, ratio) => product * ratio, 1) ** (1 / ratios.length);
  console.log(`\n${mean.toFixed(2)} times faster in the geometric mean.\n`);
}

/** The rows that cost more than an earlier one. */
function countRises({ rows }: Pass): number {
  const costs = rows.map(({ objective }) => objective ?? Infinity);
  return costs.filter((cost, at) => cost > Math.min(...costs.slice(0, at)) * (1 + GAP_TOLERANCE)).length;
}

async function compareRises(client: SiteqClient, ladder: SweepCase, timeLimit: number): Promise<void> {
  const [plain, reusing] = (await runBoth(client, ladder, timeLimit)).map(countRises);
  console.log(
    `${ladder.name}, ${timeLimit} s each. Rows that cost more than a row with less capacity: ` +
      `${plain} without reuse, and ${reusing} with it.`,
  );
  if (reusing > 0) throw new Error("With reuse, a row is worse than an earlier solution that is feasible for it");
}

export async function run({ quick, dataDir, only, seconds }: BenchOptions): Promise<void> {
  const isChosen = ({ name }: SweepCase): boolean => only?.test(name) ?? true;
  const chosen = sweepCases(dataDir).filter(isChosen);
  const cases = quick ? chosen.slice(0, 1) : chosen;
  const ladder = dataDir === undefined ? null : capacityLadder(dataDir);
  const share = quick ? 0.1 : 1;
  await withRig(async ({ client, addWorker }) => {
    await addWorker(1);
    await runBatch(client, WARM_UP);
    if (cases.length > 0) await compareTimes(client, cases, seconds ?? share * DEFAULT_SECONDS);
    if (ladder && isChosen(ladder)) await compareRises(client, ladder, seconds ?? share * LADDER_SECONDS);
  });
}
