/** How far the searches along roads must go, so that every job of a request has the pairs that it may use. */
import { type InputFlags, Swept } from "./flags.js";

type Field = "maxDistance" | "circuity";

/** A range counts by its ends. */
function listed(values: unknown): unknown[] {
  return Array.isArray(values) ? values : [Object(values).from, Object(values).to];
}

/** Flags win over the file's sweep and model, and a job's own value over all. The request is not validated yet. */
function valuesOf(field: Field, { model, sweep, jobs }: Record<string, unknown>, flags: InputFlags): unknown[] {
  const flag: unknown = Object(flags)[field];
  const swept = flag instanceof Swept ? flag.values : flag === undefined && Object(sweep)[`model.${field}`];
  const shared = swept ? listed(swept) : [flag === undefined ? Object(model)[field] : flag];
  if (!Array.isArray(jobs)) return shared;
  return jobs.map((job) => Object(job?.model)[field]).flatMap((own) => (own === undefined ? shared : [own]));
}

/** `undefined` if some job has no limit. */
export function reachOf(request: Record<string, unknown>, flags: InputFlags): number | undefined {
  const limits = valuesOf("maxDistance", request, flags);
  const factors = valuesOf("circuity", request, flags).map((factor) => (typeof factor === "number" ? factor : 1));
  if (limits.length === 0 || !limits.every((limit): limit is number => typeof limit === "number")) return undefined;
  const reach = limits.reduce((a, b) => Math.max(a, b)) / factors.reduce((a, b) => Math.min(a, b), Infinity);
  return reach >= 0 && reach < Infinity ? reach : undefined;
}
