/** The points that go to other centers in plan B than in plan A. A part of a point counts in proportion. */
import type { MatchedBy, Matching } from "./match.js";
import { roundedCount } from "./numbers.js";
import type { CompletedPlan } from "./plan.js";
import { centerName, type Share, sharesOf } from "./solution.js";

/** A solver's shares differ by this much where nothing has moved. */
const LEAST_SHARE = 1e-7;

export interface MovedPoint {
  /** Its id, or failing that its index in B. */
  name: string;
  points: [number, number];
  /** The names of its centers. `null` where it is an outlier. */
  centers: [string | null, string | null];
  sites: [number | null, number | null];
  /** `null` for an outlier, and without the data. */
  distances: [number | null, number | null];
  /** Of the part that moved, in B. `null` without the data. */
  weight: number | null;
  /** Only if a part of the point moved this way. Its other parts may have entries of their own. */
  share?: number;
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
  units: [string | null, string | null];
  /** Heaviest first. */
  moved: MovedPoint[];
  /** Heaviest first. */
  flows: Flow[];
}

export function movedCount({ flows }: PointChanges): number {
  return roundedCount(flows.reduce((sum, { count }) => sum + count, 0));
}

type Transfer = [from: number | null, to: number | null, share: number];

/** What stays at a site does not move. The rest goes from the largest shares of A to the largest of B. */
function transfers(before: Share[], after: Share[], sites: Matching): Transfer[] {
  const lacking = new Map<number | null | undefined, number>(after.map(({ site, share }) => [site, share]));
  const take = (site: number | null | undefined, most: number): number => {
    const taken = Math.min(most, lacking.get(site) ?? 0);
    if (taken > 0) lacking.set(site, (lacking.get(site) ?? 0) - taken);
    return taken;
  };
  const spare = before.map(({ site, share }) => share - take(site === null ? null : sites.partner(site), share));
  const found: Transfer[] = [];
  for (const [at, { site: from }] of before.entries()) {
    for (const { site: to } of after) {
      const share = take(to, spare[at]);
      spare[at] -= share;
      if (share > LEAST_SHARE) found.push([from, to, share]);
    }
  }
  return found;
}

export function comparePoints(
  a: CompletedPlan,
  b: CompletedPlan,
  sites: Matching,
  { by, partner }: Matching,
): PointChanges | null {
  const [before, after] = [a.assignment, b.assignment];
  if (!by || !before || !after) return null;
  const [sharesInA, sharesInB] = [sharesOf(before, a.result?.splits), sharesOf(after, b.result?.splits)];
  const [namesInA, namesInB] = [a, b].map(
    ({ centers }) => new Map<number | null, string>(centers?.map((center) => [center.site, centerName(center)])),
  );
  const distance = ({ instance }: CompletedPlan, point: number, site: number | null): number | null =>
    site === null ? null : (instance?.distance(point, site) ?? null);
  const isDivided = Boolean(a.result?.splits?.length || b.result?.splits?.length);
  const moved: MovedPoint[] = [];
  let matched = 0;
  before.forEach((site, point) => {
    const other = partner(point);
    if (other === undefined) return;
    matched++;
    if (!isDivided && after[other] === (site === null ? null : sites.partner(site))) return;
    for (const [from, to, share] of transfers(sharesInA(point), sharesInB(other), sites)) {
      moved.push({
        name: String(b.instance?.pointId(other) ?? a.instance?.pointId(point) ?? other),
        points: [point, other],
        centers: [namesInA.get(from) ?? null, namesInB.get(to) ?? null],
        sites: [from, to],
        distances: [distance(a, point, from), distance(b, other, to)],
        weight: b.instance && share * b.instance.weight(other),
        ...(share < 1 && { share }),
      });
    }
  });
  moved.sort((one, two) => (two.weight ?? 0) - (one.weight ?? 0));
  const unmatched: [number, number] = [before.length - matched, after.length - matched];
  return { matchedBy: by, matched, unmatched, units: [a.terms.unit, b.terms.unit], moved, flows: flowsOf(moved) };
}

function flowsOf(moved: MovedPoint[]): Flow[] {
  const flows = new Map<string, Flow>();
  for (const { sites, centers, weight, share = 1 } of moved) {
    const flow = flows.get(String(sites)) ?? { centers, count: 0, weight: null };
    flow.count += share;
    if (weight !== null) flow.weight = (flow.weight ?? 0) + weight;
    flows.set(String(sites), flow);
  }
  return [...flows.values()].sort((one, two) => (two.weight ?? two.count) - (one.weight ?? one.count));
}
