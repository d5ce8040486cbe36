/** The whole stack against bare BullMQ, in turns, on one Redis that syncs every write. */
import { once } from "node:events";
import { Queue, Worker } from "bullmq";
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

async function measureStack({ client, url }: Rig, jobs: number): Promise<Speed> {
  const elapsed = await seconds(() => completion(client, client.submitBatch(tinySweep(jobs))));
  return { perSecond: jobs / elapsed, loneMs: await medianMs((index) => solveAndWait(url, tenPoints(index))) };
}

export async function measureOverhead(rig: Rig, quick: boolean): Promise<Row[]> {
  const jobs = quick ? 500 : 3000;
  await rig.addWorker(SLOTS);
  const rounds: { bare: Speed; stack: Speed }[] = [];
  // The first round only warms both up.
  for (let round = 0; round <= ROUNDS; round++) {
    rounds.push({ bare: await measureBare(rig.redisUrl, jobs), stack: await measureStack(rig, jobs) });
  }
  const of = (side: "bare" | "stack", name: keyof Speed): number =>
    median(rounds.slice(1).map((round) => round[side][name]));
  const [rate, bareRate] = [of("stack", "perSecond"), of("bare", "perSecond")];
  const [lone, bareLone] = [of("stack", "loneMs"), of("bare", "loneMs")];
  return [
    {
      figure: "Ten-point solves a second, against bare BullMQ's empty jobs",
      measured: `${rate.toFixed(0)} against ${bareRate.toFixed(0)}: ${(rate / bareRate).toFixed(2)}`,
    },
    {
      figure: "A lone solve with `Prefer: wait`, against bare BullMQ's empty job",
      measured: `${lone.toFixed(1)} ms against ${bareLone.toFixed(1)} ms: ${(lone / bareLone).toFixed(1)} times`,
    },
  ];
}
