/** The second half of accepting a submit: every job is checked against its data, stored or not, and made ready to store. */
import { setImmediate as yieldToLoop } from "node:timers/promises";
import { describeLimit, formatCount, type Limits } from "../limits.js";
import { describeOwnerLimit } from "../owner-limits.js";
import type { Sweep } from "../schema/batch.js";
import { DEFAULT_PRIORITY, type Metadata } from "../schema/job.js";
import type { ModelSettings } from "../schema/model.js";
import type { SolverSettings } from "../schema/solver.js";
import { unanswered } from "../stated.js";
import { sweepAxes, sweepJob, sweepParams, sweepSize } from "../sweep.js";
import type { Trace } from "../trace.js";
import { describeRefusal, isAllowedAddress, literalAddress } from "../webhook/guard.js";
import { toTarget, type WebhookTarget } from "../webhook/target.js";
import type { DataSummary, PackedData } from "./data.js";
import { type Fault, firstOf, inJob, type Path, quote, refusal, refuseAny } from "./faults.js";
import type { PackedJob, Submission } from "./pack.js";
import { hardestCases } from "./sweep.js";
import { choiceFaults, resolveChoices } from "./task.js";

const JOBS_BETWEEN_YIELDS = 1000;
/** The script that stores a batch also queues the webhooks of its invalid jobs, and must not hold Redis up. */
const MOST_INVALID_WITH_WEBHOOKS = 1000;

/** What a lone job and a batch both have. */
export interface WorkPlan extends Pick<PlanContext, "trace"> {
  label: string | null;
  metadata?: Metadata;
  retentionSeconds?: number;
  webhook: WebhookTarget | null;
}

export interface JobSpec extends WorkPlan {
  /** A string is the id of a stored dataset. It is empty for an invalid job. */
  data: PackedData | string;
  model: ModelSettings;
  solver: SolverSettings;
  priority: number;
  /** Each swept key's value. */
  params: Record<string, unknown>;
  /** Why the job is invalid, if it is. */
  fault?: string;
}

export interface BatchPlan extends WorkPlan {
  total: number;
  /** How many of the jobs have a `fault`. */
  invalid: number;
  job(index: number): JobSpec;
}

export interface PlanContext {
  limits: Limits;
  webhookAllow: string[];
  /** The first priority that the owner may use. */
  bestPriority?: number;
  maxRetentionSeconds?: number;
  /** Of the request. The work keeps it for its log lines and webhooks. */
  trace?: Trace;
  /** For webhooks that name no secret. */
  secret: string;
  /** `null` if the owner has no such dataset. */
  findSummary(datasetId: string): Promise<DataSummary | null>;
}

/** A batch's jobs, however they were written. */
interface Members {
  total: number;
  at(index: number): { job: PackedJob; params: Record<string, unknown> };
  /** Points a fault of job `index` at the part of the request that it came from. */
  locate(index: number, fault: Fault): Fault;
}

function merge(defaults: PackedJob, own: PackedJob): PackedJob {
  return {
    data: own.data ?? defaults.data,
    model: { ...defaults.model, ...own.model },
    solver: { ...defaults.solver, ...own.solver },
    priority: own.priority ?? defaults.priority,
    label: own.label === undefined ? defaults.label : own.label,
    metadata: own.metadata === undefined ? defaults.metadata : own.metadata,
    webhook: own.webhook,
    fault: own.fault,
  };
}

function has(job: PackedJob, [section, name]: Path): boolean {
  const value = job[section as keyof PackedJob];
  return value !== undefined && (name === undefined || Object.hasOwn(Object(value), name));
}

function listMembers(defaults: PackedJob, jobs: PackedJob[]): Members {
  return {
    total: jobs.length,
    at: (index: number): ReturnType<Members["at"]> => ({ job: merge(defaults, jobs[index]), params: {} }),
    locate(index: number, { path, detail }: Fault): Fault {
      const isInherited = has(defaults, path) && !has(jobs[index], path);
      return inJob({ path: isInherited ? path : ["jobs", index, ...path], detail }, index, jobs[index].label);
    },
  };
}

