import { isLoopbackHost } from "../../api/access/keyless.js";
import { InputError } from "../../shared/errors.js";
import { createLogger } from "../../shared/logger.js";
import { defaultSlots } from "../../shared/machine.js";
import { loadSettings } from "../../shared/settings.js";
import { OnRequest } from "../../worker/on-request.js";
import { DEFAULT_IDLE_SECONDS } from "../../worker/run.js";
import { startWorker, type WorkerOptions } from "../../worker/worker.js";
import { interruption, whenAborted } from "../interrupt.js";
import { type Address, defaultPort, type RunningServer, serve } from "../server.js";
import { print } from "../terminal/output.js";
import type { ServedWorker } from "../worker-routes.js";

export interface WorkerFlags {
  concurrency?: number;
  threads?: number;
  idleExit?: number;
  maxSeconds?: number;
  onRequest?: boolean;
  host: string;
  port?: number;
  allowNoKeys?: boolean;
}

/** Express is loaded only here, so that a worker with no port starts sooner. */
async function listen(worker: ServedWorker, address: Address, options: WorkerOptions): Promise<RunningServer> {
  const { workerRoutes } = await import("../worker-routes.js");
  const server = await serve(workerRoutes(worker, options.settings.wake.secret, options.logger), address);
  print(`The siteq worker is up at ${server.url}`);
  return server;
}

async function workSteadily({ host, port }: WorkerFlags, options: WorkerOptions): Promise<void> {
  // `performance.now` counts from the start of the process.
  const worker = await startWorker({ ...options, startedAt: 0 });
  const served = { fault: async (): Promise<string | null> => worker.fault };
  let server: RunningServer | undefined;
  try {
    if (port !== undefined) server = await listen(served, { host, port }, options);
    await worker.stopped;
  } finally {
    await Promise.allSettled([worker.stop(), server?.stop()]);
  }
}

async function workOnRequest(flags: WorkerFlags, options: WorkerOptions & { signal: AbortSignal }): Promise<void> {
  const { host, port = defaultPort(), allowNoKeys, idleExit = DEFAULT_IDLE_SECONDS } = flags;
  if (!options.settings.wake.secret && !allowNoKeys && !(await isLoopbackHost(host))) {
    throw new InputError(
      `With no secret, anyone who can reach ${JSON.stringify(host)} could start this worker. ` +
        "Set SITEQ_WAKE_SECRET, listen on 127.0.0.1, or pass --allow-no-keys.",
    );
  }
  const worker = new OnRequest({ ...options, idleExitSeconds: idleExit });
  try {
    const server = await listen(worker, { host, port }, options);
    await whenAborted(options.signal);
    await server.stop();
  } finally {
    await worker.close();
  }
}

export async function worker(flags: WorkerFlags): Promise<void> {
  const { threads, concurrency = defaultSlots(threads), idleExit: idleExitSeconds, maxSeconds } = flags;
  const settings = loadSettings();
  const logger = createLogger(settings);
  const options = { settings, logger, concurrency, threads, idleExitSeconds, maxSeconds, signal: interruption() };
  await (flags.onRequest ? workOnRequest : workSteadily)(flags, options);
  // A connection to a Redis that is down can keep the process alive for seconds.
  setTimeout(() => process.exit()).unref();
}
