/** Finds the job that shows what another job's new centers save. */
import { baselineLabel, type Existing, isBaseline } from "../../formats/write/saving.js";
import type { Job } from "../../shared/schema/job.js";
import type { Result } from "../../shared/schema/result.js";
import type { Call } from "../route.js";

/** The result of the job's baseline, if one has completed. */
export async function baselineResult({ store, owner }: Call, job: Job, result: Result): Promise<Result | undefined> {
  const required = (result.centers ?? []).filter(({ required }) => required).map(({ site }) => site);
  const today = result.summary?.today;
  if (required.length === 0 && !today) return undefined;
  const { items } = await store.listJobs(owner, {
    label: baselineLabel(job),
    status: "completed",
    lone: true,
    limit: 1,
  });
  // Only the data says which sites are open today, so the baseline's own list of them is taken.
  const existing = ({ model }: Job): Existing =>
    today ? { sites: model.requiredSites ?? [], areOfToday: true } : { sites: required };
  return items.find((found) => isBaseline(found, job, existing(found)))?.result ?? undefined;
}
