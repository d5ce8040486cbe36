import { ZONES } from "../../params.js";
import { SiteFinder } from "../../spatial/site-finder.js";
import type { Workspace } from "../../workspace.js";
import { CLOSED } from "../dual/cardinality.js";
import type { RootBound } from "../dual/root.js";

/** A part of the map. Each point, and each site that may open, is in one zone. */
export interface Zone {
  points: number[];
  sites: number[];
  /** How many centers the root's fractional solution has here. */
  mass: number;
}

/** The hubs are the sites that are partly open. The radius of a hub is its mean distance to the points that it takes. */
function hubsOf(
  { problem }: Workspace,
  { relaxation, fractional, multipliers }: RootBound,
): { site: number; radius: number }[] {
  if (!relaxation) return [];
  const { sites, start, point, cost } = relaxation.scope.lists;
  const hubs = Array.from(sites.keys()).filter((position) => fractional.site(sites[position]) > ZONES.leastOpen);
  hubs.sort((a, b) => fractional.site(sites[b]) - fractional.site(sites[a]));
  return hubs.slice(0, ZONES.mostHubs).map((position) => {
    relaxation.solveSite(position, multipliers);
    const taken = relaxation.taken.subarray(start[position], start[position] + relaxation.takenCount[position]);
    const weight = taken.reduce((total, pair) => total + problem.weight[point[pair]], 0);
    return { site: sites[position], radius: taken.reduce((total, pair) => total + cost[pair], 0) / (weight || 1) };
  });
}

/** Hubs nearer to each other than `reach` radii share a zone, and everything else joins its nearest hub. */
export function zonesOf(workspace: Workspace, root: RootBound, reach: number): Zone[] {
  const { prepared } = workspace;
  const hubs = hubsOf(workspace, root);
  const zones: Zone[] = [];
  const zoneOf: Zone[] = [];
  hubs.forEach((_, first) => {
    if (zoneOf[first]) return;
    zoneOf[first] = { points: [], sites: [], mass: 0 };
    zones.push(zoneOf[first]);
    const members = [first];
    for (const member of members) {
      hubs.forEach(({ site, radius }, other) => {
        if (
          zoneOf[other] ||
          prepared.siteDistance(hubs[member].site, site) > reach * Math.min(radius, hubs[member].radius)
        )
          return;
        zoneOf[other] = zoneOf[first];
        members.push(other);
      });
    }
  });
  workspace.work += hubs.length ** 2 * prepared.costWork;
  if (zones.length === 0) return zones;

  const finder = new SiteFinder(
    prepared,
    hubs.map(({ site }) => site),
    workspace,
  );
  const nearest = (): Zone => zoneOf[finder.count > 0 ? finder.found[0] : 0];
  for (let site = 0; site < prepared.siteCount; site++) {
    if (root.cardinality.state[site] === CLOSED) continue;
    finder.around(site, 1);
    nearest().sites.push(site);
    nearest().mass += root.fractional.site(site);
  }
  for (let point = 0; point < prepared.pointCount; point++) {
    finder.cheapestFor(point, 1);
    nearest().points.push(point);
  }
  return zones;
}
