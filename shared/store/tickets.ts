/**
 * Adds tickets to BullMQ. The store's records hold all state, and a ticket only wakes a worker in the right order. A
 * ticket's id is its whole content, so adding one twice is harmless. lua/lib/tickets.lua issues them.
 */
import { type JobsOptions, Queue } from "bullmq";
import type { Client } from "./dial.js";

export type QueueName = "solves" | "webhooks";

/** How many completed tickets, failed tickets and events BullMQ keeps of each queue, for its dashboards. */
export const HISTORY_LENGTH = 1_000;

/** BullMQ retries a ticket without limit, because only the store decides that a job has failed. */
const KEEP_TRYING: JobsOptions = {
  attempts: Number.MAX_SAFE_INTEGER,
  backoff: { type: "fixed", delay: 1_000 },
  stackTraceLimit: 0,
};

export function priorityOf(solveTicket: string): number {
  return Number(solveTicket.split("-")[1]);
}

export function parseWebhookTicket(ticket: string): { id: string; delay: number } {
  const [, id, dueAt, issuedAt] = ticket.split("-");
  // Both times come from Redis's clock. A webhook that is due at once gets no delay, even if this host's clock is
  // behind.
  return { id, delay: Math.max(0, Number(dueAt) - Math.max(Number(issuedAt), Date.now())) };
}

function toBullJob(jobId: string): { name: string; data: object; opts: JobsOptions } {
  if (jobId.startsWith("solve")) {
    return { name: "solve", data: {}, opts: { ...KEEP_TRYING, jobId, priority: priorityOf(jobId) } };
  }
  const { id, delay } = parseWebhookTicket(jobId);
  return { name: "webhook", data: { webhookId: id }, opts: { ...KEEP_TRYING, jobId, delay } };
}

export class TicketQueues {
  private readonly queues = new Map<QueueName, Queue>();

  constructor(private readonly prefix: string) {}

  async add(client: Client, tickets: string[]): Promise<void> {
    const jobs = tickets.map(toBullJob);
    await Promise.all(
      (["solves", "webhooks"] as const).map((queue) => {
        const own = jobs.filter(({ name }) => queue.startsWith(name));
        return own.length > 0 && this.queue(client, queue).addBulk(own);
      }),
    );
  }

  private queue(connection: Client, name: QueueName): Queue {
    let queue = this.queues.get(name);
    if (!queue) {
      // Without the two skips, adding hangs while Redis is down.
      const skips = { skipWaitingForReady: true, skipVersionCheck: true };
      const options = { ...skips, connection, prefix: this.prefix, streams: { events: { maxLen: HISTORY_LENGTH } } };
      queue = new Queue(name, options).on("error", () => {});
      this.queues.set(name, queue);
    }
    return queue;
  }
}
