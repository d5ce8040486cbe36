/** Checks a sweep in time that follows the length of its axes, and not the size of its grid. */
import * as z from "zod";
import { describeLimit, formatCount, type Limits } from "../limits.js";
import { batchRequestSchema, partialJobSchema, type Sweep } from "../schema/batch.js";
import { modelSchema } from "../schema/model.js";
import { solverSchema } from "../schema/solver.js";
import { type Axis, sweepAxes, sweepJob, sweepSize } from "../sweep.js";
import { type Fault, type Path, refusal, refuseAny } from "./faults.js";
import { contradictionFaults } from "./model.js";
import { nearestName, shapeFaults } from "./shape.js";
import { isValid } from "./zod.js";

const SWEEPABLE = new Map<string, z.ZodType>([
  ...Object.entries(modelSchema.shape).map(([name, schema]) => [`model.${name}`, schema] as const),
  ...Object.entries(solverSchema.shape).map(([name, schema]) => [`solver.${name}`, schema] as const),
  ["data", z.string("must be the id of a stored dataset")],
]);

function adviceFor(key: string): string {
  if (key === "model" || key === "solver") {
    return `write each of its fields as a key, such as "${[...SWEEPABLE.keys()].find((name) => name.startsWith(key))}"`;
  }
  if (/^data\./.test(key)) return 'store each variant as a dataset, and sweep "data" over their ids';
  if (Object.hasOwn(partialJobSchema.shape, key)) return 'to vary it, use a list of "jobs"';
  if (Object.hasOwn(batchRequestSchema.shape, key)) return "it is a field of the whole batch";
  const keys = [...SWEEPABLE.keys()];
  const meant = nearestName(key, keys);
  return meant ? `did you mean "${meant}"?` : `the keys are ${keys.join(", ")}`;
}

function* keyFaults(sweep: object): Generator<Fault> {
  const keys = Object.keys(sweep);
  if (keys.length === 0) yield { path: ["sweep"], detail: 'must have at least one key, such as "model.maxCenters"' };
  for (const key of keys.filter((key) => !SWEEPABLE.has(key))) {
    yield { path: ["sweep", key], detail: `cannot be swept; ${adviceFor(key)}` };
  }
}

/** Takes the sweep as it was sent, since zod drops a key named __proto__ from its copy. */
export function checkSweepKeys(sweep: unknown): void {
  if (typeof sweep === "object" && sweep !== null && !Array.isArray(sweep)) refuseAny(keyFaults(sweep));
}

function* listedValueFaults(key: string, schema: z.ZodType, value: unknown, path: Path): Generator<Fault> {
  if (!isValid(schema, value)) yield* shapeFaults(schema, value, path);
  else {
    for (const fault of contradictionFaults(sweepJob({}, { [key]: value }).model))
      yield { ...fault, path: [...path, ...fault.path.slice(2)] };
  }
}

function* valueFaults(sweep: Sweep, axes: Axis[]): Generator<Fault> {
  for (const { key, length, at } of axes) {
    const schema = SWEEPABLE.get(key) ?? z.never();
    const values = sweep[key];
    const path = ["sweep", key];
    if (Array.isArray(values)) {
      for (const [position, value] of values.entries())
        yield* listedValueFaults(key, schema, value, [...path, position]);
    } else if (length === 0n) {
      yield { path, detail: `is empty: "to" (${values.to}) is below "from" (${values.from})` };
    } else {
      // The ends show that a range is within bounds, and its first two values that it is whole throughout.
      const last = Number(length) - 1;
      yield* [0, Math.min(1, last), last]
        .flatMap((position) => [...shapeFaults(schema, at(position), path)])
        .slice(0, 1);
    }
  }
}

export function checkSweep(sweep: Sweep, limits: Limits): void {
  const axes = sweepAxes(sweep);
  const size = sweepSize(axes.filter(({ length }) => length > 0n));
  if (size > limits.batchJobs) {
    const count = size > Number.MAX_SAFE_INTEGER ? "too many" : formatCount(size);
    throw refusal([{ path: ["sweep"], detail: `makes ${count} jobs; ${describeLimit(limits, "batchJobs")}` }], 413);
  }
  refuseAny(valueFaults(sweep, axes));
}

function highest(indexes: number[]): number {
  return indexes.reduce((most, index) => Math.max(most, index), 0);
}

/** The sizes of a value that some rule limits, each with the name of the class within which they are compared. */
function sizesOf(key: string, value: unknown): [string, number][] {
  if (typeof value === "number" || typeof value === "boolean") return [["size", Number(value)]];
  if (typeof value !== "object" || value === null) return [[JSON.stringify(value), 0]];
  const { model, solver } = sweepJob({}, { [key]: value });
  const { requiredSites, excludedSites, groups, fixedAssignments: fixed, capacities, minLoads } = model;
  const sites = groups?.flatMap((group) => group.sites) ?? fixed?.map(([, site]) => site);
  return [
    ["site", highest(sites ?? requiredSites ?? excludedSites ?? solver.warmStart?.centers ?? [])],
    ["point", highest(fixed?.map(([point]) => point) ?? [])],
    ...Object.keys(capacities ?? minLoads ?? {}).map((name): [string, number] => [`demand ${name}`, 0]),
  ];
}

/**
 * A far smaller sweep that breaks a rule of task.ts if and only if this one does, once `checkSweep` has passed it. Those
 * rules tell values apart only by name (methods, goals, datasets, further demands), by being absent, and by size, so each
 * axis keeps the largest value of each such class.
 */
export function hardestCases(sweep: Sweep): Sweep {
  const entries = sweepAxes(sweep).map(({ key, length, at }) => {
    const values = sweep[key];
    const hardest = new Map<string, { value: unknown; size: number }>();
    for (const value of Array.isArray(values) ? values : [at(Number(length) - 1)]) {
      for (const [group, size] of sizesOf(key, value))
        if (size > (hardest.get(group)?.size ?? -1)) hardest.set(group, { value, size });
    }
    return [key, [...new Set([...hardest.values()].map(({ value }) => value))]];
  });
  return Object.fromEntries(entries);
}
