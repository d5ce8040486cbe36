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

function distance(a: Place, b: Place, metric: Data["metric"]): number {
  if ((metric ?? (a.coords ? "euclidean" : "haversine")) === "haversine") {
    const [lat1, lon1, lat2, lon2] = [a.lat, a.lon, b.lat, b.lon].map((degrees = 0) => (degrees * Math.PI) / 180);
    const h = Math.sin((lat2 - lat1) / 2) ** 2 + Math.cos(lat1) * Math.cos(lat2) * Math.sin((lon2 - lon1) / 2) ** 2;
    return 2 * 6371.0088 * Math.asin(Math.min(1, Math.sqrt(h)));
  }
  const [from, to] = [a, b].map((place) => place.coords ?? [place.lon ?? 0, place.lat ?? 0]);
  const steps = from.map((value, axis) => Math.abs(value - to[axis]));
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
    costs: points.map((point, i) =>
      sites.map((site, j) => {
        const d = data.costs ? data.costs[i][j] : data.pairs ? listed(i, j) : distance(point, site, data.metric);
        return d === null || d > reach ? Infinity : d * (point.weight ?? 1);
      }),
    ),
    sites: sites.map((site) => ({
      room: (site.capacity ?? model.capacity ?? Infinity) * SLACK,
      fee: site.openingCost ?? model.openingCost ?? 0,
      required: site.required ?? false,
    })),
    maxCenters: model.maxCenters ?? Infinity,
    maxOutliers: model.maxOutliers ?? (model.outlierPenalty == null ? 0 : Infinity),
  };
}

/** The least objective over the assignments that send each point to one of its `choices`; -1 is an outlier. */
function cheapest(request: TinyRequest, choices?: (point: number) => number[]): number | null {
  const { demands, penalties, costs, sites, maxCenters, maxOutliers } = read(request);
  const everywhere = [-1, ...sites.keys()];
  const loads = sites.map(() => 0);
  const open = sites.map((site) => site.required);
  let best = Infinity;
  const visit = (point: number, cost: number, centers: number, outliers: number): void => {
    if (cost >= best || centers > maxCenters || outliers > maxOutliers) return;
    if (point === demands.length) {
      best = cost;
      return;
    }
    for (const j of choices?.(point) ?? everywhere) {
      if (j === -1) {
        visit(point + 1, cost + penalties[point], centers, outliers + 1);
      } else if (loads[j] + demands[point] <= sites[j].room) {
        const [load, wasOpen] = [loads[j], open[j]];
        [loads[j], open[j]] = [load + demands[point], true];
        visit(point + 1, cost + costs[point][j] + (wasOpen ? 0 : sites[j].fee), centers + (wasOpen ? 0 : 1), outliers);
        [loads[j], open[j]] = [load, wasOpen];
      }
    }
  };
  const required = sites.filter((site) => site.required);
  const fees = required.reduce((sum, site) => sum + site.fee, 0);
  visit(0, fees, required.length, 0);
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
