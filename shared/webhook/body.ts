import type { Batch } from "../schema/batch.js";
import type { Job } from "../schema/job.js";
import type { WebhookType } from "../schema/webhook.js";

/** Standard Webhooks advises bodies under this size. */
export const MAX_BODY_BYTES = 20_000;

/** The lists of a job that grow with its problem, in the order in which they are left out. */
const LONG_FIELDS = [
  ["result", "centers"],
  ["solver", "warmStart"],
  ["model", "requiredSites"],
  ["model", "fixedAssignments"],
  ["model", "groups"],
  ["model", "excludedSites"],
] as const;

/** If the body would be too large, long lists become `null`, and `omitted` names them. */
export function webhookBody(type: WebhookType, work: Job | Batch): string {
  const data: Record<string, unknown> = { ...work };
  // The store leaves out centers that no body could hold.
  const result = "result" in work ? work.result : null;
  const omitted: string[] = result && result.objective !== null && !result.centers ? ["result.centers"] : [];
  const encode = (): string =>
    JSON.stringify({ type, timestamp: work.finishedAt, data, ...(omitted.length > 0 && { omitted }) });
  let body = encode();
  for (const [part, field] of LONG_FIELDS) {
    const fields = data[part] as Record<string, unknown> | null | undefined;
    if (!fields?.[field] || Buffer.byteLength(body) < MAX_BODY_BYTES) continue;
    data[part] = { ...fields, [field]: null };
    omitted.push(`${part}.${field}`);
    body = encode();
  }
  return body;
}
