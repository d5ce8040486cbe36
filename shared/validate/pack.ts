/**
 * The first, heavy half of accepting a submit: all that can be checked without the store. It leaves each dataset
 * serialised, so that the result is cheap to pass between processes. plan.ts is the second half.
 */
import { createHash } from "node:crypto";
import { InputError } from "../errors.js";
import { describeLimit, formatCount, type Limits } from "../limits.js";
import { batchRequestSchema, type PartialJob, partialJobSchema, type Sweep } from "../schema/batch.js";
import { jobRequestSchema } from "../schema/job.js";
import { type PackedData, packData } from "./data.js";
import { inJob, type Path, Refusal, refusal, refuseAny } from "./faults.js";
import { metadataFaults, withSortedKeys } from "./metadata.js";
import { parseShape } from "./shape.js";
import { checkSweep, checkSweepKeys } from "./sweep.js";

export interface PackedJob extends Omit<PartialJob, "data"> {
  /** A string is the id of a stored dataset. */
  data?: PackedData | string;
  /** Only with `skipInvalid`: what is wrong with the job. It then has no data, and only those fields that are valid. */
  fault?: string;
}

/** A job is `request` alone. For a batch that holds the defaults, and there is also `jobs` or `sweep`. */
export interface Submission {
  request: PackedJob & { retentionSeconds?: number };
  jobs?: PackedJob[];
  sweep?: Sweep;
  reuse?: true;
  skipInvalid?: true;
  /** The same for requests that differ only in spacing and the order of fields. */
  fingerprint: string;
}

function pack(job: PartialJob, limits: Limits, path: Path): PackedJob {
  const { data, metadata } = job;
  refuseAny(metadataFaults(metadata, [...path, "metadata"]));
  return { ...job, data: typeof data === "object" ? packData(data, limits, [...path, "data"]) : data };
}

function packOrRefusal(job: unknown, limits: Limits): PackedJob | InputError {
  try {
    return pack(parseShape(partialJobSchema, job), limits, []);
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function packLeniently(job: unknown, limits: Limits): PackedJob {
  const packed = packOrRefusal(job, limits);
  if (!(packed instanceof InputError)) return packed;
  const valid = Object.keys(partialJobSchema.shape)
    .filter((name) => name !== "data" && Object.hasOwn(Object(job), name))
    .map((name) => packOrRefusal({ [name]: Object(job)[name] }, limits))
    .filter((field) => !(field instanceof InputError));
  return Object.assign({ fault: packed.message }, ...valid);
}

function seal(parts: Omit<Submission, "fingerprint">): Submission {
  const hash = createHash("sha256").update(JSON.stringify(parts.sweep ?? null));
  for (const job of [parts.request, ...(parts.jobs ?? [])]) {
    const data = typeof job.data === "object" ? job.data.hash : job.data;
    hash.update(JSON.stringify({ ...job, data, metadata: withSortedKeys(job.metadata) }));
  }
  if (parts.reuse) hash.update("reuse");
  if (parts.skipInvalid) hash.update("skipInvalid");
  return { ...parts, fingerprint: hash.digest("hex") };
}

export function packJob(value: unknown, limits: Limits): Submission {
  return seal({ request: pack(parseShape(jobRequestSchema, value), limits, []) });
}

function packWhole(value: unknown, limits: Limits): Omit<Submission, "fingerprint"> {
  const { jobs, sweep, reuse, skipInvalid, ...defaults } = parseShape(batchRequestSchema, value);
  if (!jobs === !sweep) throw refusal([{ path: [], detail: 'must have exactly one of "jobs" and "sweep"' }]);
  if (sweep) checkSweep(sweep, limits);
  return {
    request: pack(defaults, limits, []),
    jobs: jobs?.map((job, index) => pack(job, limits, ["jobs", index])),
    sweep,
    ...(reuse && { reuse }),
    ...(skipInvalid && { skipInvalid }),
  };
}

function withLabels({ faults, status }: Refusal, jobs: unknown[]): Refusal {
  const named = faults.map((fault) => {
    const [field, index] = fault.path;
    return field === "jobs" && typeof index === "number" ? inJob(fault, index, Object(jobs[index]).label) : fault;
  });
  return refusal(named, status);
}

export function packBatch(value: unknown, limits: Limits): Submission {
  const { jobs, sweep, skipInvalid } = Object(value);
  const listed: unknown[] = Array.isArray(jobs) ? jobs : [];
  if (listed.length > limits.batchJobs) {
    const detail = `has ${formatCount(listed.length)} jobs; ${describeLimit(limits, "batchJobs")}`;
    throw refusal([{ path: ["jobs"], detail }], 413);
  }
  checkSweepKeys(sweep);
  if (skipInvalid === true && listed.length > 0) {
    const frame = packWhole({ ...Object(value), jobs: [{}] }, limits);
    return seal({ ...frame, jobs: listed.map((job) => packLeniently(job, limits)) });
  }
  try {
    return seal(packWhole(value, limits));
  } catch (error) {
    throw error instanceof Refusal ? withLabels(error, listed) : error;
  }
}
