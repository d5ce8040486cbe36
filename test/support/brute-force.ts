/**
 * The optimum of a tiny request, by trying every assignment of the whole points and every set of centers, with a linear
 * program for the points that may be divided. It shares no code with the solver or the checker.
 */

import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import type { Model } from "../../shared/schema/model.js";
import type { Allocation } from "../../shared/task.js";
import { minimise, type Row } from "./simplex.js";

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

/** Each point's use of something, and each site's limits on it. */
interface Kind {
  demands: number[];
  least: number[];
  most: number[];
}

interface Tiny {
  weights: number[];
  divisible: boolean[];
  fixed: Map<number, number>;
  /** `Infinity` for a pair that is not allowed. */
  distances: number[][];
  /** What a point adds to the objective at each site, and last as an outlier. */
  prices: number[][];
  kinds: Kind[];
  sites: { fee: number; opened: number; closed: number; required: boolean; excluded: boolean }[];
  maxOutliers: number;
}

/** A point's part at a site. The site -1 is for outliers. */
type Part = { point: number; site: number; share: number };

export interface Optimum extends Allocation<number[]> {
  objective: number;
}

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

function read({ data, model }: TinyRequest): Tiny {
  const points = (data.points ?? data.costs?.map(() => ({})) ?? []).map(asObject);
  const sites = (data.sites ?? data.costs?.[0].map(() => ({})) ?? points).map(asObject);
  const [goal, scale, circuity] = [model.goal ?? "cost", model.volumeScale ?? 1, model.circuity ?? 1];
  const byGoal = (values: Record<string, number>): number => values[goal] ?? 0;
  const reach = (model.maxDistance ?? Infinity) * ((data.costs || data.pairs) && circuity === 1 ? 1 : SLACK);
  const listed = (i: number, j: number): number | null =>
    data.pairs?.find((pair) => pair[0] === i && pair[1] === j)?.[2] ?? null;
  const weights = points.map((point) => scale * (point.weight ?? 1));
  const distances = points.map((point, i) =>
    sites.map((site, j) => {
      const d = data.costs ? data.costs[i][j] : data.pairs ? listed(i, j) : distance(point, site, data);
      return d === null || circuity * d > reach ? Infinity : circuity * d;
    }),
  );
  const charge = (i: number, j: number): number =>
    Math.max((model.rate ?? 1) * distances[i][j], model.minCharge ?? 0) +
    (sites[j].unitCost ?? 0) +
    ((points[i].currentSite ?? j) === j ? 0 : (model.moveCost ?? 0));
  const names = new Set(points.flatMap(({ demands }) => Object.keys(demands ?? {})));
  return {
    weights,
    divisible: points.map((point) => point.split ?? model.splitDemand ?? false),
    fixed: new Map(model.fixedAssignments),
    distances,
    prices: weights.map((weight, i) => [
      ...sites.map((_, j) => (distances[i][j] < Infinity ? byGoal({ cost: weight * charge(i, j) }) : Infinity)),
      byGoal({ cost: weight * (model.outlierPenalty ?? 0), coverage: weight }),
    ]),
    kinds: [
      {
        demands: points.map((point) => scale * (point.demand ?? 1)),
        least: sites.map((site) => site.minLoad ?? model.minLoad ?? 0),
        most: sites.map((site) => site.capacity ?? model.capacity ?? Infinity),
      },
      ...[...names].map((name) => ({
        demands: points.map((point) => scale * (point.demands?.[name] ?? 0)),
        least: sites.map((site) => site.minLoads?.[name] ?? model.minLoads?.[name] ?? 0),
        most: sites.map((site) => site.capacities?.[name] ?? model.capacities?.[name] ?? Infinity),
      })),
    ],
    sites: sites.map((site, j) => {
      const fee = site.openingCost ?? model.openingCost ?? 0;
      return {
        fee,
        opened: byGoal({ cost: fee, centers: 1 }),
        closed: byGoal({ cost: site.closingCost ?? 0 }),
        required: site.required || (model.requiredSites?.includes(j) ?? false),
        excluded: model.excludedSites?.includes(j) ?? false,
      };
    }),
    maxOutliers:
      model.maxOutliers ??
      (model.outlierPenalty == null && model.minCoverage == null && goal !== "coverage" ? 0 : Infinity),
  };
}

