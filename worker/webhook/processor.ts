/** The webhook processor: makes one attempt, and stores it along with the time of the next. */
import { setMaxListeners } from "node:events";
import { LRUCache } from "lru-cache";
import type { Logger } from "../../shared/logger.js";
import type { WebhookSettings } from "../../shared/settings.js";
import type { DueWebhook } from "../../shared/store/webhooks.js";
import type { WorkStore } from "../../shared/store/work.js";
import type { Outcome, Ticket } from "../consumer.js";
import { retryDuringOutage } from "../retry.js";
import { deliver } from "./deliver.js";
import { nextDelaySeconds } from "./schedule.js";

/** Deliveries only wait on the network, and hold no solver slot. */
export const WEBHOOKS_AT_ONCE = 200;
/** This limit keeps a receiver that hangs from delaying the others. */
const AT_ONCE_PER_RECEIVER = 20;
/** Messages over that limit are postponed, and spaced out so that a long backlog does not keep the worker busy. */
const POSTPONE_MS = 250;
const SPACING_MS = 10;

interface Receiver {
  open: number;
  /** The `performance.now` time at which the last postponed message is due again. */
  bookedUntil: number;
}

export class WebhookProcessor {
  /** The receivers, by the origin of their URL. */
  private readonly receivers = new LRUCache<string, Receiver>({ max: 10_000 });

  /** Calls to the store are retried through an outage of Redis until `giveUp` aborts. */
  constructor(
    private readonly store: WorkStore,
    private readonly settings: WebhookSettings,
    private readonly logger: Logger,
    private readonly giveUp: AbortSignal,
  ) {
    setMaxListeners(0, giveUp);
  }

  async process({ id: ticket }: Ticket): Promise<Outcome> {
    const webhook = await retryDuringOutage(() => this.store.readWebhook(ticket), this.giveUp);
    if (!webhook) return { done: { status: "replaced or sent already" } };
    const { origin } = new URL(webhook.target.url);
    const receiver = this.receivers.get(origin) ?? { open: 0, bookedUntil: 0 };
    this.receivers.set(origin, receiver);
    if (receiver.open >= AT_ONCE_PER_RECEIVER) {
      const now = performance.now();
      receiver.bookedUntil = Math.max(receiver.bookedUntil + SPACING_MS, now + POSTPONE_MS);
      return { laterMs: Math.ceil(receiver.bookedUntil - now) };
    }
    return this.attempt(ticket, webhook, receiver);
  }

  private async attempt(ticket: string, webhook: DueWebhook, receiver: Receiver): Promise<Outcome> {
    const { id: webhookId, type, attempt, about } = webhook;
    const at = new Date().toISOString();
    receiver.open++;
    const outcome = await deliver(webhook.target, webhook, this.settings, this.giveUp);
    receiver.open--;
    // The receiver is not to blame. Another worker gets the ticket.
    if (this.giveUp.aborted) return { laterMs: 0 };

    const { ok, statusCode, error, seconds } = outcome;
    const delay = nextDelaySeconds(outcome, webhook, this.settings);
    const nextAttemptAt = delay === null ? null : new Date(Date.now() + delay * 1000).toISOString();
    const delivery = { webhookId, type, attempt, at, seconds, ok, statusCode, error, nextAttemptAt };
    await retryDuringOutage(() => this.store.recordDelivery(ticket, delivery), this.giveUp);

    const fields = { [type.startsWith("job") ? "jobId" : "batchId"]: about, ...delivery };
    if (ok) this.logger.info(fields, "Webhook delivered");
    else this.logger.warn(fields, "Webhook failed");
    return ok ? { done: { about, statusCode } } : { failed: error ?? `The receiver answered ${statusCode}.` };
  }
}
