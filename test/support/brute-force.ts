/** The optimum of a tiny request by trying every assignment. It shares no code with the solver or the checker. */
import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";

export interface TinyRequest {
  data: Data;
  model: Model;
}

type Place = PointObject & SiteObject;

const SLACK = 1 + 1e-9;

const asObject = (place: number[] | Place): Place => (Array.isArray(place) ? { coords: place } : place);

function distance(a: Place, b: Place, { metric, unit }: Data): number {
  if ((metric ?? (a.coords ? "euclidean" : "haversine")) === "haversine") {
    const [lat1, lon1, lat2, lon2] = [a.lat, a.lon, b.lat, b.lon].map((degrees = 0) => (degrees * Math.PI) / 180);
    const h = Math.sin((lat2 - lat1) / 2) ** 2 + Math.cos(lat1) * Math.cos(lat2) * Math.sin((lon2 - lon1) / 2) ** 2;
    return ((2 * 6371.0088) / (unit === "mi" ? 1.609344 : 1)) * Math.asin(Math.min(1, Math.sqrt(h)));
  }
  const [from, to] = [a, b].map((place) => place.coords ?? [place.lon ?? 0, place.lat ?? 0]);
  const steps = from.map((value, axis) => Math.abs(value - to[axis]));
  if (metric === "cosine") {
    const [u, v] = [from, to].map((vector) => vector.map((value) => value / Math.hypot(...vector)));
    const chord = Math.hypot(...u.map((value, axis) => value - v[axis]));
    return chord < 1e-14 ? 0 : chord ** 2 / 2;
  }
  if (metric === "manhattan") return steps.reduce((sum, step) => sum + step, 0);
  return metric === "sqeuclidean" ? steps.reduce((sum, step) => sum + step * step, 0) : Math.hypot(...steps);
}

function read({ data, model }: TinyRequest) {
  const points = (data.points ?? data.costs?.map(() => ({})) ?? []).map(asObject);
  const places = data.sites ?? data.costs?.[0].map(() => ({})) ?? points;
  const sites = places.map(asObject);
  const reach = (model.maxDistance ?? Infinity) * (data.costs || data.pairs ? 1 : SLACK);
  const listed = (i: number, j: number) => data.pairs?.find((pair) => pair[0] === i && pair[1] === j)?.[2] ?? null;
  return {
    demands: points.map((point) => point.demand ?? 1),
    penalties: points.map((point) => (point.weight ?? 1) * (model.outlierPenalty ?? 0)),
    weights: points.map((point) => point.weight ?? 1),
    distances: points.map((point, i) =>
      sites.map((site, j) => {
        const d = data.costs ? data.costs[i][j] : data.pairs ? listed(i, j) : distance(point, site, data);
        return d === null || d > reach ? Infinity : d;
      }),
    ),
    sites: sites.map((site, j) => ({
      least: (site.minLoad ?? model.minLoad ?? 0) / SLACK,
      room: (site.capacity ?? model.capacity ?? Infinity) * SLACK,
      fee: site.openingCost ?? model.openingCost ?? 0,
      required: site.required || (model.requiredSites?.includes(j) ?? false),
    })),
    maxCenters: model.maxCenters ?? Infinity,
    maxOutliers:
      model.maxOutliers ??
      (model.outlierPenalty == null && model.minCoverage == null && model.goal !== "coverage" ? 0 : Infinity),
  };
}

/** The least objective over the assignments that send each point to one of its `choices`; -1 is an outlier. */
function cheapest(request: TinyRequest, choices?: (point: number) => number[]): number | null {
  const { demands, weights, penalties, distances, sites, maxCenters, maxOutliers } = read(request);
  const { goal, minCenters, minCoverage } = request.model;
  const needed = ((minCoverage ?? 0) * weights.reduce((sum, weight) => sum + weight, 0)) / SLACK;
  const everywhere = [-1, ...sites.keys()];
  const loads = sites.map(() => 0);
  const open = sites.map((site) => site.required);
  // What each decision does to the objective. None lowers it.
  const opened = (value: number, j: number) => value + ({ cost: sites[j].fee, centers: 1 }[goal ?? "cost"] ?? 0);
  const leftOut = (value: number, i: number) =>
    value + ({ cost: penalties[i], coverage: weights[i] }[goal ?? "cost"] ?? 0);
  const served = (value: number, i: number, j: number) =>
    goal === "radius"
      ? Math.max(value, distances[i][j])
      : value + ((goal ?? "cost") === "cost" ? weights[i] * distances[i][j] : 0);
  let best = Infinity;
  const openEmpty = (from: number, value: number, centers: number): void => {
    if (centers >= (minCenters ?? 0)) best = Math.min(best, value);
    else if (centers < maxCenters) {
      for (let j = from; j < sites.length; j++)
        if (!open[j] && sites[j].least === 0) openEmpty(j + 1, opened(value, j), centers + 1);
    }
  };
  const visit = (point: number, value: number, centers: number, outliers: number, weight: number): void => {
    if (value >= best || centers > maxCenters || outliers > maxOutliers) return;
    if (point === demands.length) {
      if (weight >= needed && sites.every((site, j) => !open[j] || loads[j] >= site.least))
        openEmpty(0, value, centers);
      return;
    }
    for (const j of choices?.(point) ?? everywhere) {
      if (j === -1) {
        visit(point + 1, leftOut(value, point), centers, outliers + 1, weight);
      } else if (distances[point][j] < Infinity && loads[j] + demands[point] <= sites[j].room) {
        const [load, wasOpen] = [loads[j], open[j]];
        [loads[j], open[j]] = [load + demands[point], true];
        const next = served(wasOpen ? value : opened(value, j), point, j);
        visit(point + 1, next, centers + (wasOpen ? 0 : 1), outliers, weight + weights[point]);
        [loads[j], open[j]] = [load, wasOpen];
      }
    }
  };
  const required = [...sites.keys()].filter((j) => sites[j].required);
  visit(0, required.reduce(opened, 0), required.length, 0, 0);
  return best === Infinity ? null : best;
}

/** The optimal objective, or `null` if there is no solution. */
export function bruteForce(request: TinyRequest): number | null {
  return cheapest(request);
}

/** The objective of an assignment (-1 or `null` for an outlier), or `null` if it breaks a constraint. */
export function priceOf(request: TinyRequest, assignment: ArrayLike<number | null>): number | null {
  return cheapest(request, (point) => [assignment[point] ?? -1]);
}
