/** Other ways to write one problem. Each has the same solutions, so no form's bound may pass any form's cost. */

import { Instance } from "../../shared/instance.js";
import type { Data, PointObject, SiteObject } from "../../shared/schema/data.js";
import { type Goal, type Model, resolveModel } from "../../shared/schema/model.js";
import type { Allocation } from "../../shared/task.js";
import { RADIUS_TOLERANCE } from "../../shared/task.js";
import { MANY_DIMENSIONS } from "../../solver/costs/prepared.js";
import type { BenchRequest } from "../instances.js";
import { type Dice, several } from "./dice.js";

export type Known = Allocation<number[]>;
type Order = { points: number[]; sites: number[] };

export interface Form extends BenchRequest {
  /** Its costs are this many times those of the problem as drawn. */
  factor: number;
  /** A solution to start from. */
  start?: Known;
  /** By point and by site: its index in the problem as drawn, if their order has changed. */
  order?: Order;
}

function reordered({ points, sites }: Order, { assignment, splits, idle }: Known): Known {
  return {
    assignment: points.map((point) => sites.indexOf(assignment[point])),
    splits: splits?.map(({ point, shares }) => ({
      point: points.indexOf(point),
      shares: shares.map(({ site, share }) => ({ site: site === null ? null : sites.indexOf(site), share })),
    })),
    idle: idle?.map((site) => sites.indexOf(site)),
  };
}

/** A solution of the problem as drawn, as one of the form. */
export function intoForm({ order }: Form, known: Known): Known {
  return order ? reordered(order, known) : known;
}

export function outOfForm({ order }: Form, known: Known): Known {
  const inverse = (indexes: number[]): number[] => indexes.map((_, at) => indexes.indexOf(at));
  return order ? reordered({ points: inverse(order.points), sites: inverse(order.sites) }, known) : known;
}

export function asObject<Place>(place: number[] | Place): Place | { coords: number[] } {
  return Array.isArray(place) ? { coords: place } : place;
}

export function pointsOf(data: Data): PointObject[] {
  return data.points?.map(asObject) ?? several(new Instance(data).pointCount, () => ({}));
}

function withSites(data: Data, change: (site: SiteObject) => SiteObject): Data {
  return data.sites ? { ...data, sites: data.sites.map((site) => change(asObject(site))) } : data;
}

function permuted({ data, model, start, ...rest }: Form, dice: Dice): Form {
  const { pointCount, siteCount, sitesArePoints } = new Instance(data);
  const points = dice.order(pointCount);
  const sites = sitesArePoints || data.neighbours ? points : dice.order(siteCount);
  const inOrder = <Item>(items: Item[], order: number[]): Item[] => order.map((at) => items[at]);
  const siteOf = (site: number): number => sites.indexOf(site);
  const moved = (point: number[] | PointObject): number[] | PointObject =>
    Array.isArray(point) || point.currentSite === undefined
      ? point
      : { ...point, currentSite: siteOf(point.currentSite) };
  const order = { points, sites };
  return {
    ...rest,
    data: {
      ...data,
      ...(data.points && { points: inOrder(data.points, points).map(moved) }),
      ...(data.neighbours && { neighbours: data.neighbours.map(([a, b]) => [siteOf(b), siteOf(a)]) }),
      ...(data.sites && { sites: inOrder(data.sites, sites) }),
      ...(data.costs && { costs: inOrder(data.costs, points).map((row) => inOrder(row, sites)) }),
    },
    model: {
      ...model,
      requiredSites: model.requiredSites?.map(siteOf),
      excludedSites: model.excludedSites?.map(siteOf),
      fixedAssignments: model.fixedAssignments?.map(([point, site]) => [points.indexOf(point), siteOf(site)]),
      groups:
        model.groups &&
        inOrder(model.groups, dice.order(model.groups.length)).map((group) => ({
          ...group,
          sites: group.sites.map(siteOf),
        })),
    },
    order,
    start: start && reordered(order, start),
  };
}

type Field = keyof (Model & PointObject & SiteObject);
/** The fields that are 1 when they are absent. */
const ONES: Record<"model" | "point" | "site", Field[]> = {
  model: ["rate", "circuity", "volumeScale"],
  point: ["weight", "demand"],
  site: [],
};

