/**
 * A connection for commands. It finds out what kind of server it has reached, and makes every outage a quick, typed
 * error and a line in the log.
 */
import { EventEmitter, once } from "node:events";
import { messageOf } from "../errors.js";
import type { Logger } from "../logger.js";
import { Throttle } from "../throttle.js";
import { describeHosts } from "./address.js";
import type { Client, Dialer } from "./dial.js";
import { StoreFormatError, StoreUnavailableError } from "./errors.js";
import { asFormatError } from "./format.js";
import { whyFull } from "./full.js";
import { explainTls, probeTls } from "./tls-faults.js";

/** How long a command waits for the first attempt to connect, and for a later one. */
const FIRST_WAIT_MS = 4_000;
const LATER_WAIT_MS = 700;
const REINSPECT_MS = 500;
/** The least time between two warnings of refused commands. */
const WARNING_MS = 10_000;

const REFUSALS =
  /\b(LOADING|BUSY|READONLY|MISCONF|CLUSTERDOWN|MASTERDOWN|TRYAGAIN|MOVED|ASK|NOREPLICAS|NOAUTH|NOPERM)\b/;

/** Runs on each new connection, before any command may use it. `info` is the answer to INFO, if that is permitted. */
export type Preparation = (client: Client, info: string) => Promise<void>;

export class Connection {
  private client: Client;
  private usable: boolean = false;
  private failure: unknown = null;
  private closed: boolean = false;
  private reinspection: NodeJS.Timeout | undefined;
  private readonly logged = new Set<string>();
  private readonly warnings: Throttle = new Throttle(WARNING_MS);
  private readonly events: EventEmitter = new EventEmitter().setMaxListeners(0);

  constructor(
    private readonly dialer: Dialer,
    private readonly prepare: Preparation,
    private readonly logger: Logger,
  ) {
    this.client = this.open();
  }

  async use<Value>(command: (client: Client) => Promise<Value>): Promise<Value> {
    if (!this.usable && !this.closed) {
      const signal = AbortSignal.timeout(this.failure ? LATER_WAIT_MS : FIRST_WAIT_MS);
      await once(this.events, "settled", { signal }).catch(() => {});
    }
    if (!this.usable) throw this.unreachable();
    try {
      return await command(this.client);
    } catch (error) {
      const explained = await this.explain(error);
      const isNews = explained instanceof StoreUnavailableError && this.usable;
      if (isNews) this.warnings.runIfDue(() => this.logger.warn({ cause: describe(error) }, explained.message));
      throw explained;
    }
  }

  close(): void {
    this.closed = true;
    this.usable = false;
    clearTimeout(this.reinspection);
    this.client.disconnect();
    this.events.emit("settled");
  }

  private async explain(error: unknown): Promise<unknown> {
    if (error instanceof StoreUnavailableError) return error;
    const message = messageOf(error);
    const newerFormat = asFormatError(error);
    if (newerFormat || /\bNOPERM\b/.test(message)) void this.inspect(this.client);
    if (newerFormat) return newerFormat;
    if (/\bOOM\b/.test(message)) return new StoreUnavailableError(await whyFull(this.client));
    if (!(error instanceof Error) || error.name !== "ReplyError") return this.unreachable();
    const refusal = REFUSALS.exec(message)?.[0];
    return refusal ? new StoreUnavailableError(`Redis is unavailable: it answers ${refusal}.`) : error;
  }

  /** The message leaves out the cause, which names Redis's address. The log has it. */
  private unreachable(): StoreUnavailableError {
    if (this.failure instanceof StoreFormatError) return this.failure;
    return new StoreUnavailableError("Redis cannot be reached.", { cause: this.failure });
  }

  private open(): Client {
    const { dialer } = this;
    const sendsLogin = dialer.sentinelsNeedLogin;
    const client = dialer.failFast();
    client.on("ready", () => void this.inspect(client));
    client.on("close", () => this.fail(client, this.failure ?? new Error("the connection closed")));
    client.on("error", (error: Error) => {
      // With TLS 1.3, a server refuses a client's certificate only after the connection is made.
      if (client.status === "ready" && !this.tlsFault(error)) return;
      const { sentinel, password } = dialer.address;
      if (!sentinel || !password || sendsLogin || !/sentinel.*NOAUTH/is.test(error.message))
        return this.fail(client, error);
      dialer.sentinelsNeedLogin = true;
      this.replace(client);
    });
    return client;
  }

