/** The base of every store operation. It runs the Lua scripts, sends the tickets that they issue, and caches sweeps. */
import { LRUCache } from "lru-cache";
import type { Logger } from "../logger.js";
import type { Settings } from "../settings.js";
import { Connection } from "./connection.js";
import { evaluate, loadScript } from "./scripts.js";
import { Subscriber } from "./subscriber.js";
import type { ExpandedSweep } from "./sweeps.js";
import { TicketQueues } from "./tickets.js";

export type StoreSettings = Pick<
  Settings,
  "redisUrl" | "prefix" | "retentionSeconds" | "leaseSeconds" | "maxAttempts" | "limits"
>;

/** A script's answer. Fields that are nil or empty in Lua are absent. */
export type Reply<Fields = object> = Fields & { refused?: string; tickets?: string[] };

/** Tickets are confirmed in groups after this delay, because each write to Redis costs an fsync. */
const CONFIRM_MS = 500;
const TICKETS_AT_ONCE = 1_000;
const SWEEP_CACHE_BYTES = 32 * 2 ** 20;

export class Backend {
  readonly connection: Connection;
  readonly subscriber: Subscriber;
  readonly sweeps = new LRUCache<string, ExpandedSweep>({ max: 1_000, maxSize: SWEEP_CACHE_BYTES });
  private readonly queues: TicketQueues;
  private readonly unconfirmed: string[] = [];
  private confirmTimer: NodeJS.Timeout | undefined;

  constructor(
    readonly settings: StoreSettings,
    readonly logger: Logger,
  ) {
    this.connection = new Connection(settings.redisUrl, this.key("format"), logger);
    this.subscriber = new Subscriber(settings.redisUrl);
    this.queues = new TicketQueues(this.key("bull"));
  }

  key(...parts: string[]): string {
    return `{${this.settings.prefix}}:${parts.join(":")}`;
  }

  /** Runs lua/`script`.lua, and passes on the tickets that it issues. */
  async run<Fields = object>(script: string, args: object = {}, blobs: Buffer[] = []): Promise<Reply<Fields>> {
    const reply = await this.call<Fields>(script, args, blobs);
    await this.send(reply.tickets);
    return reply;
  }

  /** Like `run`, but the caller sends the tickets. */
  async call<Fields>(script: string, args: object, blobs: Buffer[] = []): Promise<Reply<Fields>> {
    const [loaded, json] = [loadScript(script), JSON.stringify(args)];
    return JSON.parse(await this.connection.use((client) => evaluate(client, loaded, this.key(), [json, ...blobs])));
  }

  /**
   * Adds tickets to BullMQ. It never rejects, because the work is already stored and workers resend unconfirmed
   * tickets.
   */
  async send(tickets: string[] | undefined): Promise<void> {
    if (!tickets) return;
    try {
      await this.connection.use((client) => this.queues.add(client, tickets));
    } catch (err) {
      return this.logger.debug({ err }, "Tickets were not sent, and a worker will send them");
    }
    this.unconfirmed.push(...tickets);
    if (this.unconfirmed.length >= TICKETS_AT_ONCE) await this.confirm();
    else this.confirmTimer ??= setTimeout(() => this.confirm(), CONFIRM_MS).unref();
  }

  close(): void {
    clearTimeout(this.confirmTimer);
    this.subscriber.close();
    this.connection.close();
  }

  private async confirm(): Promise<void> {
    clearTimeout(this.confirmTimer);
    this.confirmTimer = undefined;
    await this.call("confirm-tickets", { tickets: this.unconfirmed.splice(0) }).catch(() => {});
  }
}
