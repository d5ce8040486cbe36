/**
 * The first, heavy half of accepting a submit: all that can be checked without the store. It leaves each dataset
 * serialised, so that the result is cheap to pass between processes. plan.ts is the second half.
 */
import { createHash } from "node:crypto";
import { describeLimit, formatCount, type Limits } from "../limits.js";
import { batchRequestSchema, type PartialJob, type Sweep } from "../schema/batch.js";
import { jobRequestSchema } from "../schema/job.js";
import { type PackedData, packData } from "./data.js";
import { type Path, refusal } from "./faults.js";
import { parseShape } from "./shape.js";
import { checkSweep, checkSweepKeys } from "./sweep.js";

export interface PackedJob extends Omit<PartialJob, "data"> {
  /** A string is the id of a stored dataset. */
  data?: PackedData | string;
}

/** A job is `request` alone. For a batch that holds the defaults, and there is also `jobs` or `sweep`. */
export interface Submission {
  request: PackedJob;
  jobs?: PackedJob[];
  sweep?: Sweep;
  reuse?: true;
  /** The same for requests that differ only in spacing and the order of fields. */
  fingerprint: string;
}

function pack(job: PartialJob, limits: Limits, path: Path): PackedJob {
  const { data } = job;
  return { ...job, data: typeof data === "object" ? packData(data, limits, [...path, "data"]) : data };
}

function seal(parts: Omit<Submission, "fingerprint">): Submission {
  const hash = createHash("sha256").update(JSON.stringify(parts.sweep ?? null));
  for (const job of [parts.request, ...(parts.jobs ?? [])]) {
    hash.update(JSON.stringify({ ...job, data: typeof job.data === "object" ? job.data.hash : job.data }));
  }
  if (parts.reuse) hash.update("reuse");
  return { ...parts, fingerprint: hash.digest("hex") };
}

export function packJob(value: unknown, limits: Limits): Submission {
  return seal({ request: pack(parseShape(jobRequestSchema, value), limits, []) });
}

export function packBatch(value: unknown, limits: Limits): Submission {
  const { jobs: listed, sweep: swept } = Object(value);
  if (Array.isArray(listed) && listed.length > limits.batchJobs) {
    const detail = `has ${formatCount(listed.length)} jobs; ${describeLimit(limits, "batchJobs")}`;
    throw refusal([{ path: ["jobs"], detail }], 413);
  }
  checkSweepKeys(swept);
  const { jobs, sweep, reuse, ...defaults } = parseShape(batchRequestSchema, value);
  if (!jobs === !sweep) throw refusal([{ path: [], detail: 'must have exactly one of "jobs" and "sweep"' }]);
  if (sweep) checkSweep(sweep, limits);
  return seal({
    request: pack(defaults, limits, []),
    jobs: jobs?.map((job, index) => pack(job, limits, ["jobs", index])),
    sweep,
    ...(reuse && { reuse }),
  });
}
