/** Requests on which siteq once claimed a wrong optimum. Each witness is a solution that costs less than that claim. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { runSearch } from "../../solver/methods/run.js";
import { priceOf } from "../support/brute-force.js";
import { solveHere } from "../support/solve.js";
import { runAuto, searchOf, seeds } from "./auto/run-auto.js";

const read = (name: string) => JSON.parse(readFileSync(new URL(`false-proofs/${name}.json`, import.meta.url), "utf8"));

describe.each(["bins", "penalty", "manhattan", "penalty27", "highs-auto", "highs-mip"])("%s", (name) => {
  const [request, witness] = [read(name), read(`${name}.witness`)];

  test.each(["auto", "mip"])("is proven at its true optimum by %s", async (method) => {
    expect(priceOf(request, witness.assignment)).toBe(witness.objective);
    for (const seed of seeds(0, name === "manhattan" ? 2 : 20)) {
      const run = await solveHere(request, { method, seed });
      expect(run, `seed ${seed}`).toMatchObject({
        stoppedBy: "proof",
        objective: witness.objective,
        state: { bound: witness.objective },
      });
    }
  });
});

test.each(["bins", "penalty", "highs-auto"])(
  "HiGHS's bound on the core of %s is not rounded past the optimum",
  async (name) => {
    const { search } = await runAuto(read(name), { nodeLimit: 30 }, { binCompletion: false, highsDelay: 1e-9 });
    expect(search.used).toContain("highsRan");
    expect(search.bound).toBe(read(`${name}.witness`).objective);
  },
);

test("HiGHS finds no common step in whole costs, and looks for no symmetry", async () => {
  const { data, model } = read("manhattan");
  const log = (await solveHere({ data, model }, { method: "mip", nodeLimit: 2 })).log.join("\n");
  expect(log).toContain("Solving MIP model");
  expect(log).not.toMatch(/Objective function is integral|symmetry/i);
});

// With its safeguards taken out, HiGHS proves a cost above the optimum on each of these.
test.each(["packing-031", "packing-151", "packing-184"])("HiGHS does not cut off the optimum of %s", async (name) => {
  const { start, heuristics, optimum, solver, ...request } = read(name);
  const { search } = searchOf(request, solver, { heuristics });
  await runSearch(search, start && { assignment: Int32Array.from(start) });
  expect(search.used).toContain("highsRan");
  expect(search.stoppedBy).toBe("proof");
  expect(search.bound).toBeLessThanOrEqual(optimum * (1 + 1e-9));
});
