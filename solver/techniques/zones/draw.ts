import { SiteFinder } from "../../costs/site-finder.js";
import { listCheapestSites } from "../../costs/site-lists.js";
import type { Workspace } from "../../engine/workspace.js";
import { CLOSED } from "../../relaxation/cardinality.js";
import { LEAST_HUB } from "../../relaxation/fractional.js";
import type { RootBound } from "../../relaxation/root.js";
import { Partition } from "../../support/partition.js";

export const ZONES = {
  /** Zones are drawn with each of these reaches in turn. A reach is in radii of a cluster. */
  reaches: [2.5, 1.5, 4],
  /** The tree gets another stretch before the zone bound if the last closed this share of the gap. */
  treeProgress: 0.2,
  /** What a unit of its work earns the improving searches. */
  credit: 0.3,
  /** Larger problems skip the zone bound. */
  mostCenters: 1000,
  mostZones: 150,
  /** At most so many hubs are compared pair by pair. */
  mostHubs: 4000,
  /** As in `ROOT`. */
  smoothing: { first: 0.25, least: 0.005, cooling: 0.5, coolingWhileSteep: 0.7 },
  sitesPerCenter: { first: 20, growth: 1.05 },
  lbfgsSteps: 60,
  ofGap: { level: 0.005, progress: 0.03, leeway: 0.03 },
  /** A cycle must also close this share of its lag behind the best bound. */
  progressOfLag: 0.2,
  stallsAllowed: 2,
  /** How far a multiplier may rise in a cycle, in units of its scale, for its own zone's sites and for others. */
  margin: { own: 0.6, foreign: 0.6 },
  /** The smoothing width between a zone's cases, as a share of the widths of one cluster's points together. */
  caseWidth: 0.2,
  /** A case with less weight than this is left out of the gradient. */
  leastCaseWeight: 1e-6,
  /** Above this smoothing the bound rises unevenly. A zone bound that has passed all others does not stall there. */
  sharpSmoothing: 0.01,
};

/** Two groups of hubs within reach of each other stay apart if each has a clearly fractional number of centers. */
const ZONE_CUTS = {
  /** They must be further apart than this share of the reach. */
  ofReach: 0.7,
  /** Each must have more than so many centers, and be this far from a whole number. */
  leastMass: 1,
  fraction: 0.15,
};

/** A part of the map. Each point, and each site that may open, is in one zone. */
export interface Zone {
  points: number[];
  sites: number[];
  /** How many centers the root's fractional solution has here. */
  mass: number;
}

interface Hub {
  site: number;
  mass: number;
  radius: number;
}

/** The hubs are the sites that are partly open. The radius of a hub is its mean distance to the points that it takes. */
function hubsOf({ problem }: Workspace, { relaxation, fractional, multipliers }: RootBound): Hub[] {
  if (!relaxation) return [];
  const { sites, point, cost } = relaxation.scope.lists;
  const hubs = Array.from(sites.keys()).filter((position) => fractional.site(sites[position]) > LEAST_HUB);
  hubs.sort((a, b) => fractional.site(sites[b]) - fractional.site(sites[a]));
  return hubs.slice(0, ZONES.mostHubs).map((position) => {
    relaxation.solveSite(position, multipliers);
    const taken = relaxation.pairsTaken(position);
    const weight = taken.reduce((total, pair) => total + problem.weight[point[pair]], 0);
    return {
      site: sites[position],
      mass: fractional.site(sites[position]),
      radius: taken.reduce((total, pair) => total + cost[pair], 0) / (weight || 1),
    };
  });
}

/** Joins hubs within `reach` radii, nearest first, except where `ZONE_CUTS` parts them. Returns each hub's group. */
function groupHubs({ prepared }: Workspace, hubs: Hub[], reach: number): number[] {
  const links: { a: number; b: number; radii: number }[] = [];
  hubs.forEach(({ site, radius }, a) => {
    for (let b = 0; b < a; b++) {
      const radii = prepared.siteDistance(site, hubs[b].site) / Math.min(radius, hubs[b].radius) || 0;
      if (radii <= reach) links.push({ a, b, radii });
    }
  });
  const groups = new Partition(hubs.length);
  const masses = hubs.map(({ mass }) => mass);
  const isFractional = (mass: number): boolean =>
    mass > ZONE_CUTS.leastMass && Math.abs(mass - Math.round(mass)) > ZONE_CUTS.fraction;
  for (const link of links.sort((first, second) => first.radii - second.radii)) {
    const [a, b] = [groups.rootOf(link.a), groups.rootOf(link.b)];
    if (a === b || (link.radii > ZONE_CUTS.ofReach * reach && isFractional(masses[a]) && isFractional(masses[b])))
      continue;
    groups.join(a, b);
    masses[b] += masses[a];
  }
  return hubs.map((_, hub) => groups.rootOf(hub));
}

/** Each group of hubs is a zone, and everything else joins its nearest hub. */
export function zonesOf(workspace: Workspace, root: RootBound, reach: number): Zone[] {
  const { prepared } = workspace;
  const hubs = hubsOf(workspace, root);
  const groups = groupHubs(workspace, hubs, reach);
  const byGroup = new Map(groups.map((group): [number, Zone] => [group, { points: [], sites: [], mass: 0 }]));
  const zones = [...byGroup.values()];
  const zoneOf = groups.flatMap((group) => byGroup.get(group) ?? []);
  workspace.work += hubs.length ** 2 * prepared.costWork;
  if (zones.length === 0) return zones;

  const finder = new SiteFinder(
    prepared,
    hubs.map(({ site }) => site),
    workspace,
  );
  for (let site = 0; site < prepared.siteCount; site++) {
    if (root.cardinality.state[site] === CLOSED) continue;
    finder.nearestTo(site, 1);
    const nearest = zoneOf[finder.count > 0 ? finder.found[0] : 0];
    nearest.sites.push(site);
    nearest.mass += root.fractional.site(site);
  }
  for (const [point, hub] of listCheapestSites(finder, 1).entries()) zoneOf[Math.max(0, hub)].points.push(point);
  return zones;
}
