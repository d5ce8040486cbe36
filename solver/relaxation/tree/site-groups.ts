import type { Workspace } from "../../engine/workspace.js";
import type { FractionalSolution } from "../fractional.js";

export const BRANCHING = {
  /** A site that is less open than this is noise. */
  leastOpen: 0.02,
  /** How far from whole the count of an existing region must be, for it to be branched on again. */
  oldRegion: 0.1,
  /** The same for a new region: after a smoothed ascent, after the volume algorithm, and after that with unequal demands. */
  noise: { smoothed: 0.15, volume: 0.02, beforePoints: 0.05 },
};

export interface SiteGroup {
  cells: number[][];
  /** The sum of its y. */
  mass: number;
  /** The distance to the nearest hub outside it; `Infinity` for the group of all sites. */
  separation: number;
}

/** Gives each site to the nearest of `hubs`, so that no stand-in for a hub is left outside its group. */
function cellsOf(workspace: Workspace, hubs: number[], sites: number[]): number[][] {
  const cells = hubs.map((): number[] => []);
  const [nearest, least] = [new Int32Array(sites.length), new Float64Array(sites.length).fill(Infinity)];
  hubs.forEach((hub, position) => {
    for (let at = 0; at < sites.length; at++) {
      const distance = sites[at] === hub ? -1 : workspace.prepared.siteDistance(hub, sites[at]);
      if (distance >= least[at]) continue;
      nearest[at] = position;
      least[at] = distance;
    }
  });
  for (let at = 0; at < sites.length; at++) cells[nearest[at]].push(sites[at]);
  return cells;
}

/** Prim's shortest spanning tree on the hubs, shortest edge first. */
function spanningEdges(workspace: Workspace, hubs: number[]): { a: number; b: number; length: number }[] {
  const edges = [];
  const pending = hubs.map((_, b) => ({ a: 0, b, length: Number.MAX_VALUE }));
  for (let joined = pending.shift(); joined && pending.length > 0; ) {
    let shortest = 0;
    for (let at = 0; at < pending.length; at++) {
      const length = workspace.prepared.siteDistance(hubs[joined.b], hubs[pending[at].b]);
      if (length < pending[at].length) pending[at] = { a: joined.b, b: pending[at].b, length };
      if (pending[at].length < pending[shortest].length) shortest = at;
    }
    joined = pending.splice(shortest, 1)[0];
    edges.push(joined);
  }
  return edges.sort((first, second) => first.length - second.length);
}

/** Every single-linkage group of the hubs, which are the partly open sites, from single hubs up to all of them. */
export function groupSites(workspace: Workspace, sites: number[], fractional: FractionalSolution): SiteGroup[] {
  const hubs = sites.filter((site) => fractional.site(site) > BRANCHING.leastOpen);
  if (hubs.length === 0) return [];
  workspace.work += 3 * workspace.prepared.costWork * hubs.length * (sites.length + hubs.length);
  const groups = cellsOf(workspace, hubs, sites).map((cell, hub) => ({
    hubs: [hub],
    cells: [cell],
    mass: cell.reduce((total, site) => total + fractional.site(site), 0),
    separation: Infinity,
  }));
  const largest = [...groups];
  for (const { a, b, length } of spanningEdges(workspace, hubs)) {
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
    groups.push(merged);
  }
  return groups;
}
