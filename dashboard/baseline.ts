/** A job's baseline is a second job, which has only the existing sites. It is found again by its label. */
import { range } from "d3";
import type { SiteqClient } from "../client/client.js";
import type { Instance } from "../shared/instance.js";
import type { Job } from "../shared/schema/job.js";
import type { Model } from "../shared/schema/model.js";
import { resolveSolver } from "../shared/schema/solver.js";

const LABEL_LETTERS = 200;

export function existingCount({ model }: Job, instance: Instance): number {
  const required = range(instance.siteCount).filter((site) => instance.isRequired(site));
  return new Set([...required, ...(model.requiredSites ?? [])]).size;
}

/** Whether the job has existing sites, and may open others. */
export function wantsBaseline(job: Job, instance: Instance): boolean {
  const existing = existingCount(job, instance);
  return existing > 0 && existing < Math.min(instance.siteCount, job.model.maxCenters ?? Infinity);
}

function labelOf({ id, label }: Job): string {
  return `${label ? `${[...label].slice(0, LABEL_LETTERS).join("")}, with` : "With"} existing sites only (for ${id})`;
}

/** Where the job adds centers to reach a share, the baseline asks what share the existing sites reach. */
export function startBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job> {
  const model: Model = { ...job.model, maxCenters: existingCount(job, instance), minCenters: null };
  if (model.goal === "centers" || model.goal === "coverage")
    Object.assign(model, { goal: "coverage", minCoverage: null, maxOutliers: null, outlierPenalty: null });
  // A search that stops early would make the saving look larger, so the baseline has at least the default effort.
  const { timeLimit } = job.solver;
  const solver = timeLimit > resolveSolver().timeLimit ? { timeLimit } : {};
  return client.submit({ data: job.datasetId, model, solver, priority: job.priority, label: labelOf(job) });
}

/** One that failed or was cancelled does not count, so that it can be tried again. */
export async function findBaseline(client: SiteqClient, job: Job): Promise<Job | undefined> {
  const { items } = await client.listJobs({ label: labelOf(job), limit: 1 });
  return items.find(
    ({ datasetId, status }) => datasetId === job.datasetId && status !== "failed" && status !== "cancelled",
  );
}
