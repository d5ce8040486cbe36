/** Asks any problem for contiguous districts: its sites move to its points, and the points get neighbours. */
import { Instance } from "../../shared/instance.js";
import type { Data, SiteObject } from "../../shared/schema/data.js";
import type { BenchRequest } from "../instances.js";
import { Dice, several } from "./dice.js";
import { asObject, pointsOf } from "./forms.js";
import { randomProblem } from "./mixed.js";
import { withNetworkRules } from "./network.js";
import { planningProblem } from "./planning.js";

/** Each point gets the limits and the column of one of the sites. */
function withSitesAtPoints({ data, model }: BenchRequest, dice: Dice): BenchRequest {
  const { sitesArePoints, siteCount, pointCount } = new Instance(data);
  if (sitesArePoints) return { data, model };
  const sites = pointsOf(data).map(({ coords, lat, lon }, at): SiteObject => {
    const { required, ...own }: SiteObject = asObject(data.sites?.[at % siteCount] ?? {});
    return { ...own, ...(required && at < siteCount && { required }), id: undefined, coords, lat, lon };
  });
  const costs = data.costs?.map((row, point) =>
    several(pointCount, (site) => (site === point && dice.chance(0.8) ? 0 : row[site % siteCount])),
  );
  const requiredSites = model.requiredSites?.filter((site) => site < pointCount);
  return { data: { ...data, sites, ...(costs && { costs }) }, model: { ...model, requiredSites } };
}

/** Links to near points, with walls that take some away, so that the nearest center is often out of reach. */
function drawNeighbours(data: Data, dice: Dice): [number, number][] {
  const instance = new Instance(data);
  const [isRandom, walls] = [dice.chance(0.15), dice.pick([0, 0, 0, 0.05, 0.2])];
  const [order, most] = [dice.order(instance.pointCount), dice.pick([1, 2, 2, 3])];
  return order.flatMap((point, at) => {
    const far = order.map((other) => (isRandom ? dice.random() : (instance.distance(point, other) ?? 1e300)));
    const earlier = several(at, (own) => own).sort((a, b) => far[a] - far[b]);
    return earlier
      .slice(0, dice.whole(1, most))
      .flatMap((own): [number, number][] => (dice.chance(walls) ? [] : [[point, order[own]]]));
  });
}

export function withTerritories(request: BenchRequest, dice: Dice, network: boolean): BenchRequest {
  const moved = withSitesAtPoints(request, dice);
  const { data, model } = network ? withNetworkRules(moved, dice) : moved;
  const points = pointsOf(data).map(({ split: _, ...point }) => point);
  return {
    data: { ...data, points, neighbours: drawNeighbours(data, dice) },
    model: { ...model, splitDemand: null, contiguous: true },
  };
}

/** A seeded small request for contiguous districts, mixed with every other feature and goal. */
export function territoryProblem(seed: number, mostPoints: number = 6): BenchRequest {
  const dice = new Dice(seed + 3e9);
  return withTerritories((seed % 2 ? randomProblem : planningProblem)(seed, mostPoints), dice, dice.chance(0.5));
}
