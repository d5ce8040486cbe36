/** Turns what the scripts return (lua/lib/groups.lua) into the public shapes. Strings in it are JSON. */
import { idleIn } from "../allocation.js";
import { waitingFor } from "../owner-limits.js";
import type { Batch, BatchStatus, ResultRow } from "../schema/batch.js";
import { hasEnded, type Job, type JobStatus } from "../schema/job.js";
import type { Result } from "../schema/result.js";
import { sweepAxes } from "../sweep.js";
import type { Allocation } from "../task.js";
import { OUTLIER } from "../task.js";
import type { WebhookTarget } from "../webhook/target.js";
import type { Backend } from "./backend.js";
import { isReference } from "./blobs/index.js";
import { batchIdOf, jobIdOf, type Ref } from "./ids.js";
import { type ExpandedSweep, type StoredSpec, type StoredSweep, specOf } from "./sweeps.js";

/** What a request may have asked of its job or batch besides the solve. */
interface Extras {
  metadata?: string;
  retentionSeconds?: number;
}

export interface JobView extends Required<Ref>, Extras {
  createdAt: number;
  label: string;
  /** It is absent for a sweep's jobs, whose settings are worked out from the sweep. */
  spec?: string;
  webhook?: string;
  /** While the job is unfinished, the best so far. */
  result?: string;
  /** It and `certificate` may be references to blobs. Formats 1 and 2 kept the centers in `result`. */
  centers?: string;
  /** Loaded only with the assignment. */
  certificate?: string;
  /** The limit of its owner that keeps it from starting. */
  hold?: string;
  state: {
    status: JobStatus;
    attempts: number;
    version: number;
    startedAt?: number;
    finishedAt?: number;
    progress?: string;
    error?: string;
    /** Whether the next attempt goes on from the time and the bound of `result`. */
    carries?: boolean;
    /** Whether its worker has died under it. */
    isSuspect?: boolean;
    /** Whether `skipInvalid` let it through. It never runs. */
    isInvalid?: boolean;
  };
}

export interface BatchView extends Pick<Batch, "total" | "counts" | "reuse" | "invalid">, Extras {
  group: string;
  version: number;
  status: BatchStatus;
  label: string;
  createdAt: number;
  finishedAt?: number;
  webhook?: string;
  hold?: string;
}

/** The centers, the assignment and the certificate are stored apart, so that each is loaded only where it is shown. */
type StoredResult = Result & { outlierCount: number | null; centerCount?: number };

export function packResult(result: Result): string {
  const counts = { outlierCount: result.outliers?.length ?? null, centerCount: result.centers?.length };
  const apart = { centers: null, assignment: null, splits: undefined, outliers: null, certificate: undefined };
  return JSON.stringify({ ...result, ...apart, ...counts } satisfies StoredResult);
}

type StoredAllocation = Omit<Allocation, "assignment"> & { assignment: (number | null)[] };

/** It is the bare assignment where that says everything, which is all that formats 1 and 2 stored. */
export function packAllocation(result: Result): string | undefined {
  const { assignment, splits } = result;
  if (!assignment) return undefined;
  const idle = idleIn(result);
  return JSON.stringify(splits || idle.length > 0 ? { assignment, splits, idle } : assignment);
}

function parseAllocation(json: string): StoredAllocation {
  const stored = JSON.parse(json);
  return Array.isArray(stored) ? { assignment: stored } : stored;
}

export function unpackAllocation(json: string): Allocation {
  const stored = parseAllocation(json);
  return { ...stored, assignment: Int32Array.from(stored.assignment, (site) => site ?? OUTLIER) };
}

/** The view with its blobs in the place of their references. */
export async function loadBlobs({ blobs }: Backend, view: JobView): Promise<JobView> {
  const [centers, certificate] = await Promise.all([blobs.read(view.centers), blobs.read(view.certificate)]);
  return { ...view, centers, certificate };
}

/** It has no centers if they are in a blob that has not been loaded. */
export function toResult(view: JobView, assignmentJson?: string): Result | null {
  if (!view.result) return null;
  const { outlierCount: _, centerCount: __, ...result }: StoredResult = JSON.parse(view.result);
  if (view.centers && !isReference(view.centers)) result.centers = JSON.parse(view.centers);
  if (view.state.status === "failed") result.stoppedBy = "solverError";
  if (view.certificate) result.certificate = JSON.parse(view.certificate);
  if (!assignmentJson || result.objective === null) return result;
  const { assignment, splits } = parseAllocation(assignmentJson);
  const outliers: number[] = [];
  for (const [point, site] of assignment.entries()) if (site === null) outliers.push(point);
  return { ...result, assignment, ...(splits && { splits }), outliers };
}

