/**
 * The BullMQ side. Our own records are the truth, and a BullMQ job is only a ticket that wakes a worker in the right
 * order. Its id says all there is to it, so adding one twice is harmless. lua/lib/tickets.lua is the other half.
 */
import { type JobsOptions, Queue } from "bullmq";
import type { Client } from "./dial.js";

export type QueueName = "solve" | "webhook";

/** Within one priority. */
const ORDER = ["resumed", "job", "batch"];

/** A ticket is never given up: what becomes of its job is decided in the store. */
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
  // What is due at once must not wait for a host whose clock is behind that of Redis.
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
