import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { networkProblem } from "../../bench/hunt/network.js";
import { runTrial, solveForm } from "../../bench/hunt/trial.js";
import { lagrangianBound } from "../../shared/certificate.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { parseTask } from "../../shared/validate/task.js";
import { bruteForce } from "../support/brute-force.js";
import { seeds } from "./auto/run-auto.js";

const lines = readFileSync(new URL("network.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n");
const cases = lines.map((line) => JSON.parse(line));

test.each(["auto", "mip", "branch"] as const)("%s proves the known optima of network design", async (method) => {
  for (const { name, request, objective } of cases) {
    const { data, model } = parseTask(request);
    const run = await solveForm({ data, model, factor: 1 }, { solver: { method, gap: 0 }, tuning: {} });
    expect.soft([run.proven, run.faults], name).toEqual([true, []]);
    expect.soft(run.cost, name).toBeCloseTo(objective ?? Infinity, 4);
  }
});

test("tiny problems with the rules of network design have no false claim, and agree with brute force", async () => {
  for (const seed of seeds(0, 30)) {
    const { runs } = await runTrial(seed, { family: "tiny", network: true });
    expect(
      runs.flatMap(({ faults }) => faults),
      `seed ${seed}`,
    ).toEqual([]);
  }
});

test("no multipliers prove more than the optimum, and the best often prove all of it", () => {
  let [tried, tight] = [0, 0];
  for (const seed of seeds(0, 300)) {
    const request = networkProblem(seed, 4);
    const model = resolveModel({ ...request.model, goal: "cost" });
    const optimum = bruteForce({ ...request, model });
    if (!optimum) continue;
    const [instance, { pick, whole, random }] = [new Instance(request.data, model), new Dice(seed)];
    // The last is the price of coverage.
    let best = { values: several(instance.pointCount + 1, () => 0), bound: -Infinity };
    for (let step = 0; step < 300; step++) {
      const [at, move] = [whole(-1, instance.pointCount), optimum * pick([1, 0.1, 0.01]) * (2 * random() - 1)];
      const values = best.values.map((value, own) =>
        own === at || (at < 0 && own < instance.pointCount) ? value + move : value,
      );
      const { value, error } = lagrangianBound(instance, values.slice(0, -1), Math.max(0, values.at(-1)));
      if (value - error >= best.bound) best = { values, bound: value - error };
    }
    expect(best.bound, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 1e-9));
    tried++;
    tight += Number(best.bound > 0.99 * optimum);
  }
  expect(tight).toBeGreaterThan(0.5 * tried);
});
