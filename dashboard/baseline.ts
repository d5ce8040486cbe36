/** A job's baseline is a second job, which has only the existing sites. It is found again by its label. */
import { range } from "d3";
import type { SiteqClient } from "../client/client.js";
import { baselineLabel, baselineRequest, isBaseline } from "../formats/write/saving.js";
import type { Instance } from "../shared/instance.js";
import type { Job } from "../shared/schema/job.js";
import { sitesOfToday } from "../shared/today.js";

/** The required sites, and those that are open today and not excluded. */
export function existingSites(instance: Instance): number[] {
  const today = sitesOfToday(instance);
  return range(instance.siteCount).filter(
    (site) => instance.isRequired(site) || (today?.has(site) && !instance.isExcluded(site)),
  );
}

/** Whether the job has existing sites, and may open others or close some. */
export function wantsBaseline({ model, result }: Job, instance: Instance): boolean {
  const existing = existingSites(instance);
  if (existing.length === 0) return false;
  if (!result?.summary?.today) return existing.length < Math.min(instance.siteCount, model.maxCenters ?? Infinity);
  return String(result.centers?.map(({ site }) => site)) !== String(existing);
}

export function startBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job> {
  return client.submit(baselineRequest(job, existingSites(instance)));
}

export async function findBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job | undefined> {
  const { items } = await client.listJobs({ label: baselineLabel(job), limit: 1 });
  return items.find((found) => isBaseline(found, job, existingSites(instance)));
}
