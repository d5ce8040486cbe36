import type { Context } from "../context.js";
import { CLOSED } from "../dual/quotas.js";
import type { Root } from "../dual/root.js";
import { SiteFinder } from "../near/site-finder.js";

/** A part of the map. Each point, and each site that may open, is in one zone. */
export interface Zone {
  points: number[];
  sites: number[];
  /** How many centers the root's fractional solution has here. */
  mass: number;
}

const FAINT = 0.01;
/** The most hubs that are compared pair by pair. */
const MOST_HUBS = 4000;

/** The sites that have a share, each with its mean distance to the points that it takes. */
function hubsOf({ problem }: Context, { relaxation, shares, multipliers }: Root): { site: number; radius: number }[] {
  if (!relaxation) return [];
  const { sites, start, point, cost } = relaxation.scope.lists;
  const hubs = Array.from(sites.keys()).filter((position) => shares.site(sites[position]) > FAINT);
  hubs.sort((a, b) => shares.site(sites[b]) - shares.site(sites[a]));
  return hubs.slice(0, MOST_HUBS).map((position) => {
    relaxation.solveSite(position, multipliers);
    const taken = relaxation.taken.subarray(start[position], start[position] + relaxation.takenCount[position]);
    const weight = taken.reduce((total, pair) => total + problem.weight[point[pair]], 0);
    return { site: sites[position], radius: taken.reduce((total, pair) => total + cost[pair], 0) / (weight || 1) };
  });
}

/** Hubs nearer to each other than `reach` radii share a zone, and everything else joins its nearest hub. */
export function zonesOf(context: Context, root: Root, reach: number): Zone[] {
  const { instance } = context;
  const hubs = hubsOf(context, root);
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
          instance.siteDistance(hubs[member].site, site) > reach * Math.min(radius, hubs[member].radius)
        )
          return;
        zoneOf[other] = zoneOf[first];
        members.push(other);
      });
    }
  });
  context.work += hubs.length ** 2 * instance.costWork;
  if (zones.length === 0) return zones;

  const finder = new SiteFinder(
    instance,
    hubs.map(({ site }) => site),
    context,
  );
  const nearest = (): Zone => zoneOf[finder.count > 0 ? finder.found[0] : 0];
  for (let site = 0; site < instance.siteCount; site++) {
    if (root.quotas.state[site] === CLOSED) continue;
    finder.around(site, 1);
    nearest().sites.push(site);
    nearest().mass += root.shares.site(site);
  }
  for (let point = 0; point < instance.pointCount; point++) {
    finder.cheapestFor(point, 1);
    nearest().points.push(point);
  }
  return zones;
}
