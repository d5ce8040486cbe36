/** The base of every store operation. It runs the Lua scripts, sends the tickets that they issue, and caches sweeps. */
import { LRUCache } from "lru-cache";
import type { Logger } from "../logger.js";
import { packLimits } from "../owner-limits.js";
import type { Reading } from "../schema/data.js";
import type { Settings } from "../settings.js";
import { Blobs, type StoreMark } from "./blobs/index.js";
import { Connection } from "./connection.js";
import { type Client, Dialer } from "./dial.js";
import { FORMAT } from "./format.js";
import { serverWarnings } from "./inspect.js";
import { checkPermissions } from "./permissions.js";
import { Replicas } from "./replicas.js";
import { evaluate, loadScript } from "./scripts.js";
import { Subscriber } from "./subscriber.js";
import type { ExpandedSweep } from "./sweeps.js";
import { TicketQueues } from "./tickets.js";

export type StoreSettings = Pick<
  Settings,
  | "redisUrl"
  | "prefix"
  | "blobs"
  | "retentionSeconds"
  | "leaseSeconds"
  | "maxAttempts"
  | "minReplicas"
  | "wake"
  | "limits"
  | "ownerLimits"
>;

/** A script's answer. Fields that are nil or empty in Lua are absent. */
export type Reply<Fields = object> = Fields & { refused?: string; tickets?: string[] };

const READING_CACHE_BYTES = 8 * 1024 * 1024;
const SWEEP_CACHE_BYTES = 32 * 2 ** 20;

export class Backend {
  readonly dialer: Dialer;
  readonly connection: Connection;
  /** Only with `minReplicas`. */
  readonly replicas: Replicas | undefined;
  readonly subscriber: Subscriber;
  readonly blobs: Blobs;
  readonly leaseMs: number;
  /** The `reading` of datasets, by their ids, which are hashes of their content. */
  readonly readings = new LRUCache<string, { reading?: Reading }>({ max: 1_000, maxSize: READING_CACHE_BYTES });
  readonly sweeps = new LRUCache<string, ExpandedSweep>({ max: 1_000, maxSize: SWEEP_CACHE_BYTES });
  private readonly queues: TicketQueues;
  private readonly warned = new Set<string>();

  /** Only an API `setsLimits`, so the owners' limits are the same for all workers. */
  constructor(
    readonly settings: StoreSettings,
    readonly logger: Logger,
    private readonly setsLimits: boolean = false,
  ) {
    this.leaseMs = Math.ceil(settings.leaseSeconds * 1000);
    this.blobs = new Blobs(
      settings.blobs,
      this.leaseMs,
      (script, args) => this.run(script, args),
      logger,
      () => this.replicas?.confirm(),
    );
    this.dialer = new Dialer(settings.redisUrl);
    this.connection = new Connection(this.dialer, (client, info) => this.prepare(client, info), logger);
    this.subscriber = new Subscriber(this.dialer);
    if (settings.minReplicas > 0) {
      const connection = new Connection(this.dialer, async () => {}, logger.child({ connection: "replicas" }));
      this.replicas = new Replicas(connection, this.key(), settings.minReplicas);
    }
    this.queues = new TicketQueues(this.key("bull"));
  }

  key(...parts: string[]): string {
    return `{${this.settings.prefix}}:${parts.join(":")}`;
  }

  /** Runs lua/`script`.lua, and passes on the tickets that it issues. */
  async run<Fields = object>(script: string, args: object = {}, values: Buffer[] = []): Promise<Reply<Fields>> {
    const reply = await this.call<Fields>(script, args, values);
    await this.send(reply.tickets);
    return reply;
  }

  /** Like `run`, but the caller sends the tickets. */
  call<Fields>(script: string, args: object, values: Buffer[] = []): Promise<Reply<Fields>> {
    return this.connection.use((client) => this.callOn(client, script, args, values));
  }

  /** Adds tickets to BullMQ. It never rejects, because the work is already stored and workers resend missing tickets. */
  async send(tickets: string[] | undefined): Promise<void> {
    if (tickets) await this.connection.use((client) => this.sendOn(client, tickets)).catch(() => {});
  }

  /** Converts what an older siteq has stored, be it before this one started or since. It fails on a replica. */
  upgrade(): Promise<void> {
    return this.connection.use((client) => this.upgradeOn(client));
  }

  close(): void {
    this.blobs.close();
    this.subscriber.close();
    this.connection.close();
    this.replicas?.connection.close();
  }

  private async prepare(client: Client, info: string): Promise<void> {
    const warnings = await checkPermissions(client, this.key(), this.settings.minReplicas);
    await this.upgradeOn(client);
    if (this.setsLimits) {
      const limits = packLimits(this.settings.ownerLimits);
      const { tickets } = await this.callOn(client, "set-limits", { limits }, []);
      if (tickets) await this.sendOn(client, tickets);
    }
    for (const warning of [...warnings, ...(await serverWarnings(client, info))]) {
      if (!this.warned.has(warning)) this.logger.warn(warning);
      this.warned.add(warning);
    }
    this.subscriber.reconnect();
  }

  private async callOn<Fields>(client: Client, script: string, args: object, values: Buffer[]): Promise<Reply<Fields>> {
    return JSON.parse(await evaluate(client, loadScript(script), this.key(), [JSON.stringify(args), ...values]));
  }

  private sendOn(client: Client, tickets: string[]): Promise<void> {
    return this.queues
      .add(client, tickets)
      .catch((err: unknown) => this.logger.debug({ err }, "Tickets were not sent, and a worker will send them"));
  }

  private async upgradeOn(client: Client): Promise<void> {
    for (let more = true; more; ) {
      type Answer = { from?: string; more: boolean; blobStore?: StoreMark };
      const reply = await this.callOn<Answer>(client, "upgrade", {}, []);
      this.blobs.expect(reply.blobStore);
      if (reply.from) this.logger.info(`Upgrading the data in Redis from format ${reply.from} to ${FORMAT}`);
      if (reply.tickets) await this.sendOn(client, reply.tickets);
      more = reply.more;
    }
  }
}
