/** A tie goes the way a person would break it. */
import { expect, test } from "vitest";
import { planningProblem } from "../../bench/hunt/planning.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { priceOf } from "../support/brute-force.js";
import { solveHere } from "../support/solve.js";
import { seeds } from "./auto/run-auto.js";

const METHODS = ["auto", "mip", "branch"] as const;
const assignmentOf = async (request, method) => [...(await solveHere(request, { method })).solutions.at(-1)];

test.each(METHODS)(
  "by %s, every solution sends a point of no weight to its nearest center with room",
  async (method) => {
    const points = [
      [0, 5],
      [1, 0],
      [2, 0],
      [99, 0],
      [100, 5],
    ].map(([x, weight]) => ({ coords: [x], weight }));
    const { solutions } = await solveHere({ data: { points }, model: { maxCenters: 2 } }, { method });
    expect([...solutions.at(-1)]).toEqual([0, 0, 0, 4, 4]);
    for (const solution of solutions) expect(solution[1]).toBe(solution[0]);
    const sites = [{ coords: [0], capacity: 2 }, { coords: [100] }];
    const [first, ...others] = await assignmentOf({ data: { points, sites }, model: {} }, method);
    expect([first, others.toSorted()]).toEqual([0, [0, 1, 1, 1]]);
  },
);

test.each(METHODS)(
  "by %s, the goals centers and radius serve all in reach, unless a penalty is cheaper",
  async (method) => {
    const data = { points: [[0], [1], [2], [3], [50]], sites: [[0]] };
    const centers = { goal: "centers", maxDistance: 10, minCoverage: 0.2 };
    expect(await assignmentOf({ data, model: centers }, method)).toEqual([0, 0, 0, 0, -1]);
    expect(await assignmentOf({ data, model: { ...centers, capacity: 3 } }, method)).toEqual([0, 0, 0, -1, -1]);
    expect(await assignmentOf({ data, model: { ...centers, outlierPenalty: 1.5 } }, method)).toEqual([
      0, 0, -1, -1, -1,
    ]);
    const apart = { points: [[0], [1], [100], [105]], sites: [[0], [100]] };
    const weighted = { ...apart, points: apart.points.map((coords, at) => ({ coords, weight: at === 3 ? 90 : 1 })) };
    const radius = { goal: "radius", maxCenters: 2, requiredSites: [0], minCoverage: 0.9 };
    expect(await assignmentOf({ data: weighted, model: radius }, method)).toEqual([0, 0, 1, 1]);
  },
);

test.each([
  ["auto", 600],
  ["mip", 60],
  ["branch", 120],
])("by %s, no point of a random problem could be nearer, or served, at no cost to the goal", async (method, count) => {
  let tried = 0;
  for (const seed of seeds(70_000, count)) {
    const request = planningProblem(seed);
    const { solutions, objective } = await solveHere(request, { method, gap: seed % 2 });
    if (objective === null) continue;
    const best = solutions.at(-1);
    const instance = new Instance(request.data, resolveModel(request.model));
    const distanceOf = (point: number, site: number) =>
      site < 0 ? (request.model.outlierPenalty ?? Infinity) : (instance.distance(point, site) ?? Infinity);
    for (const [point, home] of best.entries()) {
      // Under the goal cost, to serve a point that has a weight is dearer, though a sum may round that away.
      if (home < 0 && request.model.goal === "cost" && instance.weight(point) > 0) continue;
      for (const site of new Set(best.filter((site) => site >= 0))) {
        if (!(distanceOf(point, site) < distanceOf(point, home) * (1 - 1e-9))) continue;
        tried++;
        expect(priceOf(request, best.with(point, site)) ?? Infinity, `seed ${seed}, point ${point}`).toBeGreaterThan(
          objective,
        );
      }
    }
  }
  expect(tried).toBeGreaterThan(count / 10);
});
