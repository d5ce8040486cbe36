/** A job's baseline is a second job, which has only the existing sites. It is found again by its label. */
import { range } from "d3";
import type { SiteqClient } from "../client/client.js";
import { baselineLabel, baselineRequest, isBaseline } from "../formats/write/saving.js";
import type { Instance } from "../shared/instance.js";
import type { Job } from "../shared/schema/job.js";

export function existingCount({ model }: Job, instance: Instance): number {
  const required = range(instance.siteCount).filter((site) => instance.isRequired(site));
  return new Set([...required, ...(model.requiredSites ?? [])]).size;
}

/** Whether the job has existing sites, and may open others. */
export function wantsBaseline(job: Job, instance: Instance): boolean {
  const existing = existingCount(job, instance);
  return existing > 0 && existing < Math.min(instance.siteCount, job.model.maxCenters ?? Infinity);
}

export function startBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job> {
  return client.submit(baselineRequest(job, existingCount(job, instance)));
}

export async function findBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job | undefined> {
  const { items } = await client.listJobs({ label: baselineLabel(job), limit: 1 });
  return items.find((found) => isBaseline(found, job, existingCount(job, instance)));
}
