/** Submits a batch once, however often the command runs: its idempotency key is a hash of the request. */
import { createHash } from "node:crypto";
import type { SiteqClient } from "../../client/client.js";
import type { Answer } from "../../formats/write/batch-points.js";
import type { Batch, BatchRequest, PartialJob } from "../../shared/schema/batch.js";
import { allRows } from "../follow.js";

export type ListRequest = BatchRequest & { jobs: PartialJob[] };

/** A batch on the service, and for each of its jobs, the index in the whole request. */
export interface Part {
  batch: Batch;
  indexes: number[];
}

export function keyOf({ jobs, ...rest }: ListRequest): string {
  const hash = createHash("sha256");
  for (const part of [rest, ...jobs]) hash.update(JSON.stringify(part));
  return hash.digest("hex").slice(0, 32);
}

/** A cancelled batch cannot go on, so the jobs that it did not finish form another. The last part is the one to follow. */
export async function submitParts(client: SiteqClient, { jobs, ...shared }: ListRequest, key: string): Promise<Part[]> {
  const parts: Part[] = [];
  for (let indexes = [...jobs.keys()]; indexes.length > 0; ) {
    const idempotencyKey = ["siteq batch", key, parts.at(-1)?.batch.id].filter(Boolean).join(" ");
    const batch = await client.submitMany(
      indexes.map((at) => jobs[at]),
      shared,
      { idempotencyKey },
    );
    parts.push({ batch, indexes });
    if (batch.status !== "cancelled") break;
    await client.waitForBatch(batch.id);
    const rows = await allRows(client, batch.id);
    indexes = indexes.filter((_, at) => rows[at].status === "cancelled");
  }
  return parts;
}

/** An answer for each job of the request. The results are fetched only if `withResults`. */
export async function answersOf(client: SiteqClient, parts: Part[], withResults: boolean): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (const { batch, indexes } of parts) {
    for await (const row of client.batchResults(batch.id))
      answers[indexes[row.index]] = { row: { ...row, index: indexes[row.index] } };
    if (!withResults) continue;
    for await (const { index, result } of client.batchSolutions(batch.id)) {
      // A job that has ended since its row was read stays unfinished, so that the two agree.
      if (answers[indexes[index]].row.outcome) answers[indexes[index]].result = result;
    }
  }
  return answers;
}
