/**
 * The API at a usual size and at ten times it, which is the default limit. Each figure comes from a new API process,
 * while /healthz is asked every 10 ms. Memory is the growth of the peak of the API and its parser, on Linux.
 */
import { existsSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { formatCount } from "../shared/limits.js";
import { listeningAt, listProcesses, siteq, startOwnRedis } from "./service/processes.js";

interface Workload {
  name: string;
  size: number;
  path: string;
  body(size: number): object | string;
  /** If given, what is measured is not the upload but this download from its `Location`. */
  download?: string;
}

interface Figures {
  seconds: number;
  megabytes: number;
  healthMs: number;
}

function many<Item>(count: number, make: (index: number) => Item): Item[] {
  return Array.from({ length: count }, (_, index) => make(index));
}

function place(index: number): { id: string; lat: number; lon: number } {
  return { id: `place ${index}`, lat: ((index * 7919) % 90_000) / 1000, lon: ((index * 104_729) % 180_000) / 1000 };
}

const data = { points: many(10, (index) => [index, index ** 2]) };

function sweepOf(size: number): object {
  return { data, sweep: { "model.maxCenters": { from: 1, to: 10 }, "solver.seed": { from: 1, to: size / 10 } } };
}

const WORKLOADS: Workload[] = [
  { name: "A job, points", size: 100_000, path: "/v1/jobs", body: (size) => ({ data: { points: many(size, place) } }) },
  {
    name: "A job, matrix cells",
    size: 1_000_000,
    path: "/v1/jobs",
    body: (size) => ({ data: { costs: many(size / 1000, (i) => many(1000, (j) => ((i * 31 + j * j) % 9973) / 10)) } }),
  },
  {
    name: "A CSV upload, rows",
    size: 100_000,
    path: "/v1/datasets",
    body: (size) => `id,lat,lon\n${many(size, (index) => Object.values(place(index)).join()).join("\n")}`,
  },
  { name: "A sweep, jobs", size: 10_000, path: "/v1/batches", body: sweepOf },
  {
    name: "A list on one dataset, jobs",
    size: 10_000,
    path: "/v1/batches",
    body: (size) => ({ data, jobs: many(size, (seed) => ({ model: { maxCenters: 2 }, solver: { seed } })) }),
  },
  {
    name: "A list with a dataset each, jobs",
    size: 10_000,
    path: "/v1/batches",
    body: (size) => ({ jobs: many(size, (index) => ({ data: { points: [...data.points, [index, 0]] } })) }),
  },
  { name: "Results as CSV, rows", size: 10_000, path: "/v1/batches", body: sweepOf, download: "/results?format=csv" },
];

/** Gives a function that sums the peaks of the API and its child. It remembers that of a child that has ended. */
function peakMeter(apiPid: number): () => number {
  const family = listProcesses().filter(({ pid, parent }) => pid === apiPid || parent === apiPid);
  const peaks = family.map(() => Number.NaN);
  return (): number => {
    for (const [index, { pid }] of family.entries()) {
      const path = `/proc/${pid}/status`;
      const kilobytes = existsSync(path) && /VmHWM:\s*(\d+)/.exec(readFileSync(path, "utf8"))?.[1];
      if (kilobytes) peaks[index] = Number(kilobytes) / 1024;
    }
    return peaks.reduce((sum, peak) => sum + peak, 0);
  };
}

async function call(url: string, init?: RequestInit): Promise<Headers> {
  const response = await fetch(url, init);
  if (!response.ok) throw new Error(`${url} answered ${await response.text()}`);
  await response.body?.pipeTo(new WritableStream());
  return response.headers;
}

function postOf(body: object | string): RequestInit {
  const [type, text] = typeof body === "string" ? ["text/csv", body] : ["application/json", JSON.stringify(body)];
  return { method: "POST", headers: { "content-type": type }, body: Buffer.from(text) };
}

async function observe(url: string, apiPid: number, act: () => Promise<unknown>): Promise<Figures> {
  const peakMegabytes = peakMeter(apiPid);
  const before = peakMegabytes();
  const startedAt = performance.now();
  let seconds: number | undefined;
  let healthMs = 0;
  async function probe(): Promise<void> {
    while (seconds === undefined) {
      const askedAt = performance.now();
      await call(`${url}/healthz`);
      healthMs = Math.max(healthMs, performance.now() - askedAt);
      peakMegabytes();
      await sleep(10);
    }
  }
  const acted = act().finally(() => {
    seconds = (performance.now() - startedAt) / 1000;
  });
  await Promise.all([acted, probe()]);
  return { seconds: seconds ?? 0, megabytes: peakMegabytes() - before, healthMs };
}

async function measure({ path, body, download }: Workload, size: number): Promise<Figures> {
  const request = postOf(body(size));
  const redis = await startOwnRedis();
  const api = siteq(["api", "--port", 0], { REDIS_URL: redis.url, SITEQ_LOG_LEVEL: "warn" });
  try {
    const url = await listeningAt(api);
    // This upload starts the parser's process, so that its start-up is not part of the measurement.
    await call(`${url}/v1/datasets`, postOf(`x,y\n1,2\n${"\n".repeat(300_000)}`));
    if (!download) return await observe(url, api.pid, () => call(url + path, request));
    const location = (await call(url + path, request)).get("location");
    return await observe(url, api.pid, () => call(url + location + download));
  } finally {
    await api.end("SIGTERM");
    await redis.stop();
  }
}

export async function run({ quick }: { quick: boolean }): Promise<void> {
  console.log("| Request | Size | Seconds | Added MB | Slowest /healthz |\n| --- | --- | --- | --- | --- |");
  for (const workload of WORKLOADS) {
    const size = workload.size / (quick ? 10 : 1);
    const [usual, large] = [await measure(workload, size), await measure(workload, 10 * size)];
    const time = large.seconds / usual.seconds;
    const healthMs = Math.max(usual.healthMs, large.healthMs);
    const cells = [
      workload.name,
      `${formatCount(size)} → ${formatCount(10 * size)}`,
      `${usual.seconds.toFixed(2)} → ${large.seconds.toFixed(2)} (×${time.toFixed(1)})`,
      `${usual.megabytes.toFixed(0)} → ${large.megabytes.toFixed(0)}`,
      `${healthMs.toFixed(0)} ms`,
    ];
    console.log(`| ${cells.join(" | ")} |`);
  }
}
