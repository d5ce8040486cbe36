/** Adds rules of network design to any problem, in proportion to its own distances, demands and costs. */
import { Instance } from "../../shared/instance.js";
import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import { type Group, type Model, type NetworkField, resolveModel } from "../../shared/schema/model.js";
import type { BenchRequest } from "../instances.js";
import { Dice, several } from "./dice.js";
import { asObject, pointsOf } from "./forms.js";
import { randomProblem } from "./mixed.js";
import { planningProblem } from "./planning.js";

const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** A copy of a request, which the rules change in place. */
class Draft {
  readonly data: Data;
  readonly model: Model;
  readonly points: PointObject[];
  readonly instance: Instance;
  /** About how many centers a solution has. */
  readonly centers: number;
  /** Whether the amounts that it draws are whole where they can be, which makes for ties and a step of the costs. */
  private readonly isWhole: boolean;

  constructor(
    request: BenchRequest,
    readonly dice: Dice,
  ) {
    this.points = pointsOf(request.data).map((point) => ({ ...point }));
    this.data = { ...request.data, points: this.points };
    if (request.data.sites) this.data.sites = request.data.sites.map((site) => ({ ...asObject(site) }));
    this.model = { ...request.model };
    this.instance = new Instance(request.data, resolveModel(request.model));
    const { pointCount, siteCount } = this.instance;
    const needed =
      sum(several(pointCount, (point) => this.instance.demand(point))) / this.instance.capacity(this.site());
    this.centers = Math.max(1, Math.min(siteCount, this.model.maxCenters ?? Math.max(3, Math.ceil(needed || 0))));
    this.isWhole = dice.chance(0.5);
  }

  /** Where the points are the sites, this lists them as sites too. */
  get sites(): SiteObject[] {
    this.data.sites ??= several(this.instance.siteCount, (site) => {
      const { coords, lat, lon } = this.instance.sitesArePoints ? this.points[site] : ({} as PointObject);
      return coords ? { coords } : lat === undefined ? {} : { lat, lon };
    });
    return this.data.sites as SiteObject[];
  }

  site(): number {
    return this.dice.whole(0, this.instance.siteCount - 1);
  }

  someSites(most: number): number[] {
    return this.dice.order(this.instance.siteCount).slice(0, this.dice.whole(1, Math.max(1, most)));
  }

  /** The nearest of a few sites. */
  siteNear(point: number): number {
    const distance = (site: number): number => this.instance.distance(point, site) ?? Number.MAX_VALUE;
    return several(3, () => this.site()).sort((a, b) => distance(a) - distance(b))[0];
  }

  rounded(amount: number): number {
    return this.isWhole && amount >= 1 ? Math.round(amount) : amount;
  }

  /** Money for a unit of weight, about as much as a short way costs. */
  charge(): number {
    const point = this.dice.whole(0, this.points.length - 1);
    return this.rounded((this.instance.distance(point, this.siteNear(point)) || 1) * this.dice.pick([0.3, 1, 1, 2]));
  }

  /** Money for a site, about as much as a few points cost. */
  fee(): number {
    const own = this.instance.openingCost(this.site()) || this.charge() * (this.dice.pick(this.points).weight ?? 1) * 2;
    return this.rounded(own * this.dice.pick([0.5, 1, 1, 1.5, 3]));
  }

  /** Gives the points a further demand, and limits it for all sites or some. `shares` are of a center's mean load. */
  limit(field: "capacities" | "minLoads", shares: number[]): void {
    const { pick, chance, whole, random } = this.dice;
    for (const name of pick([["orders"], ["orders"], ["cold"], ["orders", "cold"]])) {
      const draw = pick([
        (): number => whole(0, 4),
        (): number => 1,
        (): number => this.rounded(1 / (0.05 + random())),
      ]);
      for (const point of this.points.filter((_, at) => at === 0 || name === "orders" || chance(0.5)))
        point.demands = { [name]: draw(), ...point.demands };
      const mean = sum(this.points.map(({ demands }) => demands?.[name] ?? 0)) / this.centers;
      const owners = pick([[this.model], [this.model], null]) ?? [
        ...(chance(0.5) ? [this.model] : []),
        ...this.sites.filter(() => chance(0.6)),
      ];
      for (const owner of owners) owner[field] = { ...owner[field], [name]: this.rounded(mean * pick(shares)) };
    }
  }
}

/** A few points get most of the demand, and the total stays about the same. */
function skew(draft: Draft): void {
  const { points, dice } = draft;
  const factors = points.map(() => 1 / (0.05 + dice.random()));
  const [mean, weighs] = [sum(factors) / points.length, dice.chance(0.5)];
  points.forEach((point, at) => {
    point.demand = draft.rounded(((point.demand ?? 1) * factors[at]) / mean);
    if (weighs) point.weight = draft.rounded(((point.weight ?? 1) * factors[at]) / mean);
  });
}

