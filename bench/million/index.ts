/** A million points on their whole way at default settings: through the service, and through a direct `siteq solve`. */
import { once } from "node:events";
import { mkdtemp, rm, writeFile } from "node:fs/promises";
import { type IncomingMessage, request } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { finished } from "node:stream/promises";
import { Worker } from "node:worker_threads";
import { SiteqClient } from "../../client/client.js";
import { DEFAULT_LIMITS, formatCount } from "../../shared/limits.js";
import type { Dataset } from "../../shared/schema/dataset.js";
import type { BenchOptions } from "../options.js";
import { listeningAt, siteq, startOwnRedis } from "../service/processes.js";
import { seconds as secondsOf } from "../service/rig.js";
import { type PlaceFile, placeFiles } from "./files.js";
import type { Readings, Watched } from "./watch.js";

const CENTERS = 100;
const DEFAULT_SECONDS = 15;

/** Runs a step, and prints its row. */
async function step(name: string, watched: Watched, act: () => Promise<unknown>): Promise<void> {
  const watcher = new Worker(new URL("./watch.js", import.meta.url), { workerData: watched });
  try {
    await once(watcher, "message");
    const seconds = await secondsOf(act);
    watcher.postMessage("end");
    const [{ slowestMs, peakMb }] = (await once(watcher, "message")) as [Readings];
    const delays = [0, 1].map((at) => (at in slowestMs ? `${slowestMs[at].toFixed(0)} ms` : ""));
    console.log(`| ${[name, seconds.toFixed(1), formatCount(Math.round(peakMb)), ...delays].join(" | ")} |`);
  } finally {
    await watcher.terminate();
  }
}

/** A GET, or with a body a POST. */
async function send(url: string, body?: { type: string; bytes: Buffer }): Promise<IncomingMessage> {
  const call = request(url, body ? { method: "POST", headers: { "content-type": body.type } } : {}).end(body?.bytes);
  const [response] = (await once(call, "response")) as [IncomingMessage];
  if ((response.statusCode ?? 0) >= 300) throw new Error(`${url} answered ${JSON.stringify(await json(response))}`);
  return response;
}

async function serve(url: string, watched: Watched, files: PlaceFile[], timeLimit: number): Promise<void> {
  let data = "";
  for (const { name, type, bytes: make } of files) {
    const bytes = make();
    await step(`Upload ${Math.round(bytes.length / 2 ** 20)} MB of ${name}`, watched, async () => {
      data = ((await json(await send(`${url}/v1/datasets`, { type, bytes }))) as Dataset).id;
    });
  }
  const client = new SiteqClient({ url });
  const { id } = await client.submit({ data, model: { maxCenters: CENTERS }, solver: { timeLimit } });
  await step("A job, to its first stored solution", watched, async () => {
    for await (const event of client.events(id)) {
      if (event.type === "progress" && event.data.objective !== null) return;
    }
  });
  await step("The rest of the job, to its result", watched, async () => {
    const { result, error } = await client.wait(id);
    if (!result?.assignment) throw new Error(`The job has no solution: ${error?.message ?? result?.outcome}`);
  });
  const download = (path: string) => async (): Promise<void> => finished((await send(url + path)).resume());
  for (const format of ["json", "csv", "geojson", "html"]) {
    await step(`The solution as ${format}`, watched, download(`/v1/jobs/${id}/solution?format=${format}`));
  }
  await step("The data, as the map loads it", watched, download(`/v1/datasets/${data}?include=data`));
}

async function throughService(files: PlaceFile[], timeLimit: number): Promise<void> {
  const redis = await startOwnRedis();
  const env = { REDIS_URL: redis.url };
  const commands = [siteq(["api", "--port", 0], env), siteq(["worker", "--concurrency", 1, "--port", 0], env)];
  try {
    const urls = [await listeningAt(commands[0]), await commands[1].says(/http:\/\/[\d.:]+/)];
    await commands[1].says(/Worker started/);
    const watched = { urls: urls.map((url) => `${url}/healthz`), pids: commands.map(({ pid }) => pid) };
    await serve(urls[0], watched, files, timeLimit);
  } finally {
    await Promise.all(commands.map((command) => command.end("SIGTERM")));
    await redis.stop();
  }
}

async function directly(csv: PlaceFile, timeLimit: number): Promise<void> {
  const folder = await mkdtemp(join(tmpdir(), "siteq-bench-"));
  const [input, output] = ["places.csv", "answer.csv"].map((name) => join(folder, name));
  await writeFile(input, csv.bytes());
  const solve = siteq(["solve", input, "-k", CENTERS, "--time-limit", timeLimit, "--verbose", "--out", output], {});
  try {
    const watched = { urls: [], pids: [solve.pid] };
    await step("`siteq solve`: read the CSV file", watched, () => solve.says(/Read .* points/));
    await step("`siteq solve`: from there to a first solution", watched, () => solve.says(/Gap .*: objective/));
    await step("`siteq solve`: the rest, with the answer as CSV", watched, async () => {
      if ((await solve.exited) !== 0) throw new Error(`The solve failed:\n${solve.lines.join("\n")}`);
    });
  } finally {
    await solve.end("SIGTERM");
    await rm(folder, { recursive: true, force: true });
  }
}

export async function run({ quick, seconds = DEFAULT_SECONDS / (quick ? 5 : 1) }: BenchOptions): Promise<void> {
  const count = DEFAULT_LIMITS.points / (quick ? 10 : 1);
  const files = placeFiles(count);
  console.log(`${formatCount(count)} points, ${CENTERS} centers, and a time limit of ${seconds} s.\n`);
  console.log("| Step | Seconds | Peak MB | Slowest /healthz of the API | Of the worker |");
  console.log(`| --- |${" ---: |".repeat(4)}`);
  await throughService(files, seconds);
  await directly(files[0], seconds);
}
