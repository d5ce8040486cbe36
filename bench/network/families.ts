/** Made-up distribution networks: one family for each rule of network design, with demands as skewed as those of towns. */
import type { PointObject, SiteObject } from "../../shared/schema/data.js";
import type { Group, Model } from "../../shared/schema/model.js";
import { Dice, several } from "../hunt/dice.js";
import type { BenchRequest } from "../instances.js";

const SIDE = 1000;

interface Network {
  points: (PointObject & { coords: number[]; demand: number })[];
  sites: (SiteObject & { coords: number[]; capacity: number; openingCost: number })[];
  model: Model;
  /** About this many centers open. */
  centers: number;
  dice: Dice;
}

function total(values: number[]): number {
  return values.reduce((sum, value) => sum + value, 0);
}

/** Towns lie in regions, and the demand of the nth largest falls as a power of n. Sites stand near the larger ones. */
function draw(pointCount: number, siteCount: number, seed: number): Network {
  const dice = new Dice(seed);
  const { random, pick } = dice;
  const near = (at: number[], spread: number): number[] =>
    at.map((value) => Math.round(100 * (value + spread * (random() + random() + random() - 1.5))) / 100);
  const regions = several(25, () => [SIDE * random(), SIDE * random()]);
  const centers = Math.round(Math.sqrt(siteCount) * 1.3);
  const points = several(pointCount, (rank) => {
    const demand = Math.ceil((20 * pointCount * (0.7 + 0.6 * random())) / (rank + centers) ** 0.85);
    return { coords: near(pick(regions), 150), demand, weight: demand };
  });
  const share = total(points.map(({ demand }) => demand)) / centers;
  const sites = several(siteCount, (site) => {
    const size = 0.8 + 0.9 * random();
    const openingCost = Math.round(
      ((share * 0.55 * SIDE) / Math.sqrt(centers)) * size ** 0.7 * (0.85 + 0.3 * random()),
    );
    return { coords: near(points[site].coords, 20), capacity: Math.round(share * size), openingCost };
  });
  return { points, sites, model: {}, centers, dice };
}

function nearest({ sites }: Network, coords: number[], among: number[]): number {
  const apart = (site: number): number => Math.hypot(...coords.map((value, axis) => value - sites[site].coords[axis]));
  return among.reduce((best, site) => (apart(site) < apart(best) ? site : best));
}

/** Each customer has orders, of a size that differs by place. Returns how many go with a unit of demand. */
function addOrders({ points, dice }: Network): number {
  for (const point of points)
    point.demands = {
      orders: Math.ceil(point.demand * (0.1 + 0.4 * dice.random() + (0.2 * Math.abs(point.coords[0])) / SIDE)),
    };
  return total(points.map(({ demands }) => demands?.orders ?? 0)) / total(points.map(({ demand }) => demand));
}

function addGroups({ model }: Network, groups: Group[]): void {
  model.groups = [...(model.groups ?? []), ...groups];
}

const RULES = {
  "split demand"({ model }: Network): void {
    model.splitDemand = true;
  },
  "large ones split"({ points, centers }: Network): void {
    for (const point of points.slice(0, 2 * centers)) point.split = true;
  },
  "two capacities"(network: Network): void {
    const mix = addOrders(network);
    for (const site of network.sites)
      site.capacities = { orders: Math.round(site.capacity * mix * (0.85 + 0.3 * network.dice.random())) };
  },
  "least orders"(network: Network): void {
    const mix = addOrders(network);
    for (const site of network.sites) site.minLoads = { orders: Math.round(0.85 * site.capacity * mix) };
  },
  sizes(network: Network): void {
    const places = network.sites.slice(0, network.sites.length / 3);
    network.sites = places.flatMap((site) =>
      [0.5, 1, 1.8].map((size) => ({
        ...site,
        capacity: Math.round(site.capacity * size),
        openingCost: Math.round(site.openingCost * size ** 0.7),
      })),
    );
    addGroups(
      network,
      places.map((_, at) => ({ sites: [3 * at, 3 * at + 1, 3 * at + 2], max: 1 })),
    );
  },
  regions(network: Network): void {
    const { sites, centers } = network;
    const half = (axis: number): number[] => {
      const middle = sites.map(({ coords }) => coords[axis]).sort((a, b) => a - b)[sites.length >> 1];
      return [...sites.keys()].filter((site) => sites[site].coords[axis] < middle);
    };
    addGroups(network, [
      { sites: half(0), max: Math.round(0.3 * centers) },
      { sites: half(1), min: Math.round(0.6 * centers) },
    ]);
  },
  budget({ sites, model, centers }: Network): void {
    // Cheap sites make more of them worth opening than the budget allows.
    for (const site of sites) site.openingCost = Math.round(site.openingCost / 5);
    model.budget = Math.round((1.05 * centers * total(sites.map(({ openingCost }) => openingCost))) / sites.length);
  },
  "fixed and excluded"(network: Network): void {
    const { points, sites, model, dice } = network;
    model.excludedSites = [...sites.keys()].slice(9).filter(() => dice.chance(0.15));
    model.fixedAssignments = [...points.keys()]
      .filter((point) => (point + 1) % Math.max(40, points.length / 25) === 0)
      .map((point) => [point, nearest(network, points[point].coords, [0, 4])]);
  },
  freight({ sites, model, dice }: Network): void {
    Object.assign(model, { rate: 0.8, circuity: 1.2, minCharge: 40, volumeScale: 1.1 });
    for (const site of sites) site.unitCost = dice.whole(20, 60);
  },
  today(network: Network): void {
    const { points, sites, model, centers } = network;
    const existing = several(Math.round(0.6 * centers), (at) => 3 * at + 1);
    for (const site of existing) sites[site].closingCost = Math.round(0.4 * sites[site].openingCost);
    for (const point of points) point.currentSite = nearest(network, point.coords, existing);
    model.moveCost = 25;
  },
};

type Rule = keyof typeof RULES;

export const FAMILIES: Record<string, Rule[]> = {
  ...Object.fromEntries((Object.keys(RULES) as Rule[]).map((rule) => [rule, [rule]])),
  mixed: ["sizes", "large ones split", "two capacities", "regions", "fixed and excluded", "freight", "today"],
};

export function networkOf(family: string, pointCount: number, siteCount: number, seed: number): BenchRequest {
  const network = draw(pointCount, siteCount, seed);
  for (const rule of FAMILIES[family]) RULES[rule](network);
  const { points, sites, model } = network;
  return { data: { points, sites }, model };
}