export function isoTime(milliseconds: number): string {
  return new Date(milliseconds).toISOString();
}

function optional<Stored, Value>(stored: Stored | undefined, read: (stored: Stored) => Value): Value | null {
  return stored === undefined ? null : read(stored);
}

function toExtras({ metadata, retentionSeconds }: Extras): Pick<Job, keyof Extras> {
  return { ...(metadata && { metadata: JSON.parse(metadata) }), ...(retentionSeconds && { retentionSeconds }) };
}

function publicWebhook(json: string): Job["webhook"] {
  return { url: (JSON.parse(json) as WebhookTarget).url };
}

/** `null` if the batch has been deleted. */
async function loadSweep(backend: Backend, group: string): Promise<ExpandedSweep | null> {
  const cached = backend.sweeps.get(group);
  if (cached) return cached;
  const json = await backend.connection.use((client) => client.hget(backend.key("group", group), "sweep"));
  if (json === null) return null;
  const stored: StoredSweep = JSON.parse(json);
  const sweep = { ...stored, axes: sweepAxes(stored.sweep) };
  backend.sweeps.set(group, sweep, { size: json.length });
  return sweep;
}

/** `null` if the job has been deleted since the view was taken. */
export async function loadSpec(backend: Backend, view: JobView): Promise<StoredSpec | null> {
  if (view.spec) return JSON.parse(view.spec);
  const sweep = await loadSweep(backend, view.group);
  return sweep && specOf(sweep, view.index);
}

export function toJob(view: JobView, spec: StoredSpec, assignmentJson?: string): Job {
  const { state } = view;
  return {
    id: jobIdOf(view),
    status: state.status,
    label: JSON.parse(view.label),
    ...toExtras(view),
    priority: spec.priority,
    batchId: view.kind === "batch" ? batchIdOf(view.group) : null,
    datasetId: spec.datasetId,
    attempts: state.attempts,
    createdAt: isoTime(view.createdAt),
    startedAt: optional(state.startedAt, isoTime),
    finishedAt: optional(state.finishedAt, isoTime),
    model: spec.model,
    solver: spec.solver,
    progress: optional(state.progress, JSON.parse),
    result: hasEnded(state) ? toResult(view, assignmentJson) : null,
    error: optional(state.error, JSON.parse),
    webhook: optional(view.webhook, publicWebhook),
    ...(view.hold && { waiting: waitingFor(view.hold) }),
  };
}

export function toRow(view: JobView, spec: StoredSpec): ResultRow {
  const result: StoredResult | null = hasEnded(view.state) ? optional(view.result, JSON.parse) : null;
  return {
    index: view.index,
    jobId: jobIdOf(view),
    label: JSON.parse(view.label),
    ...(view.metadata && { metadata: JSON.parse(view.metadata) }),
    params: spec.params ?? {},
    status: view.state.status,
    outcome: result?.outcome ?? null,
    objective: result?.objective ?? null,
    bound: result?.bound ?? null,
    gap: result?.gap ?? null,
    centerCount: result?.centerCount ?? result?.centers?.length ?? null,
    outlierCount: result?.outlierCount ?? null,
    stats: result?.stats ?? null,
    ...(spec.model.goal && { goal: spec.model.goal }),
    summary: result?.summary ?? null,
    ...(result?.costDetail && { costDetail: result.costDetail }),
    ...(result?.reason && { reason: result.reason }),
    ...(view.state.error && { error: JSON.parse(view.state.error) }),
    ...(result?.terms && { terms: result.terms }),
    ...(result?.warnings.length && { warnings: result.warnings }),
  };
}

export function toBatch(view: BatchView): Batch {
  const { queued, running, completed, failed, cancelled } = view.counts;
  return {
    id: batchIdOf(view.group),
    status: view.status,
    label: JSON.parse(view.label),
    ...toExtras(view),
    total: view.total,
    counts: { queued, running, completed, failed, cancelled },
    ...(view.invalid && { invalid: view.invalid }),
    createdAt: isoTime(view.createdAt),
    finishedAt: optional(view.finishedAt, isoTime),
    webhook: optional(view.webhook, publicWebhook),
    ...(view.reuse && { reuse: true }),
    ...(view.hold && { waiting: waitingFor(view.hold) }),
  };
}
