/** What a blob store saves in Redis, and what it costs jobs that are too small to use it. */
import { join } from "node:path";
import { formatCount } from "../../shared/limits.js";
import { hasS3 } from "../s3.js";
import { type BlobStore, startBucket, startFolder } from "../service/blobs.js";
import { command } from "../service/replicas.js";
import { completion, median, type Rig, type Row, seconds, tinySweep, usedBytes, withRig } from "../service/rig.js";
import { hastyJob } from "./owners.js";

const POINTS = 20_000;
const SLOTS = 2;

async function sweepInto(blobs: BlobStore, jobs: number): Promise<string> {
  async function measure({ client, redisUrl, addWorker }: Rig): Promise<string> {
    await addWorker(SLOTS);
    // Redis's memory for the scripts and the connections is not the jobs'.
    await completion(client, client.submitBatch(tinySweep(100)));
    const [bytesBefore, blobsBefore] = [await usedBytes(redisUrl), await blobs.count()];
    const sweep = { "model.openingCost": { from: 1, to: jobs } };
    const { id } = await completion(client, client.submitBatch({ ...hastyJob(POINTS), sweep }));
    const bytes = (await usedBytes(redisUrl)) - bytesBefore;
    for (const index of [0, jobs - 1]) {
      const { assignment } = await client.getSolution(`${id.replace("batch", "job")}_${index}`);
      if (assignment?.length !== POINTS) throw new Error("A job of the sweep stored no full solution");
    }
    const group = `{siteq}:group:${id.replace("batch_", "")}`;
    const ownBytes = Number(await command(redisUrl, "MEMORY", "USAGE", group, "SAMPLES", 0));
    const [all, own] = [bytes, ownBytes].map((total) => formatCount(Math.round(total / jobs)));
    const added = formatCount((await blobs.count()) - blobsBefore);
    return `${all} bytes, of which ${own} in the batch's record. The store holds ${added} blobs`;
  }
  return withRig(measure, { settings: blobs.env }).finally(() => blobs.stop());
}

export async function measureStorage(quick: boolean): Promise<Row[]> {
  const jobs = quick ? 40 : 2_000;
  return [
    {
      figure: `Redis memory a job after ${formatCount(jobs)} swept jobs on ${formatCount(POINTS)} points, with a folder`,
      measured: await sweepInto(await startFolder(), jobs),
    },
    {
      figure: "The same, with S3",
      measured: hasS3() ? await sweepInto(await startBucket(), jobs) : "This needs `weed` on PATH",
    },
  ];
}

export async function measureRate(quick: boolean, against: string | undefined): Promise<Row[]> {
  const figure = "Ten-point solves a second with a folder, against the other build";
  if (!against) return [{ figure, measured: "This needs --against" }];
  const [jobs, rounds] = quick ? [500, 3] : [3_000, 9];

  async function alternate(own: Rig, peer: Rig): Promise<Row[]> {
    await Promise.all([own.addWorker(SLOTS), peer.addWorker(SLOTS)]);
    const rateOf = async ({ client }: Rig): Promise<number> =>
      jobs / (await seconds(() => completion(client, client.submitBatch(tinySweep(jobs)))));
    const pairs: number[][] = [];
    for (let round = 0; round <= rounds; round++) {
      pairs.push(
        round % 2 ? [await rateOf(own), await rateOf(peer)] : [await rateOf(peer), await rateOf(own)].reverse(),
      );
    }
    // The first round only warms both up.
    pairs.shift();
    const [rate, peerRate] = [0, 1].map((side) => median(pairs.map((pair) => pair[side])).toFixed(0));
    const ratios = pairs.map(([first, second]) => first / second);
    const [ratio, least, most] = [median(ratios), Math.min(...ratios), Math.max(...ratios)].map((it) => it.toFixed(2));
    return [
      { figure, measured: `${rate} against ${peerRate}: ${ratio}, from ${least} to ${most} in ${rounds} rounds` },
    ];
  }
  const blobs = await startFolder();
  const main = join(against, "dist", "cli", "main.js");
  const withPeer = (own: Rig): Promise<Row[]> => withRig((peer) => alternate(own, peer), { main });
  return withRig(withPeer, { settings: blobs.env }).finally(() => blobs.stop());
}
