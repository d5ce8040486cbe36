import { Heap } from "../../heap.js";
import type { Context } from "../context.js";
import { OPEN } from "../dual/quotas.js";
import type { Relaxation } from "../dual/relaxation.js";
import type { Shares } from "../dual/shares.js";

/**
 * Rounds the fractional solution to a set of centers. A cluster's share is often spread over many neighbouring sites,
 * so a site counts only for the part of its points that the sites already chosen do not take.
 */
export function roundShares(
  context: Context,
  relaxation: Relaxation,
  shares: Shares,
  multipliers: Float64Array,
  { varied = false, count }: { varied?: boolean; count?: number } = {},
): number[] {
  const { lists, quotas } = relaxation.scope;
  const { problem, random } = context;
  const covered = new Uint8Array(problem.pointCount);
  const queue = new Heap<{ position: number; merit: number }>();
  const noise = (): number => (varied ? random.next() - 0.5 : 0);
  let mass = 0;
  lists.sites.forEach((site, position) => {
    const share = shares.site(site);
    mass += share;
    if (share < 1e-3 && quotas.state[site] !== OPEN) return;
    relaxation.solveSite(position, multipliers);
    const merit = quotas.state[site] === OPEN ? Infinity : share * (1 + 0.7 * noise());
    queue.push(-merit, { position, merit });
  });
  const wanted = count ?? Math.min(problem.maxCenters, Math.floor(mass + 0.5 + 0.9 * noise()));
  const centers: number[] = [];
  while (queue.size > 0 && (centers.length < wanted || queue.topKey === -Infinity)) {
    const candidate = queue.pop();
    const from = lists.start[candidate.position];
    const taken = relaxation.taken.subarray(from, from + relaxation.takenCount[candidate.position]);
    let fresh = 0;
    for (const pair of taken) fresh += 1 - covered[lists.point[pair]];
    context.work += 50 + taken.length;
    const key = -candidate.merit * ((fresh + 0.1) / (taken.length + 0.1)) ** 3;
    if (key > queue.topKey) {
      queue.push(key, candidate);
      continue;
    }
    centers.push(lists.sites[candidate.position]);
    for (const pair of taken) covered[lists.point[pair]] = 1;
  }
  return centers;
}
