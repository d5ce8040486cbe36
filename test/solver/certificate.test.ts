import { expect, test } from "vitest";
import { randomProblem } from "../../bench/hunt/mixed.js";
import { referenceInstance, seededRandom } from "../../bench/instances.js";
import { lagrangianBound } from "../../shared/certificate.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { bruteForce } from "../support/brute-force.js";
import { solveHere } from "../support/solve.js";

const instanceOf = ({ data, model }) => new Instance(data, resolveModel(model));

test("the formula, worked by hand", () => {
  const data = {
    points: [{ demand: 2 }, { demand: 2, weight: 2 }, { demand: 0 }],
    sites: [{ capacity: 3, openingCost: 1 }, { required: true, openingCost: 9 }, {}],
    costs: [
      [1, 4, 4],
      [2, null, 4],
      [5, 6, 9],
    ],
  };
  // Site 0 earns 1 + 6 + 4 / 2 and gains 8. Site 1 must open, and gains 1 − 9. Site 2 gains 3, but k is used up.
  // The outliers would gain 3, 6 and 4, and one is allowed.
  const model = { maxCenters: 2, maxOutliers: 1, outlierPenalty: 2 };
  expect(lagrangianBound(instanceOf({ data, model }), [5, 10, 6]).value).toBe(21 - 8 + 8 - 6);
});

test("no multipliers prove more than the optimum", () => {
  for (let seed = 0; seed < 1000; seed++) {
    const request = randomProblem(seed, 6);
    const [optimum, instance, random] = [bruteForce(request), instanceOf(request), seededRandom(seed)];
    if (optimum === null) continue;
    const multipliers = Array.from({ length: instance.pointCount }, () => (random() - 0.1) * optimum);
    const { value, error } = lagrangianBound(instance, multipliers);
    expect(value - error, `seed ${seed}`).toBeLessThanOrEqual(optimum * (1 + 1e-9));
  }
});

test("every feasible problem gets a certificate that its multipliers bear out, and most are tight", async () => {
  let [feasible, tight] = [0, 0];
  for (let seed = 1000; seed < 2000; seed++) {
    const request = randomProblem(seed);
    const { certificate, objective, state } = await solveHere(request, { certificate: true });
    if (objective === null) continue;
    const { value, error } = lagrangianBound(instanceOf(request), certificate.multipliers);
    expect(certificate.bound, `seed ${seed}`).toBeLessThanOrEqual(Math.max(0, value - error / 2));
    expect(certificate.bound, `seed ${seed}`).toBeLessThanOrEqual(state.bound);
    feasible++;
    tight += Number(certificate.bound >= 0.99 * objective);
  }
  expect(tight / feasible).toBeGreaterThan(0.6);
});

test.each([1, 2, 3])("on draw %i of the reference class the certificate alone proves a gap of 1%%", async (draw) => {
  const request = referenceInstance(draw);
  const { certificate, objective } = await solveHere(request, { certificate: true });
  expect(lagrangianBound(instanceOf(request), certificate.multipliers).value).toBeGreaterThan(0.99 * objective);
});

test("the certificate is near the linear relaxation also where counting centers proves more", async () => {
  const data = { points: [4, 4, 4, 3, 3, 3].map((demand) => ({ demand })), costs: Array(6).fill([0, 0, 0, 0]) };
  const run = await solveHere({ data, model: { capacity: 10, openingCost: 10 } }, { certificate: true });
  expect([run.objective, run.state.bound]).toEqual([30, 30]);
  expect(run.certificate.bound).toBeGreaterThan(20);
  expect(run.certificate.bound).toBeLessThanOrEqual(21);
});
