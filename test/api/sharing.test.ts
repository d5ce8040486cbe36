/** One owner's exports, uploads and unread answers are bounded, and hold up nobody else. */
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { type IncomingMessage, request } from "node:http";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { buffer, json, text } from "node:stream/consumers";
import { expect, onTestFinished, test, vi } from "vitest";
import { Store } from "../../shared/store/index.js";
import { SMALL_JOB, serveApi } from "../support/http.js";
import { areGone } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { DATA, openStore, until } from "../support/store.js";

const redis = useRedis();
const KEYS = { SITEQ_API_KEYS: "ann:ann,bob:bob,cal:cal,dan:dan" };
const pointsOf = (count: number) => Array.from({ length: count }, (_, at) => [at / 7, (at % 1000) / 3]);
/** Over a megabyte, so its tasks are large. */
const LARGE = { points: pointsOf(40_000), sites: [[0, 0]] };
/** Too long to be parsed in the API's own process. */
const MEDIUM = { points: pointsOf(12_000) };

/** An API that also listens on a Unix socket, whose small buffers a test can fill. */
async function sharedApi(env = {}) {
  const namespace = redis.namespace();
  const { submit, submitBatch, claim } = openStore(namespace);
  const api = await serveApi({ ...namespace.env, ...KEYS, ...env });
  const folder = mkdtempSync(join(tmpdir(), "siteq-"));
  const socketPath = join(folder, "api");
  const server = api.app.listen(socketPath);
  onTestFinished(() => {
    server.close().closeAllConnections();
    rmSync(folder, { recursive: true });
  });
  const start = (owner: string, path: string, method = "GET") => {
    const headers = { authorization: `Bearer ${owner}`, "content-type": "application/json" };
    return request({ socketPath, path, method, headers }).on("error", () => {});
  };
  return {
    ...api,
    server,
    socketPath,
    start,
    submitBatch,
    /** Resolves with the answer's head, and reads no further. */
    open: async (owner: string, path: string): Promise<IncomingMessage> =>
      (await once(start(owner, path).end(), "response"))[0],
    cutOff: () => api.log.filter((line) => line.includes("request cut off")).length,
    async solved(owner: string, data: object) {
      const job = await submit({ data }, owner);
      await (await claim()).complete();
      return { ...job, path: `/v1/jobs/${job.id}` };
    },
  };
}

function parsers() {
  const table = execFileSync("ps", ["-A", "-ww", "-o", "ppid=,pid=,command="], { encoding: "utf8" });
  return [...table.matchAll(new RegExp(`^ *${process.pid} +(\\d+) .*offload`, "gm"))].map(([, pid]) => Number(pid));
}

/** Stops the child process that `begin` makes the API start, so that its task lasts as long as the test needs. */
async function freeze(begin: () => unknown) {
  const before = parsers();
  begin();
  const pid = await until(() => parsers().find((pid) => !before.includes(pid)));
  process.kill(pid, "SIGSTOP");
  onTestFinished(() => void (areGone([pid]) || process.kill(pid, "SIGKILL")));
  return pid;
}

function countLoads() {
  const loads = vi.spyOn(Store.prototype, "getJobDataJson");
  onTestFinished(() => loads.mockRestore());
  return (owner: string) => loads.mock.calls.filter(([own]) => own === owner).length;
}

test("a flood of exports loads nothing while it waits, holds up nobody, and stops with its client", async () => {
  const api = await sharedApi();
  const [large, small] = [await api.solved("ann", LARGE), await api.solved("bob", DATA)];
  const loadsOf = countLoads();
  const socket = connect(api.socketPath);
  const ask = `GET ${large.path}/solution?format=xlsx HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ann\r\n\r\n`;
  const running = await freeze(() => socket.write(ask.repeat(1000)));
  const oneMore = () => api.as("ann").get(`${large.path}/comparison?from=none`);
  expect(await oneMore()).toMatchObject({ status: 429, body: { detail: expect.stringContaining("exports") } });

  expect((await api.as("bob").get(`${small.path}/solution?format=svg`)).status).toBe(200);
  expect((await api.as("bob").post("/v1/jobs", { data: MEDIUM })).status).toBe(202);
  expect(loadsOf("ann")).toBe(1);

  socket.destroy();
  await until(() => areGone([running]));
  expect(loadsOf("ann")).toBe(1);
  expect((await oneMore()).status).toBe(404);
});

