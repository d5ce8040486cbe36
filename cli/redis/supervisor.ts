/** Keeps one Redis running on a data folder: watches its disk, and replaces it if it dies. */
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../shared/errors.js";
import type { RedisBinary } from "./binary.js";
import { removeUnfinishedRewrites } from "./data-folder.js";
import { describeDisk } from "./disk.js";
import type { DiskGuard } from "./disk-guard.js";
import type { RedisConfig, RedisProcess } from "./server.js";
import { spawnOnWholeLog } from "./torn-log.js";

const CHECK_MS = 200;
/** A Redis that dies is replaced at once. If it dies again within `calm`, the pauses double from `first` to `longest`. */
const PAUSE_MS = { first: 250, longest: 8_000, calm: 30_000 };
const WRITE_FAILED = /Can't recover from AOF write error/;

export class Supervisor {
  private server: RedisProcess | undefined;
  private readonly ending: AbortController = new AbortController();
  private supervising: Promise<void> | undefined;
  private readonly said = new Set<string>();

  constructor(
    private readonly binary: RedisBinary,
    private readonly config: RedisConfig,
    private readonly guard: DiskGuard,
    private readonly onNotice: (message: string) => void,
  ) {}

  get url(): string {
    return `redis://:${this.config.requirepass}@127.0.0.1:${this.config.port}`;
  }

  get pid(): number {
    return this.server?.pid ?? 0;
  }

  /** Rejects if the first Redis does not start. */
  async start(): Promise<void> {
    await removeUnfinishedRewrites(String(this.config.dir));
    this.supervising = this.supervise(await this.spawn());
  }

  /** Leaves Redis running, and no longer touches its folder. */
  letGo(): void {
    this.ending.abort();
    this.guard.close();
  }

  async stop(): Promise<void> {
    this.letGo();
    await this.supervising;
    this.guard.close();
    await this.server?.stop();
  }

  private async spawn(): Promise<RedisProcess> {
    const config = { ...this.config, maxmemory: this.guard.maxmemory };
    this.server = await spawnOnWholeLog(this.binary, config, this.onNotice);
    return this.server;
  }

  private async supervise(first: RedisProcess): Promise<void> {
    let pauseMs = 0;
    for (let server: RedisProcess | null = first; ; ) {
      const startedAt = performance.now();
      const lastWords: string | null = server && (await this.watch(server));
      if (performance.now() - startedAt > PAUSE_MS.calm) {
        pauseMs = 0;
        this.said.clear();
      }
      if (!(await this.wait(pauseMs))) return;
      pauseMs = Math.min(PAUSE_MS.longest, 2 * pauseMs || PAUSE_MS.first);
      server = await this.replace(lastWords).catch((error: unknown) => this.sayOnce(messageOf(error)));
    }
  }

  /** Resolves with the end of its log when the server has exited, or with `null` when supervision ends. */
  private async watch(server: RedisProcess): Promise<string | null> {
    let lastWords: string | null = null;
    void server.exited.then((log) => {
      lastWords = log;
    });
    while (lastWords === null && (await this.wait(CHECK_MS))) await this.guard.check(this.url).catch(() => {});
    return lastWords;
  }

  private async replace(lastWords: string | null): Promise<RedisProcess | null> {
    const folder = String(this.config.dir);
    await removeUnfinishedRewrites(folder);
    const couldNotWrite = WRITE_FAILED.test(lastWords ?? "");
    if (lastWords !== null && !couldNotWrite) this.onNotice("The embedded Redis stopped. Starting it again.");
    let hasRoom = await this.guard.makeRoom(couldNotWrite);
    // A quota, or one write that is larger than the free room, is not seen by the guard.
    if (couldNotWrite && !this.guard.isFull) {
      this.sayOnce(`${await describeDisk(folder)} refused a write, which stopped Redis. Starting it again.`);
    }
    for (; !hasRoom; hasRoom = await this.guard.makeRoom()) {
      this.sayOnce("The reserve on that disk is used up too, so nothing can be read or deleted until it has room.");
      if (!(await this.wait(CHECK_MS))) return null;
    }
    return this.spawn();
  }

  /** Redis's own lines differ each time by their process id and clock. */
  private sayOnce(message: string): null {
    const gist = message.replace(/\d+/g, "");
    if (!this.said.has(gist)) this.onNotice(message);
    this.said.add(gist);
    return null;
  }

  /** Says whether supervision goes on. */
  private wait(ms: number): Promise<boolean> {
    return sleep(ms, true, { signal: this.ending.signal }).catch(() => false);
  }
}