/** A depth-first search that opens a site when a whole point first goes there, and then tries opening more. */
class Enumeration {
  best: Optimum | null = null;
  private least: number = Infinity;
  private readonly tiny: Tiny;
  private readonly model: Model;
  private readonly neighbours: number[][];
  private readonly whole: number[];
  private readonly divided: number[];
  private readonly everywhere: number[];
  /** By point: where it may go whole. */
  private readonly choices: number[][];
  /** The loads to restore on the way back, as a subtraction would leave rounding error. */
  private readonly before: number[] = [];
  private readonly assignment: number[];
  private readonly open: boolean[];
  /** By kind and site, of the whole points. */
  private readonly loads: number[][];
  private readonly neededWeight: number;

  /** With `given`, each point goes whole to its place there. */
  constructor(request: TinyRequest, given?: ArrayLike<number | null>) {
    this.tiny = read(request);
    this.model = request.model;
    this.neighbours = request.data.neighbours ?? [];
    const { weights, divisible, fixed, sites, kinds } = this.tiny;
    this.divided = [...weights.keys()].filter((i) => !given && divisible[i] && !fixed.has(i));
    this.whole = [...weights.keys()].filter((i) => !this.divided.includes(i));
    this.everywhere = [-1, ...[...sites.keys()].filter((j) => !sites[j].excluded)];
    this.choices = this.tiny.distances.map((own, i) =>
      this.everywhere.filter(
        (j) => (j < 0 || own[j] < Infinity) && (fixed.get(i) ?? j) === j && (!given || (given[i] ?? -1) === j),
      ),
    );
    this.assignment = weights.map(() => -1);
    this.open = sites.map((site) => site.required);
    this.loads = kinds.map(() => sites.map(() => 0));
    this.neededWeight = (this.model.minCoverage ?? 0) * sum(weights);
    const required = sites.filter((site) => site.required);
    if (!required.some((site) => site.excluded))
      this.visit(0, sum(required.map((site) => site.opened)), required.length, 0, 0);
  }

  /** No decision lowers `value`. `weight` is that of the served points. */
  private visit(at: number, value: number, centers: number, outliers: number, weight: number): void {
    const { model, open, loads, before } = this;
    const { weights, prices, distances, kinds, sites, maxOutliers } = this.tiny;
    if (value >= this.least || centers > (model.maxCenters ?? Infinity) || outliers > maxOutliers) return;
    if (at === this.whole.length) {
      const mayDo =
        this.divided.length > 0 ||
        (weight >= this.neededWeight / SLACK && !open.some((is, j) => is && this.isShort(j)));
      if (mayDo) this.openMore(0, value, centers, outliers, weight);
      return;
    }
    const i = this.whole[at];
    for (const j of this.choices[i]) {
      this.assignment[i] = j;
      if (j === -1) {
        this.visit(at + 1, value + prices[i][sites.length], centers, outliers + 1, weight);
      } else if (this.fits(i, j)) {
        const wasOpen = open[j];
        for (let k = 0; k < kinds.length; k++) {
          before.push(loads[k][j]);
          loads[k][j] += kinds[k].demands[i];
        }
        open[j] = true;
        const next =
          model.goal === "radius"
            ? Math.max(value, distances[i][j])
            : value + (wasOpen ? 0 : sites[j].opened) + prices[i][j];
        this.visit(at + 1, next, centers + (wasOpen ? 0 : 1), outliers, weight + weights[i]);
        for (let k = kinds.length - 1; k >= 0; k--) loads[k][j] = before.pop() as number;
        open[j] = wasOpen;
      }
    }
  }

  private fits(i: number, j: number): boolean {
    const { kinds } = this.tiny;
    for (let k = 0; k < kinds.length; k++)
      if (this.loads[k][j] + kinds[k].demands[i] > kinds[k].most[j] * SLACK) return false;
    return true;
  }

  private isShort(j: number): boolean {
    return this.tiny.kinds.some(({ least }, k) => this.loads[k][j] < least[j] / SLACK);
  }

  private openMore(from: number, value: number, centers: number, outliers: number, weight: number): void {
    const { model, open } = this;
    const { sites } = this.tiny;
    if (value >= this.least || centers > (model.maxCenters ?? Infinity)) return;
    if (centers >= (model.minCenters ?? 0) && this.keepsSiteRules() && this.isContiguous()) {
      this.finish(value + sum(sites.map((site, j) => (open[j] ? 0 : site.closed))), outliers, weight);
    }
    for (let j = from; j < sites.length; j++) {
      if (open[j] || sites[j].excluded || (this.divided.length === 0 && this.isShort(j))) continue;
      open[j] = true;
      this.openMore(j + 1, value + sites[j].opened, centers + 1, outliers, weight);
      open[j] = false;
    }
  }

