/** A worker as a function call. */
import * as z from "zod";
import { InputError } from "../shared/errors.js";
import { createLogger, type Logger } from "../shared/logger.js";
import { defaultSlots, MOST_THREADS } from "../shared/machine.js";
import { loadSettings, type Settings, TIMER_SECONDS } from "../shared/settings.js";
import { StoreUnavailableError } from "../shared/store/errors.js";
import { startWorker, type WorkerSummary } from "./worker.js";

export const DEFAULT_IDLE_SECONDS = 1;

export interface RunWorkerOptions {
  /** Solver slots. Default: the cores that this process may use, divided by `threads`. */
  concurrency?: number;
  /** The cores for each slot's solve. Default 1. */
  threads?: number;
  /** It hands its jobs back and resolves within this time. Default: no limit. */
  maxSeconds?: number;
  /** It resolves after this long with nothing to do. Default 1. */
  idleSeconds?: number;
  /** An abort hands the jobs back, and it then resolves. */
  signal?: AbortSignal;
  /** Default: read from the environment. */
  settings?: Settings;
  /** A pino logger. Default: JSON lines on standard error. */
  logger?: Logger;
}

export interface RunWorkerResult extends WorkerSummary {
  /** The work that still needs a worker. */
  backlog: number;
}

const numbersSchema = z.object({
  concurrency: z.int().min(1).max(1024).optional(),
  threads: z.int().min(1).max(MOST_THREADS).optional(),
  maxSeconds: z.number().positive().max(TIMER_SECONDS).optional(),
  idleSeconds: z.number().min(0).or(z.literal(Infinity)).optional(),
});

/**
 * Solves jobs and sends webhooks until it is idle or its time is up, and leaves no process or connection behind. It
 * rejects if Redis cannot be reached at its end.
 */
export async function runWorker(options: RunWorkerOptions = {}): Promise<RunWorkerResult> {
  const [issue] = numbersSchema.safeParse(options).error?.issues ?? [];
  if (issue) throw new InputError(`runWorker's ${issue.path.join(".") || "argument"} is wrong. ${issue.message}`);
  const { threads, concurrency = defaultSlots(threads), maxSeconds, idleSeconds = DEFAULT_IDLE_SECONDS } = options;
  const { settings = loadSettings(), logger = createLogger(settings), signal } = options;
  const limits = { maxSeconds, idleExitSeconds: idleSeconds, signal };
  const worker = await startWorker({ settings, logger, concurrency, threads, ...limits });
  const { backlog, ...counts } = await worker.stopped;
  if (backlog === null) throw new StoreUnavailableError("Redis cannot be reached.");
  return { ...counts, backlog };
}
