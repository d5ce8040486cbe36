/** Seeded small requests that add the planning features to the mixed ones. About a third are infeasible. */
import { Instance } from "../../shared/instance.js";
import type { BenchRequest } from "../instances.js";
import { Dice, several } from "./dice.js";
import { asObject } from "./forms.js";
import { randomProblem } from "./mixed.js";

export function planningProblem(seed: number, mostPoints: number = 7, fewestPoints: number = 1): BenchRequest {
  const { data, model } = randomProblem(seed, mostPoints, fewestPoints);
  const { random, chance, whole, pick } = new Dice(seed + 1e9);
  const { pointCount, siteCount, metric } = new Instance(data);
  if (data.points && chance(0.5))
    data.points = data.points.map((point) => ({ ...asObject(point), weight: whole(1, 9) }));
  if (metric === "haversine" && chance(0.5)) data.unit = "mi";
  const instance = new Instance(data);
  const isVector = (coordinates: readonly number[] | null): boolean => coordinates?.some((value) => value > 0) ?? false;
  const places = [
    ...several(pointCount, (at) => instance.pointCoordinates(at)),
    ...several(siteCount, (at) => instance.siteCoordinates(at)),
  ];
  if (metric === "euclidean" && places.every(isVector) && chance(0.15)) data.metric = "cosine";

  // The sum of a few demands, so that some loads meet it exactly.
  const load = (): number =>
    several(whole(1, Math.ceil(mostPoints / 4)), () => instance.demand(whole(0, pointCount - 1))).reduce(
      (a, b) => a + b,
    ) * pick([1, 1, 1, 0.7, 1 + 1e-7]);
  if (chance(0.45)) model.minLoad = load();
  if (data.sites)
    data.sites = data.sites.map((site) => (chance(0.15) ? { ...asObject(site), minLoad: pick([0, load()]) } : site));
  if (chance(0.3)) model.minCenters = pick([model.maxCenters ?? 2, whole(1, 3)]);
  if (chance(0.45)) model.minCoverage = pick([0.5, 0.75, 0.8, 1, random(), random()]);
  if (model.minCoverage && chance(0.3)) model.maxOutliers = whole(1, Math.ceil(pointCount / 3));
  if (chance(0.2)) model.requiredSites = several(whole(1, 2), () => whole(0, siteCount - 1));
  model.goal = pick(["cost", "cost", "coverage", "centers", "radius"] as const);
  if (model.goal === "cost") return { data, model };

  if (chance(0.5)) model.capacity = null;
  if (model.goal === "coverage" || chance(0.7)) model.outlierPenalty = null;
  const distance = new Instance(data).distance(whole(0, pointCount - 1), whole(0, siteCount - 1));
  if (model.goal !== "radius" && distance) model.maxDistance = distance * pick([1, 0.5, 0.7]);
  return { data, model };
}
