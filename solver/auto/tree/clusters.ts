import type { Context } from "../context.js";
import type { Shares } from "../dual/shares.js";

/** A smaller share is noise. */
export const FAINT = 0.02;

export interface SiteCluster {
  cells: number[][];
  /** The sum of the shares. */
  mass: number;
  /** How far the nearest share outside it is; `Infinity` for the cluster of everything. */
  separation: number;
}

/** Gives each site to the nearest of `hubs`, so that no stand-in for a hub is left outside its cluster. */
function cellsOf(context: Context, hubs: number[], sites: number[]): number[][] {
  const cells = hubs.map((): number[] => []);
  for (const site of sites) {
    let [nearest, least] = [0, Infinity];
    for (let at = 0; at < hubs.length; at++) {
      const distance = hubs[at] === site ? -1 : context.instance.siteDistance(hubs[at], site);
      if (distance < least) [nearest, least] = [at, distance];
    }
    cells[nearest].push(site);
  }
  return cells;
}

/** Prim's shortest spanning tree on the hubs, shortest edge first. */
function spanningEdges(context: Context, hubs: number[]): { a: number; b: number; length: number }[] {
  const edges = [];
  const pending = hubs.map((_, b) => ({ a: 0, b, length: Number.MAX_VALUE }));
  for (let joined = pending.shift(); joined && pending.length > 0; ) {
    let shortest = 0;
    for (let at = 0; at < pending.length; at++) {
      const length = context.instance.siteDistance(hubs[joined.b], hubs[pending[at].b]);
      if (length < pending[at].length) pending[at] = { a: joined.b, b: pending[at].b, length };
      if (pending[at].length < pending[shortest].length) shortest = at;
    }
    joined = pending.splice(shortest, 1)[0];
    edges.push(joined);
  }
  return edges.sort((first, second) => first.length - second.length);
}

/** Every single-linkage cluster of the sites that have a share, from single sites up to all of them. */
export function clusterSites(context: Context, sites: number[], shares: Shares): SiteCluster[] {
  const hubs = sites.filter((site) => shares.site(site) > FAINT);
  if (hubs.length === 0) return [];
  context.work += 3 * context.instance.costWork * hubs.length * (sites.length + hubs.length);
  const clusters = cellsOf(context, hubs, sites).map((cell, hub) => ({
    hubs: [hub],
    cells: [cell],
    mass: cell.reduce((total, site) => total + shares.site(site), 0),
    separation: Infinity,
  }));
  const largest = [...clusters];
  for (const { a, b, length } of spanningEdges(context, hubs)) {
    const [first, second] = [largest[a], largest[b]];
    first.separation = length;
    second.separation = length;
    const merged = {
      hubs: first.hubs.concat(second.hubs),
      cells: first.cells.concat(second.cells),
      mass: first.mass + second.mass,
      separation: Infinity,
    };
    for (const hub of merged.hubs) largest[hub] = merged;
    clusters.push(merged);
  }
  return clusters;
}