function sweepMembers(defaults: PackedJob, sweep: Sweep): Members {
  const axes = sweepAxes(sweep);
  return {
    total: Number(sweepSize(axes)),
    at(index: number): ReturnType<Members["at"]> {
      const params = sweepParams(axes, index);
      return { job: merge(defaults, { data: params.data as string | undefined, ...sweepJob({}, params) }), params };
    },
    locate(_: number, fault: Fault): Fault {
      const key = fault.path.slice(0, 2).join(".");
      return Object.hasOwn(sweep, key) ? { ...fault, path: ["sweep", key] } : fault;
    },
  };
}

/** Refuses a forbidden address early if the URL spells it out. A host name is checked when a worker connects. */
function webhookFaults({ webhook }: PackedJob, { webhookAllow }: PlanContext): Fault[] {
  const address = webhook && literalAddress(new URL(webhook.url));
  if (!address || isAllowedAddress(address, webhookAllow)) return [];
  return [{ path: ["webhook", "url"], detail: `is refused: ${describeRefusal(address)}` }];
}

function priorityFaults({ priority = Infinity }: PackedJob, { bestPriority = 1 }: PlanContext): Fault[] {
  if (priority >= bestPriority) return [];
  return [
    {
      path: ["priority"],
      detail: `is better than your work may have: ${describeOwnerLimit("bestPriority", bestPriority)}`,
    },
  ];
}

function retentionFaults(
  { retentionSeconds = 0 }: Submission["request"],
  { maxRetentionSeconds: most = Infinity }: PlanContext,
): Fault[] {
  if (retentionSeconds <= most) return [];
  const detail = `is ${formatCount(retentionSeconds)}; the limit is ${formatCount(most)} (SITEQ_MAX_RETENTION_SECONDS)`;
  return [{ path: ["retentionSeconds"], detail }];
}

function statedFaults({ data, model }: PackedJob, { reading }: DataSummary): Fault[] {
  const lost = typeof data === "string" ? unanswered(model, reading) : [];
  if (lost.length === 0) return [];
  const advice = "Give the upload's request.model with the job, or null for each field that is not to hold";
  return [{ path: ["model"], detail: `lacks ${lost.join(", ")}, which the dataset's files state. ${advice}` }];
}

async function jobFaults(job: PackedJob, context: PlanContext): Promise<Fault[]> {
  const { data } = job;
  const summary = typeof data === "string" ? await context.findSummary(data) : data?.summary;
  if (!summary) {
    const detail = typeof data === "string" ? `names the dataset ${quote(data)}, which does not exist` : "is required";
    return [{ path: ["data"], detail }];
  }
  return [
    ...statedFaults(job, summary),
    ...choiceFaults(job, summary, context.limits),
    ...webhookFaults(job, context),
    ...priorityFaults(job, context),
  ];
}

function toSpec(job: PackedJob, params: JobSpec["params"], { limits, secret, bestPriority = 1 }: PlanContext): JobSpec {
  const { model, solver } = resolveChoices(job, limits);
  return {
    data: job.data as JobSpec["data"],
    model,
    solver,
    priority: job.priority ?? Math.max(DEFAULT_PRIORITY, bestPriority),
    label: job.label ?? null,
    metadata: job.metadata ?? undefined,
    params,
    webhook: job.webhook ? toTarget(job.webhook, secret) : null,
  };
}

export async function planJob({ request }: Submission, context: PlanContext): Promise<JobSpec> {
  refuseAny([...(await jobFaults(request, context)), ...retentionFaults(request, context)]);
  return { ...toSpec(request, {}, context), retentionSeconds: request.retentionSeconds, trace: context.trace };
}

/** The lists that every job keeps a copy of: a field's key in a sweep, what it lists, and its length in a job. */
const COPIED_LISTS: [key: string, noun: string, lengthIn: (job: PackedJob) => number][] = [
  ["solver.warmStart", "warm start centers", ({ solver }: PackedJob): number => solver?.warmStart?.centers.length ?? 0],
  ["model.excludedSites", "excluded sites", ({ model }: PackedJob): number => model?.excludedSites?.length ?? 0],
  [
    "model.fixedAssignments",
    "fixed assignments",
    ({ model }: PackedJob): number => model?.fixedAssignments?.length ?? 0,
  ],
  [
    "model.groups",
    "sites in groups",
    ({ model }: PackedJob): number => model?.groups?.reduce((sum, { sites }) => sum + sites.length, 0) ?? 0,
  ],
];

