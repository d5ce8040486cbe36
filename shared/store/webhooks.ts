/** The durable queue of webhooks, and each subject's log of attempts. */
import type { Delivery, WebhookType } from "../schema/webhook.js";
import type { Trace } from "../trace.js";
import { webhookBody } from "../webhook/body.js";
import type { WebhookTarget } from "../webhook/target.js";
import type { Backend } from "./backend.js";
import { ConflictError } from "./errors.js";
import { runOn } from "./read.js";
import type { Subject } from "./types.js";
import { type BatchView, type JobView, toBatch, toJob } from "./views.js";

export interface DueWebhook {
  id: string;
  owner: string;
  type: WebhookType;
  /** The id of the job or batch. */
  about: string;
  target: WebhookTarget;
  body: string;
  trace?: Trace;
  /** The one to make now, from 1. */
  attempt: number;
}

interface Message {
  id: string;
  owner: string;
  attempts: number;
  since: number;
  trace?: string;
  job?: JobView;
  batch?: BatchView;
}

/** An open delivery. No other starts on its message until it is recorded or abandoned, or its lease lapses. */
export interface MessageClaim {
  token: string;
  message: Message;
  /** The `performance.now` time of the request that began the lease. */
  askedAt: number;
  /** The time by Redis's clock, in Unix milliseconds. It is ahead by the claim's way to Redis, and never behind. */
  now(): number;
}

function toWebhook({ id, owner, job, batch, attempts, trace }: Message): DueWebhook {
  const data = job ? toJob(job, JSON.parse(job.spec as string)) : toBatch(batch as BatchView);
  const type = `${job ? "job" : "batch"}.${data.status}` as WebhookType;
  return {
    id,
    owner,
    type,
    about: data.id,
    target: JSON.parse((job ?? batch)?.webhook as string),
    body: webhookBody(type, data),
    trace: trace ? JSON.parse(trace) : undefined,
    attempt: attempts + 1,
  };
}

/** The webhooks that are owed, as a worker sees them. lua/lib/lines.lua decides their order. */
export class WebhookQueue {
  readonly leaseMs: number;

  constructor(private readonly backend: Backend) {
    // It is shorter than a job's lease, since little work is lost with it.
    this.leaseMs = Math.ceil(backend.settings.leaseSeconds * 600);
  }

  /** `null` if the ticket was used before, or no delivery may start. After an error, call it again with the same token. */
  async claim(ticket: string, token: string): Promise<MessageClaim | null> {
    const askedAt = performance.now();
    const args = { ticket, token, lease: this.leaseMs };
    const { message, now, tickets } = await this.backend.call<{ message?: Message; now: number }>(
      "claim-message",
      args,
    );
    void this.backend.send(tickets);
    return message
      ? { token, message, askedAt, now: (): number => now + Math.ceil(performance.now() - askedAt) }
      : null;
  }

  async read({ token, message }: MessageClaim): Promise<DueWebhook> {
    // If a failover took this end back, the job would end again, and its receiver would get two answers. A replica that
    // has the claim has the end too.
    await this.backend.replicas?.confirm(["messages:sending", token]);
    return toWebhook(message);
  }

  /** Renews the leases of `tokens`, and returns those whose delivery is over. */
  async renew(tokens: string[]): Promise<string[]> {
    return (
      (await this.backend.run<{ lost?: string[] }>("renew-deliveries", { tokens, lease: this.leaseMs })).lost ?? []
    );
  }

  /** With no `nextAttemptAt`, this was the last attempt. */
  async record(token: string, delivery: Delivery): Promise<void> {
    const { webhookId: id, ok, nextAttemptAt } = delivery;
    const retryAt = nextAttemptAt ? Date.parse(nextAttemptAt) : undefined;
    await this.backend.run("record-delivery", { id, token, ok, retryAt, delivery: JSON.stringify(delivery) });
  }

  /** Leaves the message to another delivery, without using up an attempt. */
  async abandon(token: string): Promise<void> {
    await this.backend.run("abandon-delivery", { token });
  }
}

export async function listDeliveries(
  backend: Backend,
  owner: string,
  subject: Subject,
  id: string,
): Promise<Delivery[] | null> {
  const reply = await runOn<{ log?: string }>(backend, "read-deliveries", { owner, subject, id });
  return reply && (JSON.parse(reply.log ?? "[]") as string[]).map((entry) => JSON.parse(entry));
}

export async function redeliver(backend: Backend, owner: string, subject: Subject, id: string): Promise<boolean> {
  const reply = await runOn(backend, "redeliver", { owner, subject, id });
  if (reply?.refused === "noWebhook") throw new ConflictError(`The ${subject} has no webhook.`);
  if (reply?.refused === "unfinished")
    throw new ConflictError(`The ${subject} has not ended: there is nothing to send.`);
  return reply !== null;
}
