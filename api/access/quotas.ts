/** The owners' limits on this API instance. The counts are in memory, because they protect only this process. */
import { describeLimit, formatCount, type Limits } from "../../shared/limits.js";
import type { Settings } from "../../shared/settings.js";
import { StoreUnavailableError } from "../../shared/store/errors.js";
import { retryLater } from "../problem.js";
import { Allowance, type Pool, poolFor } from "./allowance.js";
import { Gate } from "./gate.js";

/** An owner's exports and uploads that are under way or wait. */
const MOST_TASKS = 1000;
/** Reads from the store whose size is not known until they are in memory. */
const READS_AT_ONCE = { owner: 4, all: 32 };

interface Shared {
  bytes: Pool;
  tasks: Pool;
  reads: Gate;
}

export class Quota {
  /** Request bodies, and answers that the client has not yet read. */
  readonly bytes: Allowance;
  readonly tasks: Allowance;
  private tokens: number;
  private refilledAt: number = performance.now();
  private readonly streams = new Set<AbortController>();
  private readonly turn = new Gate(1);
  private readonly reads = new Gate(READS_AT_ONCE.owner);

  constructor(
    private readonly limits: Limits,
    private readonly shared: Shared,
  ) {
    this.tokens = limits.requestsPerSecond;
    this.bytes = new Allowance(
      shared.bytes,
      limits.bufferedBytes,
      "Too many bytes are being uploaded and downloaded at once",
      describeLimit(limits, "bufferedBytes"),
    );
    this.tasks = new Allowance(
      shared.tasks,
      MOST_TASKS,
      "Too many exports and uploads are under way",
      `the limit is ${formatCount(MOST_TASKS)}`,
    );
  }

  /** Counts a request against a token bucket that holds one second of requests. */
  takeRequest(): void {
    const rate = this.limits.requestsPerSecond;
    const now = performance.now();
    this.tokens = Math.min(rate, this.tokens + ((now - this.refilledAt) / 1000) * rate);
    this.refilledAt = now;
    if (this.tokens < 1) {
      throw retryLater(429, `The request rate is too high; ${describeLimit(this.limits, "requestsPerSecond")}`);
    }
    this.tokens--;
  }

  /** The stream is counted until it is aborted. */
  takeStream(): AbortController {
    if (this.streams.size >= this.limits.openStreams) {
      const limit = describeLimit(this.limits, "openStreams");
      throw retryLater(429, `There are too many open streams, downloads and waits; ${limit}`);
    }
    return this.addStream();
  }

  /** Counts a stream even if that passes the limit. */
  addStream(): AbortController {
    const stream = new AbortController();
    this.streams.add(stream);
    stream.signal.addEventListener("abort", () => this.streams.delete(stream));
    return stream;
  }

  abortStreams(): void {
    for (const stream of this.streams) stream.abort();
  }

  /** Runs the owner's tasks one at a time. So it has one place at most in any shared line, and owners take turns there. */
  async inTurn<Value>(signal: AbortSignal, task: () => Promise<Value>): Promise<Value> {
    this.tasks.take(1);
    try {
      return await this.turn.pass(signal, task);
    } finally {
      this.tasks.release(1);
    }
  }

  /** Runs a read from the store that may be large. */
  async read<Value>(signal: AbortSignal, read: () => Promise<Value>): Promise<Value> {
    const failTogether = (error: unknown): never => {
      // Otherwise each request in the line would sit through the store's time-out, one after another.
      if (error instanceof StoreUnavailableError) for (const gate of [this.reads, this.turn]) gate.refuseWaiters(error);
      throw error;
    };
    return this.reads.pass(signal, () => this.shared.reads.pass(signal, read).catch(failTogether));
  }
}

/** The settings list all owners, so there are few quotas. */
export class Quotas {
  private readonly byOwner = new Map<string, Quota>();
  private readonly limits: Limits;
  private readonly shared: Shared;

  constructor({ limits, apiKeys }: Pick<Settings, "limits" | "apiKeys">) {
    const owners = new Set(apiKeys.map(({ owner }) => owner)).size || 1;
    this.limits = limits;
    this.shared = {
      bytes: poolFor(Math.max(limits.bufferedBytes, limits.bodyBytes), owners),
      tasks: poolFor(MOST_TASKS, owners),
      reads: new Gate(READS_AT_ONCE.all),
    };
  }

  of(owner: string): Quota {
    const quota = this.byOwner.get(owner) ?? new Quota(this.limits, this.shared);
    this.byOwner.set(owner, quota);
    return quota;
  }

  abortStreams(): void {
    for (const quota of this.byOwner.values()) quota.abortStreams();
  }
}
