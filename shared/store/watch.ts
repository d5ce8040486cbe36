/**
 * Follows jobs and batches for event streams and waits. It yields whole states and stores no past events, so any
 * instance can resume a stream, and a slow reader skips states but never the last. Watchers of one id share each read.
 */
import { setTimeout as sleep } from "node:timers/promises";
import type { Batch } from "../schema/batch.js";
import { hasEnded, type Job } from "../schema/job.js";
import type { Backend } from "./backend.js";
import { parseId } from "./ids.js";
import type { Snapshot } from "./read.js";
import { ANYTHING } from "./subscriber.js";
import type { Change, Subject, WatchOptions } from "./types.js";

/** The state is also read this often, in case a notification was lost or the read after it failed. */
const POLL_MS = 3_000;
/** The least time between two reads. A busy batch changes thousands of times a second. */
const PAUSE_MS: Record<Subject, number> = { job: 0, batch: 100 };

type Read<Value> = (backend: Backend, owner: string, id: string) => Promise<Snapshot<Value> | null>;

/** The latest state of one job or batch. */
class Topic<Value> {
  watchers: number = 0;
  latest: Snapshot<Value> | null = null;
  private readonly sleepers = new Set<() => void>();
  private readonly timer: NodeJS.Timeout = setInterval(() => this.poke(), POLL_MS).unref();
  private pending: Promise<void> | null = null;

  /** No read starts before `previous` settles. */
  constructor(
    private readonly read: () => Promise<Snapshot<Value> | null>,
    private readonly pauseMs: number,
    private previous: Promise<unknown>,
    private readonly onClose: () => void,
  ) {}

  /** Resolves after a read that began later than this call. */
  refresh(): Promise<void> {
    if (this.pending) return this.pending;
    this.pending = this.previous.then(async () => {
      this.pending = null;
      this.latest = await this.read();
      for (const wake of this.sleepers) wake();
    });
    this.previous = this.pending.catch(() => {}).then(() => (this.pauseMs > 0 ? sleep(this.pauseMs) : undefined));
    return this.pending;
  }

  poke(): void {
    this.refresh().catch(() => {});
  }

  nextRead(signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      const wake = (): void => {
        this.sleepers.delete(wake);
        signal.removeEventListener("abort", wake);
        resolve();
      };
      this.sleepers.add(wake);
      signal.addEventListener("abort", wake);
    });
  }

  leave(): void {
    if (--this.watchers > 0) return;
    clearInterval(this.timer);
    this.onClose();
  }
}

export class Feed<Value extends Job | Batch> {
  private readonly topics = new Map<string, Topic<Value>>();

  constructor(
    private readonly backend: Backend,
    private readonly subject: Subject,
    private readonly read: Read<Value>,
  ) {}

  async *watch(owner: string, id: string, { signal }: WatchOptions): AsyncGenerator<Change<Value>> {
    const topic = this.join(owner, id);
    if (!topic) return;
    try {
      await topic.refresh();
      let seen: number | undefined;
      let status: string | undefined;
      while (topic.latest && !signal.aborted) {
        const { version, value } = topic.latest;
        if (hasEnded(value)) return yield { id: version, type: "done", value };
        // A limit belongs to the owner, so reaching one changes no version.
        const state = `${value.status} ${value.waiting?.code}`;
        if (state !== status) yield { id: version, type: "status", value };
        else if (version !== seen) yield { id: version, type: "progress", value };
        else await topic.nextRead(signal);
        [seen, status] = [version, state];
      }
    } finally {
      topic.leave();
    }
  }

  private join(owner: string, id: string): Topic<Value> | null {
    const ref = parseId(this.subject, id);
    if (!ref) return null;
    const name = `${id}:${owner}`;
    let topic = this.topics.get(name);
    if (!topic) {
      const { subscriber } = this.backend;
      const channel = this.backend.key("changes", ref.group);
      const listener = (index: string): void => {
        if (ref.index === undefined || index === ANYTHING || Number(index) === ref.index) topic?.poke();
      };
      const read = (): Promise<Snapshot<Value> | null> => this.read(this.backend, owner, id);
      topic = new Topic(read, PAUSE_MS[this.subject], subscriber.listen(channel, listener), () => {
        subscriber.unlisten(channel, listener);
        this.topics.delete(name);
      });
      this.topics.set(name, topic);
    }
    topic.watchers++;
    return topic;
  }
}
