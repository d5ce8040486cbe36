/**
 * Adds tickets to BullMQ. The store's records hold all state, and a ticket only wakes a worker in the right order. A
 * ticket's id is its whole content, so adding one twice is harmless. lua/lib/tickets.lua issues them.
 */
import { type JobsOptions, Queue } from "bullmq";
import type { Client } from "./dial.js";

export type QueueName = "solves" | "webhooks";

/** How many completed tickets, failed tickets and events BullMQ keeps of each queue, for its dashboards. */
export const HISTORY_LENGTH = 1_000;

export function priorityOf(solveTicket: string): number {
  return Number(solveTicket.split("-")[1]);
}

/** No ticket has a delay or a backoff, because BullMQ would time it by the clocks of the workers. */
function toBullJob(jobId: string): { name: string; data: object; opts: JobsOptions } {
  const opts = { jobId, stackTraceLimit: 0 };
  if (!jobId.startsWith("solve")) return { name: "webhook", data: {}, opts };
  return { name: "solve", data: {}, opts: { ...opts, priority: priorityOf(jobId) } };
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
