/** The durable queue of webhooks, and each subject's log of attempts. */
import type { Delivery, WebhookType } from "../schema/webhook.js";
import { webhookBody } from "../webhook/body.js";
import type { WebhookTarget } from "../webhook/target.js";
import type { Backend } from "./backend.js";
import { ConflictError } from "./errors.js";
import { runOn } from "./read.js";
import { parseWebhookTicket } from "./tickets.js";
import type { Subject } from "./types.js";
import { type BatchView, type JobView, toBatch, toJob } from "./views.js";

export interface DueWebhook {
  id: string;
  type: WebhookType;
  /** The id of the job or batch. */
  about: string;
  target: WebhookTarget;
  body: string;
  /** The one to make now, from 1. */
  attempt: number;
  ageSeconds: number;
}

interface Message {
  attempts: number;
  job?: JobView;
  batch?: BatchView;
}

/** `null` if the ticket has been used or replaced. */
export async function readWebhook(backend: Backend, ticket: string): Promise<DueWebhook | null> {
  const { id } = parseWebhookTicket(ticket);
  const { message, age } = await backend.run<{ message?: Message; age: number }>("read-message", { id, ticket });
  if (!message) return null;
  // If a failover took this end back, the job would end again, and its receiver would get two answers.
  await backend.replicas?.confirm(["messages", id]);
  const { job, batch, attempts } = message;
  const data = job ? toJob(job, JSON.parse(job.spec as string)) : toBatch(batch as BatchView);
  const type = `${job ? "job" : "batch"}.${data.status}` as WebhookType;
  return {
    id,
    type,
    about: data.id,
    target: JSON.parse((job ?? batch)?.webhook as string),
    body: webhookBody(type, data),
    attempt: attempts + 1,
    ageSeconds: age / 1000,
  };
}

/** With no `nextAttemptAt`, this was the last attempt. */
export async function recordDelivery(backend: Backend, ticket: string, delivery: Delivery): Promise<void> {
  const { webhookId: id, ok, nextAttemptAt } = delivery;
  const retryIn = nextAttemptAt ? Math.max(0, Date.parse(nextAttemptAt) - Date.now()) : undefined;
  await backend.run("record-delivery", { id, ticket, ok, retryIn, delivery: JSON.stringify(delivery) });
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
