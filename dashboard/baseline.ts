/** A job's baseline is a second job, which has only the existing sites. It is found again by its label. */
import { range } from "d3";
import type { SiteqClient } from "../client/client.js";
import { baselineLabel, baselineRequest, type Existing, isBaseline } from "../formats/write/saving.js";
import type { Instance } from "../shared/instance.js";
import type { Job } from "../shared/schema/job.js";
import { sitesOfToday } from "../shared/today.js";

/** The required sites, and those that are open today and not excluded. The form's `instance` lacks the job's model. */
export function existingSites({ model }: Job, instance: Instance): Existing {
  const today = sitesOfToday(instance);
  const [required, excluded] = [new Set(model.requiredSites), new Set(model.excludedSites)];
  const sites = range(instance.siteCount).filter(
    (site) => required.has(site) || instance.isRequired(site) || (today?.has(site) && !excluded.has(site)),
  );
  return { sites, areOfToday: today !== null };
}

/** Whether the job has existing sites, and may open others or close some. */
export function wantsBaseline(job: Job, instance: Instance): boolean {
  const { sites, areOfToday } = existingSites(job, instance);
  if (sites.length === 0) return false;
  if (!areOfToday) return sites.length < Math.min(instance.siteCount, job.model.maxCenters ?? Infinity);
  return String(job.result?.centers?.map(({ site }) => site)) !== String(sites);
}

export function startBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job> {
  return client.submit(baselineRequest(job, existingSites(job, instance)));
}

export async function findBaseline(client: SiteqClient, job: Job, instance: Instance): Promise<Job | undefined> {
  const { items } = await client.listJobs({ label: baselineLabel(job), limit: 1 });
  return items.find((found) => isBaseline(found, job, existingSites(job, instance)));
}
