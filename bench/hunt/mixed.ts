/** Seeded small requests that mix every feature of the model, awkward values included. About one in five is infeasible. */

import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";
import type { BenchRequest } from "../instances.js";
import { Dice, several } from "./dice.js";

const COST_SCALES = [1e-12, 1e-6, 1e-3, 1e4, 1e9, 1e15];
const DEMAND_SCALES = [1e-12, 1e-7, 1e5, 1e13];

/** Brute force takes a millisecond or so at the default size, and about ten times as long for each further point. */
export function randomProblem(seed: number, mostPoints: number = 8, fewestPoints: number = 1): BenchRequest {
  const { random, chance, whole, pick } = new Dice(seed);

  const pointCount = chance(0.1) ? whole(fewestPoints, fewestPoints + 2) : whole(Math.ceil(mostPoints / 2), mostPoints);
  const ownSites = chance(0.45);
  const siteCount = ownSites ? whole(1, Math.ceil(mostPoints * 0.7)) : pointCount;
  const kind = pick(["euclidean", "euclidean", "sqeuclidean", "manhattan", "haversine", "matrix", "matrix"] as const);
  const scale = kind !== "haversine" && chance(0.25) ? pick(COST_SCALES) : 1;
  const typicalDistance = kind === "haversine" ? 600 : kind === "sqeuclidean" ? 30 * scale ** 2 : 5 * scale;
  const onGrid = chance(0.4);
  const length = (): number => (onGrid ? whole(0, 5) * 2 : random() * 10) * scale;
  const wildCosts = chance(0.12);
  const wild = (): number => (wildCosts && chance(0.3) ? pick(COST_SCALES) : 1);
  const price = (): number => (chance(0.1) ? 0 : typicalDistance * pick([0.2, 0.5, 1, 2, 2 * random()]) * wild());

  const demandKind = pick(["unit", "unit", "unit", "whole", "whole", "tenths", "real", "hair", "wild"] as const);
  const demandScale = demandKind !== "unit" && chance(0.25) ? pick(DEMAND_SCALES) : 1;
  const demand = {
    unit: (): number => 1,
    whole: (): number => whole(0, 4),
    tenths: (): number => whole(0, 4) / 10,
    real: (): number => (chance(0.15) ? 0 : random() * 3),
    // Sums that pass a whole capacity by less than an LP solver's tolerance, and by more than ours.
    hair: (): number => whole(1, 2) * (1 + pick([0, 0, 2e-8, 1e-7, 1e-6])),
    wild: (): number => pick([0, 1, 1, 2, 3e-8, 1e-5, 1e7]),
  }[demandKind];
  const capacity = (): number => {
    const units = chance(0.04) ? pick([0, 1e9]) : whole(2, demandKind === "unit" ? 4 : 7) + (chance(0.15) ? 0.5 : 0);
    return (units / (demandKind === "tenths" ? 10 : 1)) * demandScale;
  };

  const dimensions = pick([1, 2, 2, 2, 3]);
  const repeats = chance(0.3);
  const places: PointObject[] = [];
  const place = (): PointObject => {
    if (kind === "matrix") return {};
    if (repeats && places.length > 0 && chance(0.4)) return pick(places);
    const lon = ((175 + length() + 180) % 360) - 180;
    places.push(kind === "haversine" ? { lat: 40 + length(), lon } : { coords: several(dimensions, length) });
    return places[places.length - 1];
  };

  const weighted = chance(0.35) || wildCosts;
  const points = several(pointCount, () => ({
    ...place(),
    ...(demandKind !== "unit" && { demand: demand() * demandScale }),
    ...(weighted && { weight: pick([0, 0.5, 1, 1, 3, 4 * random()]) * wild() }),
  }));
  const site = (): SiteObject => ({
    ...place(),
    ...(chance(0.4) && { capacity: capacity() }),
    ...(chance(0.4) && { openingCost: price() }),
    ...(chance(0.15) && { required: true }),
  });
  const plain = (item: PointObject): PointObject | number[] => (Object.keys(item).length === 1 && item.coords) || item;
  const data: Data = {};
  if (kind !== "matrix" || weighted || demandKind !== "unit" || chance(0.5)) data.points = points;
  if (ownSites) data.sites = several(siteCount, site);
  if (kind === "matrix") {
    const forbidden = pick([0, 0.15, 0.5]);
    const costs = several(pointCount, () => several(siteCount, () => (chance(forbidden) ? null : length() * wild())));
    if (repeats) for (const row of costs) row[siteCount - 1] = row[0];
    data.costs = costs;
  } else {
    if (points.every((point) => Array.isArray(plain(point)))) data.points = points.map(plain);
    if (chance(0.5) || (kind !== "euclidean" && kind !== "haversine")) data.metric = kind;
  }

  const model: Model = {};
  if (chance(0.8)) model.maxCenters = chance(0.04) ? 0 : whole(1, Math.max(4, Math.floor(mostPoints / 3)));
  if (chance(0.6)) model.openingCost = price();
  if (chance(0.7)) model.capacity = capacity();
  if (chance(0.55)) model.outlierPenalty = price();
  if (chance(0.45)) model.maxOutliers = whole(0, 3);
  if (chance(0.25)) model.maxDistance = typicalDistance * pick([0, 0.4, 0.8, 1.2, 2 * random()]);
  return { data, model };
}
