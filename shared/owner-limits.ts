/** `SITEQ_OWNER_LIMITS`: what each owner may use of the whole service. */
import * as z from "zod";
import { describeLimit, formatCount, type Limits } from "./limits.js";
import { type OwnerLimits, ownerLimitsSchema, type Waiting } from "./schema/usage.js";

/** By owner. `*` gives the limits that an owner's own entry leaves out, and a `null` lifts one. */
export type OwnerLimitTable = Record<string, { [Name in keyof OwnerLimits]?: number | null }>;

const NAMES = Object.keys(ownerLimitsSchema.shape) as (keyof OwnerLimits)[];
const entrySchema = z.strictObject(
  Object.fromEntries(NAMES.map((name) => [name, ownerLimitsSchema.shape[name].nullable()])),
  `must be an object with some of ${NAMES.join(", ")}`,
);
const tableSchema = z.record(z.string(), entrySchema, 'must be JSON such as {"*": {"slots": 4}}');

export function parseOwnerLimits(text: string, context: z.RefinementCtx): OwnerLimitTable {
  let json: unknown;
  try {
    json = JSON.parse(text);
  } catch {}
  const { data = {}, error } = tableSchema.safeParse(json);
  for (const { path, message } of error?.issues ?? []) {
    context.addIssue(path.length > 0 ? `has ${JSON.stringify(path.join("."))}, which ${message}` : message);
  }
  return data;
}

export function limitsOf(table: OwnerLimitTable | undefined = {}, owner: string): OwnerLimits {
  const all = { ...table["*"], ...(Object.hasOwn(table, owner) && table[owner]) };
  return Object.fromEntries(Object.entries(all).filter(([, value]) => value !== null));
}

/** The table as lua/set-limits.lua takes it. */
export function packLimits(table: OwnerLimitTable = {}): Record<string, string> {
  return Object.fromEntries(Object.keys(table).map((owner) => [owner, JSON.stringify(limitsOf(table, owner))]));
}

export function describeOwnerLimit(name: keyof OwnerLimits, value: number = 0): string {
  return `the limit is ${formatCount(value)} (${name} in SITEQ_OWNER_LIMITS)`;
}

/** An owner's own limit takes the place of the service's. */
export function unfinishedLimit(
  { limits, ownerLimits }: { limits: Limits; ownerLimits?: OwnerLimitTable },
  owner: string,
): { most: number; description: string } {
  const most = limitsOf(ownerLimits, owner).unfinishedJobs;
  if (most) return { most, description: describeOwnerLimit("unfinishedJobs", most) };
  return { most: limits.unfinishedJobs, description: describeLimit(limits, "unfinishedJobs") };
}

/** Puts a hold of lua/lib/limits.lua into words. */
export function waitingFor(hold: string): Waiting {
  const [code, value] = hold.split(" ") as [Waiting["code"], string];
  const limit = describeOwnerLimit(code, Number(value));
  const message =
    code === "slots"
      ? `Waiting for one of your running jobs to end: ${limit}.`
      : `Waiting because your storage is full: ${limit}. Delete ended work or datasets, and it goes on.`;
  return { code, message };
}
