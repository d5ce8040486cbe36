import { expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { networkProblem } from "../../bench/hunt/network.js";
import { runTrial } from "../../bench/hunt/trial.js";
import { lagrangianBound } from "../../shared/certificate.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { bruteForce } from "../support/brute-force.js";
import { seeds } from "./auto/run-auto.js";
import { expectKnownOptima } from "./known-optima.js";

test.each(["auto", "mip", "branch"] as const)("%s proves the known optima of network design", async (method) => {
  await expectKnownOptima("network.jsonl", method);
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
