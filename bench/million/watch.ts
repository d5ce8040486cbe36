/**
 * A thread that asks some `/healthz` addresses again and again, and reads the memory of some processes. It is a thread
 * so that the benchmark's own work does not count as their delay. Any message makes it answer with its readings and end.
 */
import { once } from "node:events";
import { parentPort, workerData } from "node:worker_threads";
import { listProcesses } from "../service/processes.js";
import { sampling } from "../service/rig.js";

export interface Watched {
  urls: string[];
  /** The memory is that of these processes and their children together. */
  pids: number[];
}

export interface Readings {
  /** For each address. */
  slowestMs: number[];
  peakMb: number;
}

const HEALTH_EVERY_MS = 10;
const MEMORY_EVERY_MS = 200;

const { urls, pids } = workerData as Watched;
const readings: Readings = { slowestMs: urls.map(() => 0), peakMb: 0 };

async function ask(url: string): Promise<number> {
  const askedAt = performance.now();
  const response = await fetch(url);
  await response.arrayBuffer();
  if (!response.ok) throw new Error(`${url} answered ${response.status}`);
  return performance.now() - askedAt;
}

function readMemory(): void {
  const family = listProcesses().filter(({ pid, parent }) => pids.includes(pid) || pids.includes(parent));
  readings.peakMb = Math.max(
    readings.peakMb,
    family.reduce((sum, { residentMb }) => sum + residentMb, 0),
  );
}

if (parentPort) {
  // The first request loads `fetch`.
  await Promise.all(urls.map(ask));
  parentPort.postMessage("ready");
  const end = once(parentPort, "message");
  const probes = urls.map((url, at) =>
    sampling(end, HEALTH_EVERY_MS, async () => {
      readings.slowestMs[at] = Math.max(readings.slowestMs[at], await ask(url));
    }),
  );
  await Promise.all([...probes, sampling(end, MEMORY_EVERY_MS, readMemory)]);
  parentPort.postMessage(readings);
}
