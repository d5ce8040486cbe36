/** The whole stack against bare BullMQ, in turns, on one Redis that syncs every write. */
import { once } from "node:events";
import { Queue, Worker } from "bullmq";
import { command } from "./replicas.js";
import { completion, median, type Rig, type Row, seconds, solveAndWait, tenPoints, tinySweep } from "./rig.js";

const SLOTS = 2;
const ROUNDS = 5;
const LONE_JOBS = 200;

interface Speed {
  perSecond: number;
  loneMs: number;
}

async function medianMs(task: (index: number) => Promise<unknown>): Promise<number> {
  const times: number[] = [];
  for (let index = 0; index < LONE_JOBS; index++) times.push(await seconds(() => task(index)));
  return median(times) * 1000;
}

/** Producer and worker share this process, and its jobs do nothing. */
async function measureBare(url: string, jobs: number): Promise<Speed> {
  const queue = new Queue("bare", { connection: { url }, defaultJobOptions: { removeOnComplete: true } });
  const worker = new Worker("bare", async () => {}, { connection: { url }, concurrency: SLOTS });
  try {
    await worker.waitUntilReady();
    const elapsed = await seconds(async () => {
      let left = jobs;
      const done = new Promise<void>((resolve) => worker.on("completed", () => --left === 0 && resolve()));
      await queue.addBulk(Array.from({ length: jobs }, () => ({ name: "empty", data: null })));
      await done;
    });
    const loneMs = await medianMs(() => Promise.all([once(worker, "completed"), queue.add("empty", null)]));
    return { perSecond: jobs / elapsed, loneMs };
  } finally {
    await Promise.all([worker.close(), queue.close()]);
  }
}

async function measureStack({ client, url }: Rig, jobs: number): Promise<Speed & { pairPerSecond: number }> {
  const sweep = (size: number): Promise<unknown> => completion(client, client.submitBatch(tinySweep(size)));
  return {
    perSecond: jobs / (await seconds(() => sweep(jobs))),
    pairPerSecond: jobs / (await seconds(() => Promise.all([sweep(jobs / 2), sweep(jobs / 2)]))),
    loneMs: await medianMs((index) => solveAndWait(url, tenPoints(index))),
  };
}

export async function measureOverhead(rig: Rig, quick: boolean): Promise<Row[]> {
  const jobs = quick ? 600 : 3000;
  await rig.addWorker(SLOTS);
  const rounds: { bare: Speed; stack: Awaited<ReturnType<typeof measureStack>> }[] = [];
  // The first round only warms both up.
  for (let round = 0; round <= ROUNDS; round++) {
    rounds.push({ bare: await measureBare(rig.redisUrl, jobs), stack: await measureStack(rig, jobs) });
  }
  const of = (side: "bare" | "stack", name: keyof Speed): number =>
    median(rounds.slice(1).map((round) => round[side][name]));
  const [rate, bareRate] = [of("stack", "perSecond"), of("bare", "perSecond")];
  const [lone, bareLone] = [of("stack", "loneMs"), of("bare", "loneMs")];
  const pairRate = median(rounds.slice(1).map(({ stack }) => stack.pairPerSecond));
  const attempts = rounds.length * (2 * jobs + LONE_JOBS);
  // BullMQ draws a number from this counter for each job that is added.
  const tickets = await command(rig.redisUrl, "GET", "{siteq}:bull:solves:id");
  return [
    { figure: "BullMQ jobs, against the attempts of lone jobs and sweeps", measured: `${tickets} against ${attempts}` },
    {
      figure: "Ten-point solves a second, against bare BullMQ's empty jobs",
      measured: `${rate.toFixed(0)} against ${bareRate.toFixed(0)}: ${(rate / bareRate).toFixed(2)}`,
    },
    {
      figure: "The same, for two sweeps together",
      measured: `${pairRate.toFixed(0)} against ${bareRate.toFixed(0)}: ${(pairRate / bareRate).toFixed(2)}`,
    },
    {
      figure: "A lone solve with `Prefer: wait`, against bare BullMQ's empty job",
      measured: `${lone.toFixed(1)} ms against ${bareLone.toFixed(1)} ms: ${(lone / bareLone).toFixed(1)} times`,
    },
  ];
}
