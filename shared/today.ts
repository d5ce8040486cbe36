/** A plan against today's network, which the points' `currentSite` and the sites' `closingCost` describe. */
import { forEachPart } from "./allocation.js";
import type { Instance } from "./instance.js";
import type { Center } from "./schema/result.js";
import type { Allocation } from "./task.js";
import { OUTLIER } from "./task.js";

export interface Move {
  point: number;
  from: number;
  to: number;
  share: number;
  weight: number;
}

export interface Changes {
  opened: number[];
  closed: number[];
  /** The parts that another site serves than today's. A part that is left out is not among them. */
  moves: Move[];
}

/** The sites that serve a point today, cost something to close, or are required. `null` if the data has no today. */
export function sitesOfToday(instance: Instance): Set<number> | null {
  const sites = new Set<number>();
  for (let point = 0; point < instance.pointCount; point++) {
    const site = instance.currentSite(point);
    if (site !== null) sites.add(site);
  }
  for (let site = 0; site < instance.siteCount; site++) if (instance.closingCost(site) > 0) sites.add(site);
  if (sites.size === 0) return null;
  for (let site = 0; site < instance.siteCount; site++) if (instance.isRequired(site)) sites.add(site);
  return sites;
}

export function changesFromToday(
  instance: Instance,
  allocation: Allocation<ArrayLike<number>>,
  centers: Center[],
): Changes | null {
  const today = sitesOfToday(instance);
  if (!today) return null;
  const open = new Set(centers.map(({ site }) => site));
  const moves: Move[] = [];
  forEachPart(allocation, (point, to, share) => {
    const from = instance.currentSite(point) ?? to;
    if (to !== OUTLIER && to !== from) moves.push({ point, from, to, share, weight: share * instance.weight(point) });
  });
  return {
    opened: [...open].filter((site) => !today.has(site)),
    closed: [...today].filter((site) => !open.has(site)).sort((a, b) => a - b),
    moves,
  };
}
