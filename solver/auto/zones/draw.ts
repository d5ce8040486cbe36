import { ZONE_CUTS, ZONES } from "../../params.js";
import { SiteFinder } from "../../spatial/site-finder.js";
import { listCheapestSites } from "../../spatial/site-lists.js";
import { Partition } from "../../support/partition.js";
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

interface Hub {
  site: number;
  mass: number;
  radius: number;
}

/** The hubs are the sites that are partly open. The radius of a hub is its mean distance to the points that it takes. */
function hubsOf({ problem }: Workspace, { relaxation, fractional, multipliers }: RootBound): Hub[] {
  if (!relaxation) return [];
  const { sites, point, cost } = relaxation.scope.lists;
  const hubs = Array.from(sites.keys()).filter((position) => fractional.site(sites[position]) > ZONES.leastOpen);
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
