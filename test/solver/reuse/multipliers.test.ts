import { expect, test } from "vitest";
import { blobPoints } from "../../../bench/instances.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Search } from "../../../solver/engine/search.js";
import { runSearch } from "../../../solver/methods/run.js";

const data = { points: blobPoints({ points: 400, blobs: 4, seed: 1 }) };

async function solve(capacity: number, multipliers?: Float32Array) {
  const problem = buildProblem(data, resolveModel({ maxCenters: 4, capacity, outlierPenalty: 500 }));
  const search = new Search(problem, resolveSolver({ nodeLimit: 1 }), { reused: { multipliers } });
  return { ...(await runSearch(search)), work: search.spent };
}

test("the multipliers of a similar job save work", async () => {
  const { multipliers } = await solve(115);
  const [alone, helped] = [await solve(120), await solve(120, multipliers)];
  expect([alone.stoppedBy, helped.stoppedBy]).toEqual(["proof", "proof"]);
  expect(helped.work).toBeLessThan(alone.work);
});

test("multipliers that are far off, of another length or not numbers change nothing", async () => {
  // Where capacity is short, every multiplier is near the penalty.
  const { multipliers: far } = await solve(50);
  const alone = await solve(120);
  const { multipliers: near } = alone;
  for (const multipliers of [far, near.subarray(1), near.with(0, Number.NaN), near.with(0, Infinity)])
    expect(await solve(120, multipliers)).toEqual(alone);
});
