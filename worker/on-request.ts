/** A worker that runs only while a request asks for it, for platforms that give a process time only then. */
import { messageOf } from "../shared/errors.js";
import { WorkStore } from "../shared/store/work.js";
import { type RunningWorker, startWorker, type WorkerOptions, type WorkerSummary } from "./worker.js";

export class OnRequest {
  /** It serves the health check between requests. */
  private readonly store: WorkStore;
  private worker: Promise<RunningWorker> | null = null;

  constructor(private readonly options: WorkerOptions) {
    this.store = new WorkStore(options.settings, options.logger);
  }

  /** Why it cannot take jobs, or `null` if it can. */
  async fault(): Promise<string | null> {
    const worker = await this.worker?.catch(() => null);
    return worker && !worker.isStopping ? worker.fault : this.store.ping().then(() => null, messageOf);
  }

  /**
   * Resolves when the worker has stopped. Requests share a worker that is running, because the slots are the whole
   * process's. One that comes while it stops, as its own wake call may, starts the next.
   */
  async work(): Promise<WorkerSummary> {
    const startedAt = performance.now();
    const start = (): Promise<RunningWorker> => startWorker({ ...this.options, startedAt });
    this.worker =
      this.worker?.then((worker) => (worker.isStopping ? worker.stopped.then(start, start) : worker), start) ?? start();
    return (await this.worker).stopped;
  }

  /** Call it after `options.signal` has aborted. */
  async close(): Promise<void> {
    await this.worker?.then(({ stopped }) => stopped).catch(() => {});
    this.store.close();
  }
}