  /** Each center starts from its own point, and takes its neighbouring points until there are no more. */
  private isContiguous(): boolean {
    const { assignment, open } = this;
    if (!this.model.contiguous) return true;
    const joined = assignment.map((j, i) => j === i || j === -1);
    for (let round = 0; round < assignment.length; round++) {
      for (const [a, b] of this.neighbours)
        if (assignment[a] === assignment[b]) joined[a] = joined[b] = joined[a] || joined[b];
    }
    return joined.every(Boolean) && open.every((is, j) => !is || assignment[j] === j);
  }

  private keepsSiteRules(): boolean {
    const { model, open } = this;
    const spent = sum(this.tiny.sites.map((site, j) => (open[j] ? site.fee : 0)));
    return (
      spent <= (model.budget ?? Infinity) * SLACK &&
      (model.groups ?? []).every(({ sites, min = 0, max = Infinity }) => {
        const count = sites.filter((j) => open[j]).length;
        return min <= count && count <= max;
      })
    );
  }

  /** The centers and the whole points are decided. */
  private finish(value: number, outliers: number, weight: number): void {
    const { distances, prices } = this.tiny;
    const isRadius = this.model.goal === "radius";
    const further = isRadius
      ? this.divided.flatMap((i) => distances[i].filter((d, j) => this.open[j] && d > value))
      : [];
    for (const least of [value, ...new Set(further.sort((a, b) => a - b))]) {
      if (least >= this.least) return;
      const parts = this.divided.length > 0 ? this.share(isRadius ? least : Infinity, outliers, weight) : [];
      if (!parts) continue;
      const objective = least + sum(parts.map(({ point, site, share }) => share * (prices[point].at(site) as number)));
      if (objective < this.least) this.keep(objective, parts);
    }
  }

  /** The cheapest parts of the divided points within a radius. They get none of the tolerance on limits. */
  private share(radius: number, outliers: number, weight: number): Part[] | null {
    const { distances, prices, kinds, weights, maxOutliers } = this.tiny;
    const centers = this.everywhere.filter((j) => this.open[j]);
    const options = this.divided.flatMap((point) =>
      [-1, ...centers.filter((j) => distances[point][j] <= Math.min(radius, Number.MAX_VALUE))].map((site) => ({
        point,
        site,
      })),
    );
    const row = (factor: (point: number, site: number) => number, least: number, most: number): Row => ({
      factors: options.map(({ point, site }) => factor(point, site)),
      least,
      most,
    });
    const rows = [
      ...this.divided.map((i) => row((point) => Number(point === i), 1, 1)),
      row((_, site) => Number(site === -1), 0, maxOutliers - outliers),
      row(
        (point, site) => (site === -1 ? 0 : weights[point]),
        weight >= this.neededWeight / SLACK ? 0 : this.neededWeight - weight,
        Infinity,
      ),
      ...kinds.flatMap(({ demands, least, most }, k) =>
        centers.map((j) => {
          const load = this.loads[k][j];
          const missing = load >= least[j] / SLACK ? 0 : least[j] - load;
          return row((point, site) => (site === j ? demands[point] : 0), missing, Math.max(0, most[j] - load));
        }),
      ),
    ];
    const shares = minimise(
      options.map(({ point, site }) => prices[point].at(site) as number),
      rows,
    );
    return shares && options.map((option, at) => ({ ...option, share: shares[at] })).filter(({ share }) => share > 0);
  }

  private keep(objective: number, parts: Part[]): void {
    const assignment = [...this.assignment];
    const splits = this.divided.flatMap((point) => {
      const own = parts.filter((part) => part.point === point).sort((a, b) => b.share - a.share);
      assignment[point] = own[0].site;
      return own.length > 1
        ? [{ point, shares: own.map(({ site, share }) => ({ site: site < 0 ? null : site, share })) }]
        : [];
    });
    const isIdle = (j: number): boolean =>
      this.open[j] && !assignment.includes(j) && !parts.some(({ site }) => site === j);
    this.least = objective;
    this.best = { objective, assignment, splits, idle: this.everywhere.filter(isIdle) };
  }
}

/** A best solution, or `null` if there is none. */
export function optimumOf(request: TinyRequest): Optimum | null {
  return new Enumeration(request).best;
}

/** The optimal objective, or `null` if there is no solution. */
export function bruteForce(request: TinyRequest): number | null {
  return optimumOf(request)?.objective ?? null;
}

/**
 * The objective of an assignment of whole points (-1 or `null` for an outlier) with the best centers that serve nobody,
 * or `null` if it breaks a constraint.
 */
export function priceOf(request: TinyRequest, assignment: ArrayLike<number | null>): number | null {
  return new Enumeration(request, assignment).best?.objective ?? null;
}