function drawGroups(draft: Draft): Group[] {
  const { dice, centers } = draft;
  const { siteCount } = draft.instance;
  const limited = (sites: number[]): Group => {
    const usual = Math.round((centers * sites.length) / siteCount);
    const min = Math.min(sites.length, dice.pick([1, 1, usual, usual + 1]));
    const max = dice.pick([1, usual, usual, Math.max(0, usual - 1), usual + 1]);
    return { sites, ...dice.pick([{ min }, { max }, { max }, { min: Math.min(min, max), max: Math.max(min, max) }]) };
  };
  const order = dice.chance(0.5) ? dice.order(siteCount) : several(siteCount, (site) => site);
  const size = dice.whole(2, 3);
  const sizes = (): Group[] =>
    several(Math.ceil(siteCount / size), (at) => ({ sites: order.slice(at * size, (at + 1) * size), max: 1 }));
  const nested = (): Group[] =>
    several(dice.whole(1, 3), () => limited(order.slice(0, size * dice.whole(1, Math.ceil(siteCount / size)))));
  const crossing = (): Group[] => several(dice.whole(1, 3), () => limited(draft.someSites(Math.ceil(0.7 * siteCount))));
  return dice
    .pick([[sizes], [nested], [crossing], [sizes, nested], [sizes, crossing], [crossing, nested]])
    .flatMap((draw) => draw());
}

/** Contiguity changes the data, so territories.ts draws it.  */
export type Rule = Exclude<NetworkField, "contiguous"> | "unitCost" | "closingCost";

/** The compiler refuses a new field of the model until it is drawn here. */
const RULES: Record<Rule, (draft: Draft, dice: Dice) => void> = {
  splitDemand({ model, points }: Draft, { chance }: Dice): void {
    if (chance(0.75)) model.splitDemand = true;
    if (!model.splitDemand || chance(0.25))
      for (const point of points) if (chance(0.5)) point.split = !model.splitDemand;
  },
  capacities(draft: Draft): void {
    draft.limit("capacities", [0.9, 1, 1.1, 1.3, 1.3, 2]);
  },
  minLoads(draft: Draft): void {
    draft.limit("minLoads", [0, 0.3, 0.6, 0.6, 0.9]);
  },
  groups(draft: Draft): void {
    draft.model.groups = drawGroups(draft);
  },
  excludedSites(draft: Draft): void {
    draft.model.excludedSites = draft.someSites(Math.floor(draft.instance.siteCount / 3));
  },
  fixedAssignments(draft: Draft, { order, whole, chance }: Dice): void {
    const points = order(draft.points.length).slice(0, chance(0.1) ? draft.points.length : whole(1, 3));
    const sites = points.slice(0, whole(1, draft.centers)).map((point) => draft.siteNear(point));
    draft.model.fixedAssignments = points.map((point, at) => [point, sites[at % sites.length]]);
  },
  budget(draft: Draft, { chance, pick, whole }: Dice): void {
    const { model, centers } = draft;
    model.openingCost ||= draft.fee();
    if (chance(0.6)) for (const site of draft.sites) site.openingCost ??= draft.fee();
    const priced = new Instance(draft.data, resolveModel(model));
    // The sum of a few opening costs, so that some solutions meet it exactly.
    const fees = several(whole(Math.max(1, centers - 1), centers + 1), () => priced.openingCost(draft.site()));
    model.budget = sum(fees) * pick([1, 1, 0.8, 1 - 1e-7]);
  },
  rate({ model }: Draft, { pick }: Dice): void {
    model.rate = pick([0, 0.1, 0.35, 0.5, 2, 3, 40]);
  },
  minCharge(draft: Draft): void {
    draft.model.minCharge = draft.charge() * (draft.model.rate || 1);
  },
  circuity({ model }: Draft, { pick, chance }: Dice): void {
    model.circuity = pick([1.2, 1.3, 2, 0.7]);
    if (model.maxDistance && chance(0.7)) model.maxDistance *= model.circuity;
  },
  moveCost(draft: Draft, { chance, pick }: Dice): void {
    const today = draft.someSites(draft.centers + 1);
    for (const [at, point] of draft.points.entries())
      if (chance(0.8)) point.currentSite = chance(0.5) ? pick(today) : draft.siteNear(at);
    draft.model.moveCost = draft.charge();
  },
  volumeScale({ model }: Draft, { pick }: Dice): void {
    model.volumeScale = pick([0.5, 0.7, 0.9, 1.1, 1.2, 2]);
  },
  unitCost(draft: Draft, { chance }: Dice): void {
    for (const site of draft.sites) if (chance(0.7)) site.unitCost = draft.charge();
  },
  closingCost(draft: Draft): void {
    for (const site of draft.someSites(draft.centers + 2)) draft.sites[site].closingCost = draft.fee();
  },
};

export const RULE_NAMES = Object.keys(RULES) as Rule[];

/** These change the search most, so they are drawn more often. */
const FREQUENT: Rule[] = ["splitDemand", "splitDemand", "splitDemand", "capacities", "groups", "groups", "closingCost"];

/** One rule alone, or a mix of several. `wanted` is among them. */
export function withNetworkRules(request: BenchRequest, dice: Dice, wanted?: Rule): BenchRequest {
  const draft = new Draft(request, dice);
  const drawn = several(dice.pick([1, 1, 2, 2, 3, 5, 10]), () => dice.pick([...RULE_NAMES, ...FREQUENT]));
  if (wanted) drawn[0] = wanted;
  if (dice.chance(0.3)) skew(draft);
  for (const rule of RULE_NAMES.filter((own) => drawn.includes(own))) RULES[rule](draft, dice);
  return { data: draft.data, model: draft.model };
}

/** A seeded small request with rules of network design, mixed with every other feature and goal. */
export function networkProblem(seed: number, mostPoints: number = 5, wanted?: Rule): BenchRequest {
  return withNetworkRules((seed % 2 ? randomProblem : planningProblem)(seed, mostPoints), new Dice(seed + 2e9), wanted);
}
