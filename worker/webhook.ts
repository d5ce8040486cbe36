import type { Logger } from "../shared/logger.js";
import type { WebhookSettings } from "../shared/settings.js";
import type { WorkStore } from "../shared/store/work.js";
import { deliver } from "../shared/webhook/deliver.js";
import { nextDelaySeconds } from "../shared/webhook/schedule.js";
import { persist } from "./persist.js";

/** The webhook processor: makes one attempt, and stores it along with the time of the next. */
export async function sendWebhook(
  ticket: string,
  store: WorkStore,
  settings: WebhookSettings,
  logger: Logger,
  giveUp: AbortSignal,
): Promise<void> {
  const webhook = await persist(() => store.readWebhook(ticket), giveUp);
  if (!webhook) return;
  const { id: webhookId, type, attempt, about } = webhook;
  const at = new Date().toISOString();
  const outcome = await deliver(webhook.target, webhook, settings);

  const { ok, statusCode, error, seconds } = outcome;
  const delay = nextDelaySeconds(outcome, webhook, settings);
  const nextAttemptAt = delay === null ? null : new Date(Date.now() + delay * 1000).toISOString();
  const delivery = { webhookId, type, attempt, at, seconds, ok, statusCode, error, nextAttemptAt };
  await persist(() => store.recordDelivery(ticket, delivery), giveUp);

  const fields = { [type.startsWith("job") ? "jobId" : "batchId"]: about, ...delivery };
  if (ok) logger.info(fields, "Webhook delivered");
  else logger.warn(fields, "Webhook failed");
}
