/** Runs a sweep and one of ten times its size, to compare the cost of a job and the API's response time. */
import { formatCount } from "../../shared/limits.js";
import { familyMb } from "./processes.js";
import { completion, type Rig, type Row, sampling, seconds, tinySweep, usedBytes } from "./rig.js";

interface Run {
  acceptSeconds: number;
  msPerJob: number;
  bytesPerJob: number;
  slowestHealthMs: number;
  /** Of the worker with its solver processes. */
  peakMb: number;
}

async function runSweep({ client, url, redisUrl }: Rig, workerPid: number, jobs: number): Promise<Run> {
  const before = await usedBytes(redisUrl);
  const run = { acceptSeconds: 0, slowestHealthMs: 0, peakMb: 0 };
  async function solveAll(): Promise<void> {
    const submitted = client.submitBatch(tinySweep(jobs));
    run.acceptSeconds = await seconds(() => submitted);
    await completion(client, submitted);
  }
  let samples = 0;
  const elapsed = await sampling(seconds(solveAll), 100, async () => {
    const health = await seconds(async () => (await fetch(`${url}/healthz`)).text());
    run.slowestHealthMs = Math.max(run.slowestHealthMs, health * 1000);
    if (++samples % 10 === 5) run.peakMb = Math.max(run.peakMb, familyMb(workerPid));
  });
  return { ...run, msPerJob: (elapsed * 1000) / jobs, bytesPerJob: ((await usedBytes(redisUrl)) - before) / jobs };
}

export async function measureVolume(rig: Rig, quick: boolean): Promise<Row[]> {
  const jobs = quick ? 20_000 : 100_000;
  const { pid } = await rig.addWorker(2);
  await runSweep(rig, pid, 2_000);
  const small = await runSweep(rig, pid, jobs / 10);
  const large = await runSweep(rig, pid, jobs);
  const compared = (figure: string, name: keyof Run, unit: string, digits: number): Row => ({
    figure: `${figure}, at ${formatCount(jobs / 10)} jobs and at ${formatCount(jobs)}`,
    measured: `${small[name].toFixed(digits)} and ${large[name].toFixed(digits)} ${unit}`,
  });
  return [
    {
      figure: `Accepting a sweep of ${formatCount(jobs)} jobs`,
      measured: `${(large.acceptSeconds * 1000).toFixed(0)} ms`,
    },
    {
      figure: "The slowest `/healthz` while it runs",
      measured: `${large.slowestHealthMs.toFixed(0)} ms`,
    },
    compared("Time a job", "msPerJob", "ms", 2),
    compared("Redis memory a job", "bytesPerJob", "bytes", 0),
    compared("Peak memory of the worker and its solvers", "peakMb", "MB", 0),
  ];
}
