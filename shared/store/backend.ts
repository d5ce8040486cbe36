/** The base of every store operation. It runs the Lua scripts, sends the tickets that they issue, and caches sweeps. */
import { LRUCache } from "lru-cache";
import type { Logger } from "../logger.js";
import type { Settings } from "../settings.js";
import { Connection } from "./connection.js";
import type { Client } from "./dial.js";
import { FORMAT } from "./format.js";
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

const SWEEP_CACHE_BYTES = 32 * 2 ** 20;

export class Backend {
  readonly connection: Connection;
  readonly subscriber: Subscriber;
  readonly sweeps = new LRUCache<string, ExpandedSweep>({ max: 1_000, maxSize: SWEEP_CACHE_BYTES });
  private readonly queues: TicketQueues;

  constructor(
    readonly settings: StoreSettings,
    readonly logger: Logger,
  ) {
    this.connection = new Connection(settings.redisUrl, (client) => this.upgradeOn(client), logger);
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
  call<Fields>(script: string, args: object, blobs: Buffer[] = []): Promise<Reply<Fields>> {
    return this.connection.use((client) => this.callOn(client, script, args, blobs));
  }

  /** Adds tickets to BullMQ. It never rejects, because the work is already stored and workers resend missing tickets. */
  async send(tickets: string[] | undefined): Promise<void> {
    if (tickets) await this.connection.use((client) => this.sendOn(client, tickets)).catch(() => {});
  }

  /** Converts what an older siteq has stored, be it before this one started or since. */
  upgrade(): Promise<void> {
    return this.connection.use((client) => this.upgradeOn(client));
  }

  close(): void {
    this.subscriber.close();
    this.connection.close();
  }

  private async callOn<Fields>(client: Client, script: string, args: object, blobs: Buffer[]): Promise<Reply<Fields>> {
    return JSON.parse(await evaluate(client, loadScript(script), this.key(), [JSON.stringify(args), ...blobs]));
  }

  private sendOn(client: Client, tickets: string[]): Promise<void> {
    return this.queues
      .add(client, tickets)
      .catch((err: unknown) => this.logger.debug({ err }, "Tickets were not sent, and a worker will send them"));
  }

  private async upgradeOn(client: Client): Promise<void> {
    for (let more = true; more; ) {
      const reply = await this.callOn<{ from?: string; more: boolean }>(client, "upgrade", {}, []);
      if (reply.from) this.logger.info(`Upgrading the data in Redis from format ${reply.from} to ${FORMAT}`);
      if (reply.tickets) await this.sendOn(client, reply.tickets);
      more = reply.more;
    }
  }
}
