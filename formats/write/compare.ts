/** What differs between two plans, A and B. It runs in a browser too. Each pair holds A's value and then B's. */
import type { Unit } from "../../shared/schema/data.js";
import type { Center, Outcome } from "../../shared/schema/result.js";
import { compareFigures, type FigureChange } from "./compare-figures.js";
import { type MatchedBy, type Matching, matchPoints, matchSites, sameData } from "./match.js";
import { counted } from "./numbers.js";
import { type CompletedPlan, completePlan, type Plan, planSettings } from "./plan.js";
import { readableSetting, settingName } from "./setting-names.js";
import { centerName } from "./solution.js";

export type { FigureChange, Plan };

export interface SettingChange {
  /** Such as `model.capacity`. */
  key: string;
  name: string;
  values: [unknown, unknown];
  texts: [string, string];
}

export interface CenterChanges {
  /** B's centers that A lacks. */
  opened: Center[];
  /** A's centers that B lacks. */
  closed: Center[];
  kept: [Center, Center][];
}

export interface MovedPoint {
  /** Its id, or failing that its index in B. */
  name: string;
  points: [number, number];
  /** The names of its centers. `null` where it is an outlier. */
  centers: [string | null, string | null];
  sites: [number | null, number | null];
  /** `null` for an outlier, and without the data. */
  distances: [number | null, number | null];
  /** In B. `null` without the data. */
  weight: number | null;
}

/** The points that went from one center to another. `null` stands for the outliers. */
export interface Flow {
  centers: [string | null, string | null];
  count: number;
  weight: number | null;
}

export interface PointChanges {
  matchedBy: MatchedBy;
  /** How many points are in both plans. */
  matched: number;
  /** How many are only in A, and only in B. */
  unmatched: [number, number];
  /** Of the distances. */
  units: [Unit | null, Unit | null];
  /** Heaviest first. */
  moved: MovedPoint[];
  /** Heaviest first. */
  flows: Flow[];
}

export interface Comparison {
  /** `null` for a job with no result. */
  outcomes: [Outcome | null, Outcome | null];
  settings: SettingChange[];
  figures: FigureChange[];
  /** `null` unless both plans have a solution. */
  centers: CenterChanges | null;
  /** `null` unless both have a solution, and some points are in both. */
  points: PointChanges | null;
  /** Sentences on what limits the comparison. */
  notes: string[];
}

export function comparePlans(first: Plan, second: Plan): Comparison {
  const [a, b] = [completePlan(first), completePlan(second)];
  const sites = matchSites(a, b);
  const centers = a.centers && b.centers && compareCenters(a.centers, b.centers, sites);
  const points = centers && comparePoints(a, b, sites);
  const matchedBy = [points?.matchedBy, centers && sites.by];
  return {
    outcomes: [a.result?.outcome ?? null, b.result?.outcome ?? null],
    settings: compareSettings(a, b),
    figures: compareFigures(a, b),
    centers,
    points,
    notes: [
      lacking("A", a),
      lacking("B", b),
      a.data && b.data && !sameData(a, b) && differ(a, b) && "The two have different data.",
      centers && !points && "No point could be found in both, so no moves are listed.",
      points?.unmatched.some(Boolean) &&
        `A has ${counted(points.unmatched[0], "point")} that B lacks, and B has ${counted(points.unmatched[1], "point")} that A lacks.`,
      (!a.model || !b.model) && "A result alone holds no settings, so those are not compared.",
      matchedBy.includes("order") && "Places are matched by their order, which is right only if both list them alike.",
    ].filter((note) => typeof note === "string"),
  };
}

/** A dataset's id is a hash of its content. */
function differ(a: Plan, b: Plan): boolean {
  return Boolean(a.datasetId && b.datasetId) || JSON.stringify(a.data) !== JSON.stringify(b.data);
}

function lacking(side: string, { result }: Plan): string | null {
  if (!result) return `${side} has no result.`;
  if (result.outcome === "infeasible") return `${side} is infeasible. ${result.reason ?? ""}`.trim();
  return result.assignment ? null : `${side} ended before it found a solution.`;
}

/** A setting that one plan does not know is not a difference. */
function compareSettings(a: CompletedPlan, b: CompletedPlan): SettingChange[] {
  const others = planSettings(b);
  return [...planSettings(a)].flatMap(([key, value]): SettingChange[] => {
    const other = others.get(key);
    if (!others.has(key) || JSON.stringify(value) === JSON.stringify(other)) return [];
    const texts: [string, string] = [
      readableSetting(key, value, a.summary?.unit),
      readableSetting(key, other, b.summary?.unit),
    ];
    return [{ key, name: settingName(key), values: [value, other], texts }];
  });
}

function compareCenters(a: Center[], b: Center[], { partner }: Matching): CenterChanges {
  const opened = new Map<number | undefined, Center>(b.map((center) => [center.site, center]));
  const closed: Center[] = [];
  const kept: [Center, Center][] = [];
  for (const center of a) {
    const other = opened.get(partner(center.site));
    if (other) kept.push([center, other]);
    else closed.push(center);
    opened.delete(other?.site);
  }
  return { opened: [...opened.values()], closed, kept };
}

function comparePoints(a: CompletedPlan, b: CompletedPlan, sites: Matching): PointChanges | null {
  const { by, partner } = matchPoints(a, b);
  const [before, after] = [a.assignment, b.assignment];
  if (!by || !before || !after) return null;
  const [namesInA, namesInB] = [a, b].map(
    ({ centers }) => new Map<number | null, string>(centers?.map((center) => [center.site, centerName(center)])),
  );
  const distance = ({ instance }: CompletedPlan, point: number, site: number | null): number | null =>
    site === null ? null : (instance?.distance(point, site) ?? null);
  const moved: MovedPoint[] = [];
  let matched = 0;
  before.forEach((from, point) => {
    const other = partner(point);
    if (other === undefined) return;
    matched++;
    const to = after[other];
    if (to === (from === null ? null : sites.partner(from))) return;
    moved.push({
      name: String(b.instance?.pointId(other) ?? a.instance?.pointId(point) ?? other),
      points: [point, other],
      centers: [namesInA.get(from) ?? null, namesInB.get(to) ?? null],
      sites: [from, to],
      distances: [distance(a, point, from), distance(b, other, to)],
      weight: b.instance?.weight(other) ?? null,
    });
  });
  moved.sort((one, two) => (two.weight ?? 0) - (one.weight ?? 0));
  const unmatched: [number, number] = [before.length - matched, after.length - matched];
  return {
    matchedBy: by,
    matched,
    unmatched,
    units: [a.instance?.unit ?? null, b.instance?.unit ?? null],
    moved,
    flows: flowsOf(moved),
  };
}

function flowsOf(moved: MovedPoint[]): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { sites, centers, weight } of moved) {
    const flow = flows.get(String(sites)) ?? { centers, count: 0, weight: null };
    flow.count++;
    if (weight !== null) flow.weight = (flow.weight ?? 0) + weight;
    flows.set(String(sites), flow);
  }
  return [...flows.values()].sort((one, two) => (two.weight ?? two.count) - (one.weight ?? one.count));
}
