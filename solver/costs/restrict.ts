import { hasNetworkRules, type NetworkRules } from "../model/problem.js";
import { pickRows, sum } from "../support/arrays.js";
import type { Origin, PlacedProblem } from "./placed.js";

export interface Subproblem
  extends Pick<PlacedProblem, "minCenters" | "maxCenters" | "maxOutliers" | "maxOutlierWeight"> {
  points: number[];
  sites: number[];
  /** The centers outside it. If this is given, it keeps the rules on the sites, with the room that those centers leave. */
  openElsewhere?: number[];
}

type SiteRules = Pick<NetworkRules, "groups" | "excluded" | "budget" | "closingCost">;

const NO_SITE_RULES: SiteRules = { groups: [], excluded: [], budget: null, closingCost: null };

function siteRulesOf(problem: PlacedProblem, sites: number[], openElsewhere: number[]): SiteRules {
  const { groups, excluded, budget, closingCost } = problem;
  const positions = new Map(sites.map((site, at) => [site, at]));
  const within = (some: number[]): number[] => some.flatMap((site) => positions.get(site) ?? []);
  const isOpen = new Set(openElsewhere);
  const rest = groups.map(({ sites: own, least, most }) => {
    const open = own.filter((site) => isOpen.has(site)).length;
    return { sites: within(own), least: Math.max(0, least - open), most: Math.max(0, most - open) };
  });
  return {
    groups: rest.filter((group) => group.sites.length > 0),
    excluded: within(excluded),
    budget: budget && {
      prices: pickRows(budget.prices, sites),
      most: Math.max(0, budget.most - sum(pickRows(budget.prices, openElsewhere))),
    },
    closingCost: closingCost && pickRows(closingCost, sites),
  };
}

/** The problem of some points and sites, which have new indexes in it. It does not keep contiguity. */
export function restrict(
  problem: PlacedProblem,
  { points, sites, openElsewhere, ...limits }: Subproblem,
): PlacedProblem {
  const { maySplit } = problem;
  const { groups, excluded, budget, closingCost } = openElsewhere
    ? siteRulesOf(problem, sites, openElsewhere)
    : NO_SITE_RULES;
  const geometry = problem.geometry?.restrictedTo(points, sites) ?? null;
  return {
    maySplit: maySplit && Uint8Array.from(points, (point) => maySplit[point]),
    furtherLoads: problem.furtherLoads.map(({ name, demand, capacity, minLoad }) => ({
      name,
      demand: pickRows(demand, points),
      capacity: pickRows(capacity, sites),
      minLoad: pickRows(minLoad, sites),
    })),
    groups,
    excluded,
    budget,
    closingCost,
    adjacency: null,
    fixed: null,
    isPartOfNetwork: hasNetworkRules(problem),
    pointCount: points.length,
    siteCount: sites.length,
    sitesArePoints: false,
    demand: pickRows(problem.demand, points),
    weight: pickRows(problem.weight, points),
    outlierCost: pickRows(problem.outlierCost, points),
    outlierWeight: pickRows(problem.outlierWeight, points),
    capacity: pickRows(problem.capacity, sites),
    minLoad: pickRows(problem.minLoad, sites),
    openingCost: pickRows(problem.openingCost, sites),
    required: Uint8Array.from(sites, (site) => problem.required[site]),
    minCenters: limits.minCenters,
    maxCenters: Math.min(limits.maxCenters, sites.length),
    maxOutliers: Math.min(limits.maxOutliers, points.length),
    maxOutlierWeight:
      limits.maxOutlierWeight < sum(pickRows(problem.outlierWeight, points)) ? limits.maxOutlierWeight : Infinity,
    maxDistance: problem.maxDistance,
    circuity: problem.circuity,
    geometry,
    listed: null,
    origin: null,
    costs: problem.costs.restrictedTo(points, sites, geometry),
  };
}

/** The same problem with no limit on any load, and no contiguity. Every bound for it holds for the whole. */
export function withoutLoads(problem: PlacedProblem): PlacedProblem {
  const { siteCount, origin } = problem;
  const [capacity, minLoad] = [new Float64Array(siteCount).fill(Infinity), new Float64Array(siteCount)];
  const variant: Origin["variant"] = (changes) => withoutLoads((origin as Origin).variant(changes));
  return { ...problem, capacity, minLoad, furtherLoads: [], adjacency: null, origin: origin && { ...origin, variant } };
}