/** A long list among the defaults would multiply a small request. */
function checkCopiedLists({ request, jobs, sweep }: Submission, total: number, limits: Limits): void {
  for (const [key, noun, lengthIn] of COPIED_LISTS) {
    const swept = sweep?.[key];
    const variants = Array.isArray(swept) ? swept.map((value) => sweepJob({}, { [key]: value })) : (jobs ?? [{}]);
    const inherited = lengthIn(request);
    const listed = variants.reduce<number>(
      (sum, job) => sum + (has(job, key.split(".")) ? lengthIn(job) : inherited),
      0,
    );
    const count = listed * (total / variants.length);
    if (count <= limits.matrixCells) continue;
    const detail = `has ${formatCount(count)} ${noun} over all its jobs; ${describeLimit(limits, "matrixCells")}`;
    throw refusal([{ path: [], detail }], 413);
  }
}

/** Yields each job that is not valid, with its index. A job that came with a `fault` has no further `faults`. */
async function* faultyJobs(
  members: Members,
  context: PlanContext,
): AsyncGenerator<{ index: number; job: PackedJob; faults: Fault[] }, undefined> {
  const summaries = new Map<string, DataSummary | null>();
  const findSummary = async (id: string): Promise<DataSummary | null> => {
    if (!summaries.has(id)) summaries.set(id, await context.findSummary(id));
    return summaries.get(id) ?? null;
  };
  const cached = { ...context, findSummary };
  for (let index = 0; index < members.total; index++) {
    const { job } = members.at(index);
    const faults = job.fault ? [] : await jobFaults(job, cached);
    if (job.fault || faults.length > 0) yield { index, job, faults };
    if ((index + 1) % JOBS_BETWEEN_YIELDS === 0) await yieldToLoop();
  }
}

/** What is wrong with each invalid job, by its index. */
async function findInvalid(members: Members, context: PlanContext): Promise<Map<number, string>> {
  const invalid = new Map<number, string>();
  let withWebhooks = 0;
  for await (const { index, job, faults } of faultyJobs(members, context)) {
    const fault = job.fault ?? refusal(firstOf(faults)).message;
    invalid.set(index, fault);
    if (job.webhook && ++withWebhooks > MOST_INVALID_WITH_WEBHOOKS) {
      const detail = `has over ${formatCount(MOST_INVALID_WITH_WEBHOOKS)} invalid jobs with webhooks of their own`;
      throw refusal([{ path: ["jobs"], detail: `${detail}, such as job ${index}: ${fault}` }]);
    }
  }
  return invalid;
}

export async function planBatch(submission: Submission, context: PlanContext): Promise<BatchPlan> {
  const { request, jobs = [], sweep, skipInvalid } = submission;
  const members = sweep ? sweepMembers(request, sweep) : listMembers(request, jobs);
  checkCopiedLists(submission, members.total, context.limits);
  refuseAny([...webhookFaults(request, context), ...retentionFaults(request, context)]);

  const cases = sweep ? sweepMembers(request, hardestCases(sweep)) : members;
  const { value: first } = await faultyJobs(cases, context).next();
  if (first && !skipInvalid) refuseAny(first.faults.map((fault) => cases.locate(first.index, fault)));
  const invalid = first ? await findInvalid(members, context) : new Map<number, string>();

  return {
    total: members.total,
    invalid: invalid.size,
    job(index: number): JobSpec {
      const { job, params } = members.at(index);
      const fault = invalid.get(index);
      if (!fault) return toSpec(job, params, context);
      const webhook = webhookFaults(job, context).length > 0 ? null : job.webhook;
      return { ...toSpec({ ...job, data: "", webhook }, params, context), fault };
    },
    trace: context.trace,
    label: request.label ?? null,
    metadata: request.metadata ?? undefined,
    retentionSeconds: request.retentionSeconds,
    webhook: request.webhook ? toTarget(request.webhook, context.secret) : null,
  };
}
