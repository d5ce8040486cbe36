/** Fetching every solution of a batch of different problems, against solving them. */
import { formatCount } from "../../shared/limits.js";
import type { Environment } from "../../shared/settings.js";
import { blobPoints } from "../instances.js";
import { startFolder } from "./blobs.js";
import { familyMb, listeningAt, siteq } from "./processes.js";
import { completion, median, type Rig, type Row, sampling, seconds, withRig } from "./rig.js";

const SLOTS = 2;
const ROUNDS = 3;
const NEW_LINE = 10;

interface Shape {
  jobs: number;
  points: number;
}

async function solve({ client }: Rig, { jobs, points }: Shape): Promise<{ id: string; took: number }> {
  const problems = Array.from({ length: jobs }, (_, seed) => {
    const own = blobPoints({ points, blobs: 3, seed });
    return { label: `region ${seed}`, data: { points: own, sites: points > 30 ? own.slice(0, 30) : undefined } };
  });
  let id = "";
  const took = await seconds(async () => {
    ({ id } = await completion(client, client.submitMany(problems, { model: { maxCenters: 3 } })));
  });
  return { id, took };
}

/** Reads a stream to its end, and throws unless it has this many lines. */
async function download(url: string, id: string, format: string, expected: number): Promise<void> {
  const response = await fetch(`${url}/v1/batches/${id}/solutions?format=${format}`);
  let lines = 0;
  for await (const chunk of response.body ?? []) {
    for (let at = chunk.indexOf(NEW_LINE); at >= 0; at = chunk.indexOf(NEW_LINE, at + 1)) lines++;
  }
  if (lines !== expected) throw new Error(`The ${format} has ${lines} lines, not ${expected}`);
}

/** Of a new API that streams the batch several times in each format. */
async function peakMb(env: Environment, id: string, { jobs, points }: Shape, times: number): Promise<number> {
  const api = siteq(["api", "--port", 0], env);
  try {
    const url = await listeningAt(api);
    async function downloadAll(): Promise<void> {
      for (let time = 0; time < times; time++) await download(url, id, "ndjson", jobs);
      for (let time = 0; time < times; time++) await download(url, id, "csv", jobs * points + 1);
    }
    let peak = 0;
    await sampling(downloadAll(), 100, () => {
      peak = Math.max(peak, familyMb(api.pid));
    });
    return Math.max(peak, familyMb(api.pid));
  } finally {
    await api.end("SIGTERM");
  }
}

async function measure(rig: Rig, shape: Shape, settings: Environment, where: () => Promise<string>): Promise<Row[]> {
  const { client, url, redisUrl } = rig;
  const { jobs, points } = shape;
  await rig.addWorker(SLOTS);
  // The small batch also warms the worker up.
  const tenth = { jobs: jobs / 10, points };
  const small = await solve(rig, tenth);
  const { id, took } = await solve(rig, shape);
  const ways: Record<string, () => Promise<void>> = {
    ndjson: () => download(url, id, "ndjson", jobs),
    csv: () => download(url, id, "csv", jobs * points + 1),
    async "`batchSolutions`"(): Promise<void> {
      let assigned = 0;
      for await (const { result } of client.batchSolutions(id)) assigned += result?.assignment?.length ?? 0;
      if (assigned !== jobs * points) throw new Error(`The results have ${assigned} points`);
    },
  };
  const rows = [
    {
      figure: `Solving ${formatCount(jobs)} problems of ${formatCount(points)} points, ${await where()}`,
      measured: `${took.toFixed(1)} s`,
    },
  ];
  for (const [way, fetchAll] of Object.entries(ways)) {
    const times: number[] = [];
    for (let round = 0; round < ROUNDS; round++) times.push(await seconds(fetchAll));
    const share = (time: number): string => `${((100 * time) / took).toFixed(1)}%`;
    const measured = `${median(times).toFixed(2)} s: ${share(median(times))}, and ${share(times[0])} the first time`;
    rows.push({ figure: `Fetching them all by ${way}`, measured });
  }
  // Both send as many bytes, because a heap grows with the garbage that it has seen.
  const env = { ...settings, REDIS_URL: redisUrl };
  const peaks = [await peakMb(env, small.id, tenth, 10), await peakMb(env, id, shape, 1)];
  const figure = "Peak memory of the API, for ten downloads of a tenth of the jobs and for one of all";
  return [...rows, { figure, measured: `${peaks[0].toFixed(0)} and ${peaks[1].toFixed(0)} MB` }];
}

async function measureWithFolder(shape: Shape): Promise<Row[]> {
  const { env, count, stop } = await startFolder();
  const where = async (): Promise<string> => `with a blob folder that then has ${formatCount(await count())} blobs`;
  return withRig((rig) => measure(rig, shape, env, where), { settings: env }).finally(stop);
}

/** The last case has results that are large enough to be read from blobs. */
export async function measureSolutions(quick: boolean): Promise<Row[]> {
  const jobs = quick ? 500 : 5000;
  return [
    ...(await withRig((rig) => measure(rig, { jobs, points: 30 }, {}, async () => "all in Redis"))),
    ...(await measureWithFolder({ jobs, points: 30 })),
    ...(await measureWithFolder({ jobs: jobs / 10, points: 1000 })),
  ];
}
