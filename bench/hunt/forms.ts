/** Other ways to write one problem. Each has the same solutions, so no form's bound may pass any form's cost. */
import { Instance } from "../../shared/instance.js";
import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import { type Model, resolveModel } from "../../shared/schema/model.js";
import { OUTLIER, RADIUS_TOLERANCE } from "../../shared/task.js";
import { MANY_DIMENSIONS } from "../../solver/costs/prepared.js";
import type { BenchRequest } from "../instances.js";
import { type Dice, several } from "./dice.js";

export interface Form extends BenchRequest {
  /** Its costs are this many times those of the problem as drawn. */
  factor: number;
  /** A solution to start from. */
  start?: number[];
  /** By point and by site: its index in the problem as drawn, if their order has changed. */
  order?: { points: number[]; sites: number[] };
}

/** A solution of the problem as drawn, as one of the form. */
export function intoForm({ order }: Pick<Form, "order">, assignment: number[]): number[] {
  return order?.points.map((point) => order.sites.indexOf(assignment[point])) ?? assignment;
}

export function outOfForm({ order }: Form, assignment: number[]): number[] {
  return order?.points.map((_, point) => order.sites[assignment[order.points.indexOf(point)]] ?? OUTLIER) ?? assignment;
}

function asObject<Place>(place: number[] | Place): Place | { coords: number[] } {
  return Array.isArray(place) ? { coords: place } : place;
}

function pointsOf(data: Data): PointObject[] {
  return data.points?.map(asObject) ?? several(new Instance(data).pointCount, () => ({}));
}

function withSites(data: Data, change: (site: SiteObject) => SiteObject): Data {
  return data.sites ? { ...data, sites: data.sites.map((site) => change(asObject(site))) } : data;
}

function permuted({ data, model, start, ...rest }: Form, dice: Dice): Form {
  const { pointCount, siteCount, sitesArePoints } = new Instance(data);
  const points = dice.order(pointCount);
  const sites = sitesArePoints ? points : dice.order(siteCount);
  const inOrder = <Item>(items: Item[], order: number[]): Item[] => order.map((at) => items[at]);
  const reordered = {
    ...data,
    ...(data.points && { points: inOrder(data.points, points) }),
    ...(data.sites && { sites: inOrder(data.sites, sites) }),
    ...(data.costs && { costs: inOrder(data.costs, points).map((row) => inOrder(row, sites)) }),
  };
  const order = { points, sites };
  const requiredSites = model.requiredSites?.map((site) => sites.indexOf(site));
  return {
    ...rest,
    data: reordered,
    model: { ...model, requiredSites },
    order,
    start: start && intoForm({ order }, start),
  };
}

/** A weight multiplies both a point's distances and its outlier penalty. */
function costsScaled(form: Form, dice: Dice): Form {
  const factor = dice.pick([7, 0.1, 250, 1 / 3, 2 ** 20, 1e-6]);
  const points = pointsOf(form.data).map((point) => ({ ...point, weight: (point.weight ?? 1) * factor }));
  const data = withSites({ ...form.data, points }, (site) =>
    site.openingCost ? { ...site, openingCost: site.openingCost * factor } : site,
  );
  const model = { ...form.model, openingCost: (form.model.openingCost ?? 0) * factor };
  const isWeighted = model.goal !== "centers" && model.goal !== "radius";
  return { ...form, data, model, factor: form.factor * (isWeighted ? factor : 1) };
}

function demandsScaled(form: Form, dice: Dice): Form {
  const factor = dice.pick([3, 0.1, 1 / 7, 1000]);
  const points = pointsOf(form.data).map((point) => ({ ...point, demand: (point.demand ?? 1) * factor }));
  const scaled = <Limits extends Pick<Model, "capacity" | "minLoad">>(limits: Limits): Limits => ({
    ...limits,
    ...(limits.capacity && { capacity: limits.capacity * factor }),
    ...(limits.minLoad && { minLoad: limits.minLoad * factor }),
  });
  return { ...form, data: withSites({ ...form.data, points }, scaled), model: scaled(form.model) };
}

/** More axes, on which all places agree, send a problem down the paths made for many dimensions. */
function padded(form: Form): Form {
  const pad = <Place extends Pick<PointObject, "coords">>(place: Place): Place =>
    place.coords ? { ...place, coords: [...place.coords, ...several(MANY_DIMENSIONS.from, () => 0)] } : place;
  return { ...form, data: withSites({ ...form.data, points: pointsOf(form.data).map(pad) }, pad) };
}

/** The distances as a matrix or as a list of pairs, with those beyond `maxDistance` left out. */
function tabulated(form: Form, dice: Dice): Form {
  const instance = new Instance(form.data, resolveModel(form.model));
  const reach = (form.model.maxDistance ?? Infinity) * (instance.metric ? 1 + RADIUS_TOLERANCE / 2 : 1);
  const costs = several(instance.pointCount, (point) =>
    several(instance.siteCount, (site) => {
      const distance = instance.distance(point, site);
      return distance !== null && distance <= reach ? distance : null;
    }),
  );
  const places = {
    points: pointsOf(form.data),
    ...(!instance.sitesArePoints && { sites: form.data.sites ?? several(instance.siteCount, () => ({})) }),
  };
  const pairs = costs.flatMap((row, point) =>
    row.flatMap((distance, site): NonNullable<Data["pairs"]> => (distance === null ? [] : [[point, site, distance]])),
  );
  const distances = dice.chance(0.5) ? { costs } : { pairs: dice.order(pairs.length).map((at) => pairs[at]) };
  return { ...form, data: { ...places, ...distances }, model: { ...form.model, maxDistance: null } };
}

export function equivalentForm(form: Form, dice: Dice): Form {
  const changes = [permuted, costsScaled, demandsScaled, padded, tabulated].filter((_, at) =>
    dice.chance(at === 0 ? 0.8 : 0.25),
  );
  return changes.reduce((changed, change) => change(changed, dice), form);
}
