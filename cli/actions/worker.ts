import { availableParallelism } from "node:os";
import { createLogger } from "../../shared/logger.js";
import { loadSettings } from "../../shared/settings.js";
import { startWorker } from "../../worker/worker.js";
import { interruption, whenAborted } from "../interrupt.js";

export interface WorkerFlags {
  concurrency?: number;
  idleExit?: number;
}

export async function worker({ concurrency = availableParallelism(), idleExit }: WorkerFlags): Promise<void> {
  const settings = loadSettings();
  const signal = interruption();
  const logger = createLogger(settings);
  const running = await startWorker({ settings, logger, concurrency, idleExitSeconds: idleExit });
  await Promise.race([running.stopped, whenAborted(signal).then(() => running.stop())]);
}