/** Multiplies these fields wherever they stand. The objective of `goals` grows with them. */
function scaled(form: Form, factor: number, fields: Field[], goals: Goal[] = []): Form {
  const times = (value: unknown): unknown =>
    typeof value === "number"
      ? value * factor
      : Object.fromEntries(Object.entries(value as object).map(([name, own]) => [name, own * factor]));
  const scale = <Item extends object>(item: Item, ones: Field[]): Item => {
    const values = fields.map((field) => [field, Reflect.get(item, field) ?? (ones.includes(field) ? 1 : 0)]);
    return {
      ...item,
      ...Object.fromEntries(values.flatMap(([field, value]) => (value ? [[field, times(value)]] : []))),
    };
  };
  const points = pointsOf(form.data).map((point) => scale(point, ONES.point));
  return {
    ...form,
    data: withSites({ ...form.data, points }, (site) => scale(site, ONES.site)),
    model: scale(form.model, ONES.model),
    factor: form.factor * (goals.includes(form.model.goal ?? "cost") ? factor : 1),
  };
}

const SITE_MONEY: Field[] = ["openingCost", "closingCost", "budget"];

/** A weight multiplies all that a point costs. */
function costsScaled(form: Form, dice: Dice): Form {
  return scaled(form, dice.pick([7, 0.1, 250, 1 / 3, 2 ** 20, 1e-6]), ["weight", ...SITE_MONEY], ["cost", "coverage"]);
}

function demandsScaled(form: Form, dice: Dice): Form {
  const further = scaled(form, dice.pick([1, 5, 1e-3]), ["demands", "capacities", "minLoads"]);
  return scaled(further, dice.pick([3, 0.1, 1 / 7, 1000]), ["demand", "capacity", "minLoad"]);
}

function inOtherMoney(form: Form, dice: Dice): Form {
  const prices: Field[] = ["rate", "minCharge", "unitCost", "moveCost", "outlierPenalty", ...SITE_MONEY];
  return scaled(form, dice.pick([100, 0.01, 1.1]), prices, ["cost"]);
}

function withOtherVolume(form: Form, dice: Dice): Form {
  const factor = dice.pick([2, 0.1, 1.3]);
  return scaled(scaled(form, factor, ["volumeScale"]), 1 / factor, ["weight", "demand", "demands"]);
}

function withOtherCircuity(form: Form, dice: Dice): Form {
  const factor = dice.pick([2, 0.5, 1.2]);
  return scaled(scaled(form, factor, ["circuity", "maxDistance"], ["radius"]), 1 / factor, ["rate"]);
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
  const reach =
    (form.model.maxDistance ?? Infinity) * (instance.reach !== form.model.maxDistance ? 1 + RADIUS_TOLERANCE / 2 : 1);
  const costs = several(instance.pointCount, (point) =>
    several(instance.siteCount, (site) => {
      const distance = instance.distance(point, site);
      return distance !== null && distance <= reach ? distance : null;
    }),
  );
  const places = {
    points: pointsOf(form.data),
    ...(form.data.neighbours && { neighbours: form.data.neighbours }),
    ...(!instance.sitesArePoints && { sites: form.data.sites ?? several(instance.siteCount, () => ({})) }),
  };
  const pairs = costs.flatMap((row, point) =>
    row.flatMap((distance, site): NonNullable<Data["pairs"]> => (distance === null ? [] : [[point, site, distance]])),
  );
  const distances = dice.chance(0.5) ? { costs } : { pairs: dice.order(pairs.length).map((at) => pairs[at]) };
  return { ...form, data: { ...places, ...distances }, model: { ...form.model, maxDistance: null, circuity: null } };
}

/** Only with `network` may the form use fields of network design that the problem does not. */
export function equivalentForm(form: Form, dice: Dice, network: boolean): Form {
  const rescaled = network ? [inOtherMoney, withOtherVolume, withOtherCircuity] : [];
  const changes = [permuted, costsScaled, demandsScaled, ...rescaled, padded, tabulated].filter((_, at) =>
    dice.chance(at === 0 ? 0.8 : 0.25),
  );
  return changes.reduce((changed, change) => change(changed, dice), form);
}
