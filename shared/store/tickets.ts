/**
 * Adds tickets to BullMQ. The store's records hold all state, and a ticket only wakes a worker in the right order. A
 * ticket's id is its whole content, so adding one twice is harmless. lua/lib/tickets.lua issues them.
 */
import { type JobsOptions, Queue } from "bullmq";
import type { Client } from "./dial.js";

export type QueueName = "solve" | "webhook";

/** The order of the kinds of ticket within one priority. */
const ORDER = ["resumed", "job", "batch"];

/** BullMQ retries a ticket without limit, because only the store decides that a job has failed. */
const KEEP_TRYING: JobsOptions = {
  attempts: Number.MAX_SAFE_INTEGER,
  backoff: { type: "fixed", delay: 1_000 },
  stackTraceLimit: 0,
  removeOnComplete: true,
};

export function parseSolveTicket(ticket: string): { group: string; priority: number; rank: number } {
  const [, group, priority, kind] = ticket.split("-");
  return { group, priority: Number(priority), rank: (Number(priority) - 1) * ORDER.length + ORDER.indexOf(kind) + 1 };
}

export function parseWebhookTicket(ticket: string): { id: string; delay: number } {
  const [, id, dueAt, issuedAt] = ticket.split("-");
  // Both times come from Redis's clock. A webhook that is due at once gets no delay, even if this host's clock is
  // behind.
  return { id, delay: Math.max(0, Number(dueAt) - Math.max(Number(issuedAt), Date.now())) };
}

export class TicketQueues {
  private readonly queues = new Map<QueueName, Queue>();

  constructor(private readonly prefix: string) {}

  async add(client: Client, tickets: string[]): Promise<void> {
    await Promise.all(
      tickets.map((jobId) => {
        const name = jobId.startsWith("solve") ? "solve" : "webhook";
        const order =
          name === "solve" ? { priority: parseSolveTicket(jobId).rank } : { delay: parseWebhookTicket(jobId).delay };
        return this.queue(client, name).add(name, null, { ...KEEP_TRYING, ...order, jobId });
      }),
    );
  }

  private queue(connection: Client, name: QueueName): Queue {
    let queue = this.queues.get(name);
    if (!queue) {
      // Nothing reads BullMQ's events. Without the two skips, `add` hangs while Redis is down.
      const options = { streams: { events: { maxLen: 1 } }, skipWaitingForReady: true, skipVersionCheck: true };
      queue = new Queue(name, { ...options, connection, prefix: this.prefix }).on("error", () => {});
      this.queues.set(name, queue);
    }
    return queue;
  }
}
