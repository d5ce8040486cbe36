import type { Workspace } from "../engine/workspace.js";
import { hasSiteRules } from "../model/problem.js";
import { SiteTally } from "../model/site-tally.js";
import { mayHold } from "../primal/assign.js";
import { sortedBy } from "../support/arrays.js";
import { Heap } from "../support/heap.js";
import { CLOSED, OPEN } from "./cardinality.js";
import type { FractionalSolution } from "./fractional.js";
import type { LagrangianRelaxation } from "./relaxation.js";

export const ROUNDING = {
  /** A site that is less open than this is never chosen. */
  leastOpen: 1e-3,
  /** Once the root has stalled, noise of this width varies each site's merit and the number of centers. */
  meritNoise: 0.7,
  countNoise: 0.9,
  /** Work spent on rounding, for each unit spent on the bound. */
  effort: { atRoot: 0.5, inTree: 0.15 },
  /** The tree skips sets of centers that it has tried. It remembers this many sites over all of them. */
  rememberedSites: 1_000_000,
};

/**
 * Rounds the fractional solution to a set of centers. One center's y is often spread over many neighbouring sites,
 * so a site counts only for the part of its points that the sites already chosen do not take.
 */
export function roundFractional(
  workspace: Workspace,
  relaxation: LagrangianRelaxation,
  fractional: FractionalSolution,
  multipliers: Float64Array,
  { varied = false, count }: { varied?: boolean; count?: number } = {},
): number[] {
  const { lists, cardinality } = relaxation.scope;
  const { problem, prepared, random } = workspace;
  const covered = new Uint8Array(problem.pointCount);
  const queue = new Heap<{ position: number; merit: number }>();
  const noise = (): number => (varied ? random.next() - 0.5 : 0);
  let mass = 0;
  lists.sites.forEach((site, position) => {
    const openness = fractional.site(site);
    mass += openness;
    if (openness < ROUNDING.leastOpen && cardinality.state[site] !== OPEN) return;
    relaxation.solveSite(position, multipliers);
    const merit = cardinality.state[site] === OPEN ? Infinity : openness * (1 + ROUNDING.meritNoise * noise());
    queue.push(-merit, { position, merit });
  });
  const wanted =
    count ??
    Math.min(
      prepared.mostCenters,
      Math.max(problem.minCenters, Math.floor(mass + 0.5 + ROUNDING.countNoise * noise())),
    );
  const centers: number[] = [];
  let missing = prepared.leastServed;
  const tally = new SiteTally(problem);
  const open = (site: number): void => {
    centers.push(site);
    missing -= prepared.usualCapacity[site];
    tally.add(site);
  };
  const fillGroups = (): void =>
    tally.fillGroups(
      (sites) =>
        sortedBy(
          sites.filter((site) => cardinality.state[site] !== CLOSED && !centers.includes(site)),
          (site) => -fractional.site(site),
        ),
      open,
    );
  let areGroupsFilled = problem.groups.length === 0;
  const isCramped = (): boolean => prepared.furtherLoads.length > 0 && !mayHold(prepared, centers);
  // It goes on past `wanted` while the centers cannot hold the demand.
  const isShort = (): boolean =>
    centers.length < ((missing > 0 || isCramped()) && count === undefined ? prepared.mostCenters : wanted);
  while (queue.size > 0 && (isShort() || queue.topKey === -Infinity)) {
    if (!areGroupsFilled && queue.topKey > -Infinity) {
      fillGroups();
      areGroupsFilled = true;
      continue;
    }
    const candidate = queue.pop();
    const site = lists.sites[candidate.position];
    if (hasSiteRules(problem) && (centers.includes(site) || !tally.allows(site))) continue;
    const taken = relaxation.pairsTaken(candidate.position);
    let fresh = 0;
    for (const pair of taken) fresh += 1 - covered[lists.point[pair]];
    workspace.work += 50 + taken.length;
    const key = -candidate.merit * ((fresh + 0.1) / (taken.length + 0.1)) ** 3;
    if (key > queue.topKey) {
      queue.push(key, candidate);
      continue;
    }
    open(site);
    for (const pair of taken) covered[lists.point[pair]] = 1;
  }
  fillGroups();
  return centers;
}