test("large tasks leave room for a small one, take turns, and an abandoned upload stores nothing", async () => {
  const api = await sharedApi();
  const [large, small] = [await api.solved("cal", LARGE), await api.solved("dan", DATA)];
  const loadsOf = countLoads();
  const upload = (owner: string) => api.start(owner, "/v1/jobs", "POST").end(JSON.stringify({ data: LARGE }));
  let first: ReturnType<typeof upload>;
  const running = await freeze(() => {
    first = upload("ann");
  });
  const second = once(upload("ann"), "response");
  await freeze(() => upload("bob"));
  const waiting = api.as("cal").get(`${large.path}/solution?format=csv`);
  await until(() => loadsOf("cal") === 1);
  expect((await api.as("dan").get(`${small.path}/solution?format=svg`)).status).toBe(200);

  first.destroy();
  expect((await waiting).text.trim().split("\n")).toHaveLength(40_001);
  expect([loadsOf("cal"), areGone([running])]).toEqual([2, true]);
  expect((await second)[0].statusCode).toBe(202);
  expect((await api.as("ann").get("/v1/jobs")).body.items).toHaveLength(1);
  const stored = api.log.map((line) => JSON.parse(line)).filter(({ status, jobId }) => status && jobId);
  expect(stored.map(({ owner }) => owner)).toEqual(["dan", "cal", "ann"]);
});

test("a large answer of any route is cut when it goes unread", async () => {
  const api = await sharedApi({ SITEQ_MAX_OPEN_STREAMS: "1", SITEQ_MAX_STALL_SECONDS: "0.1" });
  const job = await api.solved("ann", { points: Array(200_000).fill([0]), sites: [[0]] });
  const label = "x".repeat(500);
  const batch = await api.submitBatch({ data: DATA, label, sweep: { "solver.seed": { from: 1, to: 1000 } } });
  for (const path of [
    job.path,
    `${job.path}/events`,
    `${job.path}/solution`,
    `${job.path}/solution?format=csv`,
    `/v1/datasets/${job.datasetId}?include=data`,
    "/v1/jobs?limit=1000",
    `/v1/batches/${batch.id}/results?limit=1000`,
    `/v1/batches/${batch.id}/results?limit=1000&format=csv`,
  ]) {
    const cuts = api.cutOff();
    const unread = await api.open("ann", path);
    await until(() => api.cutOff() > cuts);
    await expect(buffer(unread), path).rejects.toThrow("aborted");
  }
});

test.each([
  ["SITEQ_MAX_OPEN_STREAMS", "1"],
  ["SITEQ_MAX_BUFFERED_BYTES", "1000000"],
])("an unread download counts against %s until it has been read", async (setting, value) => {
  const api = await sharedApi({ [setting]: value });
  const [job, others] = [await api.solved("ann", LARGE), await api.solved("bob", LARGE)];
  const data = `/v1/datasets/${job.datasetId}?include=data`;
  const unread = await api.open("ann", data);
  for (const path of [data, job.path, `${job.path}/events`, `${job.path}/solution`]) {
    const { status, headers, body } = await api.as("ann").get(path);
    expect([status, headers["content-disposition"], body.detail], path).toEqual([
      429,
      undefined,
      expect.stringContaining(setting),
    ]);
  }
  expect((await api.as("ann").get("/v1/jobs")).status).toBe(200);
  expect((await api.as("bob").get(others.path)).status).toBe(200);
  expect(await json(unread)).toMatchObject({ pointCount: 40_000, data: { sites: LARGE.sites } });
  expect((await api.as("ann").get(job.path, { prefer: "wait=1" })).status).toBe(200);
});

test("bytes are bounded over all owners, and each has a reserve", async () => {
  const api = await sharedApi({ SITEQ_MAX_BODY_BYTES: "1400000", SITEQ_MAX_BUFFERED_BYTES: "1400000" });
  const paths = [];
  for (const owner of ["ann", "bob", "cal"]) paths.push((await api.solved(owner, LARGE)).datasetId);
  const data = `/v1/datasets/${paths[0]}?include=data`;
  const unread = [await api.open("ann", data), await api.open("bob", data)];
  expect(await api.as("cal").get(data)).toMatchObject({ status: 503, headers: { "retry-after": "1" } });
  expect((await api.as("cal").post("/v1/jobs", SMALL_JOB)).status).toBe(202);
  await buffer(unread[0]);
  expect((await api.as("cal").get(data)).status).toBe(200);
});

test("an upload that stops is refused and closed", async () => {
  const api = await sharedApi({ SITEQ_MAX_STALL_SECONDS: "0.1" });
  const socket = connect(api.socketPath);
  socket.write("POST /v1/datasets HTTP/1.1\r\nHost: a\r\nAuthorization: Bearer ann\r\nContent-Length: 100\r\n\r\n1,2");
  expect(await text(socket)).toMatch(/^HTTP\/1.1 408 .*SITEQ_MAX_STALL_SECONDS/s);
});

test.each([
  ["wrong", 401],
  ["ann", 413],
])("a client that sends its whole body before it reads, and then closes, gets its refusal: %s", async (key, status) => {
  const api = await sharedApi({ SITEQ_MAX_BODY_BYTES: "1000" });
  const socket = connect(api.socketPath).pause();
  const body = Buffer.alloc(15e6);
  const headers = `Host: a\r\nAuthorization: Bearer ${key}\r\nConnection: close\r\nContent-Length: ${body.length}`;
  socket.write(`POST /v1/datasets HTTP/1.1\r\n${headers}\r\n\r\n`);
  socket.write(body);
  await once(socket, "drain");
  expect(await text(socket)).toContain(`HTTP/1.1 ${status} `);
});