  private replace(client: Client): void {
    if (this.closed || client !== this.client) return;
    this.client = this.open();
    client.disconnect();
  }

  private fail(client: Client, error: unknown): void {
    if (this.closed || client !== this.client) return;
    if (!this.failure) this.logged.clear();
    if (this.logOnce(this.tlsFault(error) ?? describe(error)) && !this.tlsFault(error)) void this.probe();
    if (!this.failure) this.events.emit("settled");
    this.usable = false;
    this.failure = error;
  }

  /** Each cause is logged once in an outage. Returns whether this one is new. */
  private logOnce(cause: string): boolean {
    if (this.logged.has(cause)) return false;
    this.logged.add(cause);
    this.logger.error(`Redis at ${describeHosts(this.dialer.address)} is unavailable: ${cause}`);
    return true;
  }

  private tlsFault(error: unknown): string | null {
    const { tls } = this.dialer.address;
    return tls ? explainTls(describe(error), Boolean(tls.tlsCert)) : null;
  }

  /** Looks for a fault of certificates behind a failure that does not name one. */
  private async probe(): Promise<void> {
    const { tls, address } = this.dialer;
    for (const host of tls ? address.hosts : []) {
      const fault = this.tlsFault(await probeTls(host, { ...tls }));
      if (!this.failure || this.closed) return;
      if (fault) this.logOnce(fault);
    }
  }

  private async inspect(client: Client): Promise<void> {
    try {
      const info = await this.readInfo(client);
      if (!client.isCluster && (await isClusterNode(client, info))) {
        this.dialer.isCluster = true;
        return this.replace(client);
      }
      await checkServer(client, info, this.dialer.address.db);
      await this.prepare(client, info);
      if (this.closed || client.status !== "ready") return;
      if (this.failure) this.logger.info("Redis is available again");
      this.usable = true;
      this.failure = null;
      this.events.emit("settled");
    } catch (error) {
      this.fail(client, asFormatError(error) ?? error);
      clearTimeout(this.reinspection);
      const again = (): unknown => client.status === "ready" && !this.usable && this.inspect(client);
      this.reinspection = setTimeout(again, REINSPECT_MS).unref();
    }
  }

  private async readInfo(client: Client): Promise<string> {
    const info = await client.info().catch((error: Error) => {
      if (error.name !== "ReplyError") throw error;
      return "";
    });
    this.dialer.hasInfo = info !== "";
    return info;
  }
}

async function isClusterNode(client: Client, info: string): Promise<boolean> {
  if (info) return /^cluster_enabled:1/m.test(info);
  return client.cluster("SLOTS").then(Boolean, () => false);
}

/** Throws if the URL leads to something that is not the database that it names, or is not ready. */
async function checkServer(client: Client, info: string, db: number): Promise<void> {
  if (/^(redis|server)_mode:sentinel/m.test(info)) {
    throw new Error(
      "it is a Sentinel. Write REDIS_URL as redis+sentinel://host:port/NAME, with the name of the primary",
    );
  }
  // While it loads, Redis reports settings that are not its own, such as that it keeps no log.
  if (/^loading:1/m.test(info)) throw new Error("it is loading its data");
  if (db === 0) return;
  if (client.isCluster) throw new Error(`siteq uses only database 0 of a Cluster. Take /${db} out of REDIS_URL`);
  // When its own SELECT fails, ioredis goes on in database 0.
  await client.select(db).catch((error: unknown) => {
    throw new Error(`database ${db} cannot be selected: ${messageOf(error)}`);
  });
}

function describe(error: unknown): string {
  // A Cluster's own message says only that no node answered.
  const { lastNodeError } = (error ?? {}) as { lastNodeError?: Error };
  if (lastNodeError) return describe(lastNodeError);
  const message = messageOf(error);
  if (/\bREADONLY\b/.test(message)) return "it is a replica, and answers READONLY";
  return message.replace(/ Retrying from scratch after \d+ms\./, "");
}
