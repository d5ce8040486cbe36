import type { Job } from "../../shared/schema/job.js";
import type { Call } from "../route.js";

/** The first job of the call's batch that has data, which an invalid job has not. */
export async function findValidJob({ store, owner, id }: Call): Promise<Job | undefined> {
  let page = await store.listJobs(owner, { batchId: id, limit: 1 });
  for (;;) {
    const valid = page.items.find(({ datasetId }) => datasetId);
    if (valid || !page.next) return valid;
    page = await store.listJobs(owner, { batchId: id, limit: 100, cursor: page.next });
  }
}
