/** The connection for commands. It finds out whether Redis is a Cluster, and makes every outage a quick, typed error. */
import { EventEmitter, once } from "node:events";
import { messageOf } from "../errors.js";
import type { Logger } from "../logger.js";
import { type Client, dial } from "./dial.js";
import { StoreFormatError, StoreUnavailableError } from "./errors.js";
import { asFormatError } from "./format.js";
import { durabilityWarnings } from "./inspect.js";

/** How long a command waits for the first attempt to connect, and for a later one. */
const FIRST_WAIT_MS = 4_000;
const LATER_WAIT_MS = 700;
const REINSPECT_MS = 1_000;

const REFUSALS = /\b(LOADING|BUSY|READONLY|MISCONF|CLUSTERDOWN|MASTERDOWN|TRYAGAIN|NOREPLICAS|NOAUTH|NOPERM)\b/;

export class Connection {
  private client: Client;
  private usable: boolean = false;
  private failure: unknown = null;
  private inspected: boolean = false;
  private closed: boolean = false;
  private readonly events: EventEmitter = new EventEmitter().setMaxListeners(0);

  /** `prepare` runs on each new connection, before any command may use it. */
  constructor(
    private readonly url: string,
    private readonly prepare: (client: Client) => Promise<void>,
    private readonly logger: Logger,
  ) {
    this.client = this.open(false);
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
      const newerFormat = asFormatError(error);
      if (newerFormat) {
        void this.inspect(this.client);
        throw newerFormat;
      }
      const message = messageOf(error);
      if (/\bOOM\b/.test(message))
        throw new StoreUnavailableError("Redis is full. Delete ended work, or raise maxmemory.");
      if (!(error instanceof Error) || error.name !== "ReplyError") throw this.unreachable();
      throw REFUSALS.test(message) ? new StoreUnavailableError(`Redis is unavailable: ${message}`) : error;
    }
  }

  close(): void {
    this.closed = true;
    this.usable = false;
    this.client.disconnect();
    this.events.emit("settled");
  }

  /** The message leaves out the cause, which names Redis's address. The log has it. */
  private unreachable(): StoreUnavailableError {
    if (this.failure instanceof StoreFormatError) return this.failure;
    return new StoreUnavailableError("Redis cannot be reached.", { cause: this.failure });
  }

  private open(cluster: boolean): Client {
    const client = dial(this.url, { cluster });
    client.on("ready", () => void this.inspect(client));
    client.on("error", (error: Error) => client.status !== "ready" && this.fail(client, error));
    client.on("close", () => this.fail(client, this.failure ?? new Error("the connection closed")));
    return client;
  }

  private fail(client: Client, error: unknown): void {
    if (this.closed || client !== this.client) return;
    const isNews = !this.failure || messageOf(this.failure) !== messageOf(error);
    if (isNews) this.logger.error(`Redis at ${new URL(this.url).host} is unavailable: ${describe(error)}`);
    if (!this.failure) this.events.emit("settled");
    this.usable = false;
    this.failure = error;
  }

  private async inspect(client: Client): Promise<void> {
    try {
      const info = await client.info().catch(() => "");
      if (this.closed) return;
      if (!client.isCluster && /^cluster_enabled:1/m.test(info)) {
        this.client = this.open(true);
        return client.disconnect();
      }
      await this.prepare(client);
      if (!this.inspected) for (const warning of await durabilityWarnings(client, info)) this.logger.warn(warning);
      if (this.failure) this.logger.info("Redis is available again");
      this.inspected = true;
      this.usable = !this.closed;
      this.failure = null;
      this.events.emit("settled");
    } catch (error) {
      this.fail(client, asFormatError(error) ?? error);
      setTimeout(() => client.status === "ready" && !this.usable && this.inspect(client), REINSPECT_MS).unref();
    }
  }
}

/** A host name with several addresses fails with one error for each, and no message of its own. */
function describe(error: unknown): string {
  return messageOf(error instanceof AggregateError ? error.errors[0] : error);
}
