/** The rules of a model's lists and amounts. */
import type { Model } from "../schema/model.js";
import { COST_CEILING, type DataSummary, DEMAND_CEILING, describeOverflow } from "./data.js";
import { describeStray, type Fault, type Path } from "./faults.js";
import { describeUnknownKind } from "./kinds.js";

function firstRepeat(sites: number[]): number | undefined {
  const seen = new Set<number>();
  return sites.find((site) => seen.size === seen.add(site).size);
}

/** The first fault of each field that contradicts itself, whatever the data and the other fields are. */
export function* contradictionFaults({ groups, fixedAssignments }: Model): Generator<Fault> {
  for (const [at, { sites, min = 0, max = Infinity }] of (groups ?? []).entries()) {
    const [path, repeat] = [["model", "groups", at], firstRepeat(sites)];
    if (min > max) yield { path: [...path, "min"], detail: `is ${min}, which is above the group's max of ${max}` };
    if (repeat !== undefined) yield { path: [...path, "sites"], detail: `names site ${repeat} twice` };
    if (min > max || repeat !== undefined) break;
  }
  const fixed = new Map<number, number>();
  for (const [at, [point, site]] of (fixedAssignments ?? []).entries()) {
    if ((fixed.get(point) ?? site) !== site) {
      const detail = `fixes point ${point} to site ${site}, but an earlier entry fixes it to site ${fixed.get(point)}`;
      yield { path: ["model", "fixedAssignments", at], detail };
      break;
    }
    fixed.set(point, site);
  }
}

export function* straySiteFaults(
  sites: number[] | null | undefined,
  { siteCount }: DataSummary,
  path: Path,
): Generator<Fault> {
  const detail = describeStray("site", sites?.find((site) => site >= siteCount) ?? -1, siteCount);
  if (detail) yield { path, detail };
}

/** The first place or further demand in each field that the data does not have. */
export function* referenceFaults(model: Model, data: DataSummary): Generator<Fault> {
  const { pointCount, siteCount, kinds } = data;
  for (const field of ["requiredSites", "excludedSites"] as const)
    yield* straySiteFaults(model[field], data, ["model", field]);
  const group = model.groups?.findIndex(({ sites }) => sites.some((site) => site >= siteCount)) ?? -1;
  yield* straySiteFaults(model.groups?.[group]?.sites, data, ["model", "groups", group, "sites"]);
  for (const [at, [point, site]] of (model.fixedAssignments ?? []).entries()) {
    const detail = describeStray("point", point, pointCount) ?? describeStray("site", site, siteCount);
    if (!detail) continue;
    yield { path: ["model", "fixedAssignments", at], detail };
    break;
  }
  for (const field of ["capacities", "minLoads"] as const) {
    const detail = describeUnknownKind(model[field] ?? {}, kinds);
    if (detail) yield { path: ["model", field], detail };
  }
}

const PAIR_FIELDS = ["rate", "circuity", "volumeScale", "minCharge", "moveCost"] as const;

/** At least what any pair costs. No factor counts as less than 1, so that no part of the product overflows either. */
function dearestPair(model: Model, { maxWeight, largest }: DataSummary): number {
  const product = (...factors: (number | null | undefined)[]): number =>
    factors.reduce<number>((total, factor) => total * Math.max(1, factor ?? 1), 1);
  const freight = Math.max(product(model.rate, model.circuity, largest?.distance), model.minCharge ?? 0);
  return product(maxWeight, model.volumeScale, freight + (largest?.unitCost ?? 0) + (model.moveCost ?? 0));
}

export function* overflowFaults(model: Model, data: DataSummary): Generator<Fault> {
  const scale = model.volumeScale ?? 1;
  const costs: Partial<Record<keyof Model, number>> = {
    openingCost: model.openingCost ?? 0,
    outlierPenalty: (model.outlierPenalty ?? 0) * data.maxWeight * scale,
  };
  // They make a pair's cost together, so the largest takes the blame.
  const [largest] = PAIR_FIELDS.filter((field) => model[field]).sort((a, b) => Number(model[b]) - Number(model[a]));
  if (largest) costs[largest] = dearestPair(model, data);
  for (const [field, cost] of Object.entries(costs)) {
    if (cost >= COST_CEILING) yield { path: ["model", field], detail: describeOverflow(cost) };
  }
  const demand = scale * (data.largest?.demand ?? 1);
  if (demand >= DEMAND_CEILING) {
    const detail = `would overflow: it gives a demand of up to ${demand.toPrecision(2)}, and demands must stay below 1e15`;
    yield { path: ["model", "volumeScale"], detail };
  }
}
