/** The webhook processor: trades a ticket for a message, makes one attempt, and stores it with the time of the next. */
import { randomUUID } from "node:crypto";
import type { Logger } from "../../shared/logger.js";
import type { Delivery } from "../../shared/schema/webhook.js";
import type { WebhookSettings } from "../../shared/settings.js";
import { isoTime } from "../../shared/store/views.js";
import type { MessageClaim, WebhookQueue } from "../../shared/store/webhooks.js";
import type { WorkStore } from "../../shared/store/work.js";
import { traceFields } from "../../shared/trace.js";
import type { Outcome, Ticket } from "../consumer.js";
import { retryDuringOutage, retryUntilStopped } from "../retry.js";
import { deliver } from "./deliver.js";
import { Leases } from "./leases.js";
import { nextDelaySeconds } from "./schedule.js";

/** Deliveries only wait on the network, and hold no solver slot. lua/lib/lines.lua shares out this many a worker. */
export const WEBHOOKS_AT_ONCE = 200;

export class WebhookProcessor {
  private readonly queue: WebhookQueue;
  private readonly leases: Leases;

  /** Calls to the store are retried through an outage of Redis until `giveUp` aborts. */
  constructor(
    store: WorkStore,
    private readonly settings: WebhookSettings,
    private readonly logger: Logger,
    private readonly giveUp: AbortSignal,
  ) {
    this.queue = store.webhooks;
    this.leases = new Leases(this.queue, giveUp);
  }

  async process(ticket: Ticket): Promise<Outcome> {
    const token = randomUUID();
    const claim = await retryDuringOutage(() => this.queue.claim(ticket.id, token), this.giveUp);
    if (!claim) return { done: { status: "no message was left" } };
    ticket.showData({ webhookId: claim.message.id });
    const outcome = await this.leases.hold(claim, (signal) => this.attempt(claim, signal));
    if (outcome) return outcome;
    // If this fails too, the lease lapses.
    await this.queue.abandon(token).catch(() => {});
    return { done: { status: "handed back" } };
  }

  /** `null` if `signal` stopped it, for which the receiver is not to blame. */
  private async attempt(claim: MessageClaim, signal: AbortSignal): Promise<Outcome | null> {
    const webhook = await retryUntilStopped(() => this.queue.read(claim), signal);
    if (!webhook || signal.aborted) return null;
    const { id: webhookId, type, attempt, about } = webhook;
    const at = claim.now();
    const outcome = await deliver(webhook.target, { ...webhook, at }, this.settings, signal);
    const { ok, statusCode, error, seconds } = outcome;
    if (signal.aborted && statusCode === null) return null;

    const ageSeconds = (at - claim.message.since) / 1000;
    const delay = nextDelaySeconds(outcome, { attempt, ageSeconds }, this.settings);
    const nextAttemptAt = delay === null ? null : isoTime(claim.now() + Math.ceil(delay * 1000));
    const delivery: Delivery = {
      webhookId,
      type,
      attempt,
      at: isoTime(at),
      seconds,
      ok,
      statusCode,
      error,
      nextAttemptAt,
    };
    await retryDuringOutage(() => this.queue.record(claim.token, delivery), this.giveUp);

    const fields = {
      [type.startsWith("job") ? "jobId" : "batchId"]: about,
      ...traceFields(webhook.trace),
      ...delivery,
    };
    if (ok) this.logger.info(fields, "Webhook delivered");
    else this.logger.warn(fields, "Webhook failed");
    return ok ? { done: { about, statusCode } } : { failed: error ?? `The receiver answered ${statusCode}.` };
  }
}
