import { once } from "node:events";
import { type IncomingMessage, request, type ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { brotliCompressSync, constants, gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { httpClient, SMALL_JOB, serveApi, WAIT } from "../support/http.js";
import { runApi } from "../support/processes.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const MEGABYTE = 2 ** 20;
const KEYS = { SITEQ_API_KEYS: "ann:a,bob:b" };

const listOf = (entry: string, count: number) => `[${`${entry},`.repeat(count - 1)}${entry}]`;
const refusedBy = (status: number, setting: string) => ({ status, body: { detail: expect.stringContaining(setting) } });

/** Starts a POST whose body is sent by hand, with no length declared. */
function openUpload(url: string, headers = {}) {
  const upload = request(`${url}/v1/jobs`, {
    method: "POST",
    headers: { "content-type": "application/json", ...headers },
  });
  onTestFinished(() => void upload.on("error", () => {}).destroy());
  const answer = once(upload, "response").then(async ([response]: IncomingMessage[]) => ({
    status: response.statusCode,
    body: JSON.parse(await text(response)),
  }));
  return { upload, answer };
}

test("with a heap of 96 MB, each excess is refused by name and the API lives", async () => {
  const env = {
    ...redis.namespace().env,
    NODE_OPTIONS: "--max-old-space-size=96",
    SITEQ_MAX_BODY_BYTES: `${64 * MEGABYTE}`,
    SITEQ_MAX_POINTS: "200000",
    SITEQ_MAX_PARSER_MEGABYTES: "100",
    SITEQ_MAX_MATRIX_CELLS: "1000000",
  };
  const api = httpClient((await runApi(env)).url);
  const job = (data: string, more = "") => api.post("/v1/jobs", `{"data":${data}${more}}`);
  const packed = (body: Buffer, encoding: string) => api.post("/v1/jobs", body, { "content-encoding": encoding });
  const spaces = Buffer.alloc(65 * MEGABYTE, " ");
  const quickly = { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } };
  const sweep = { "solver.seed": { from: 0, to: 1e9 }, "model.capacity": { from: 0, to: 1e9 } };

  const cases = [
    [413, "SITEQ_MAX_BODY_BYTES", () => api.post("/v1/datasets", spaces)],
    [413, "decompressed body has too many bytes", () => packed(gzipSync(spaces, { level: 1 }), "gzip")],
    [413, "SITEQ_MAX_BODY_BYTES", () => packed(brotliCompressSync(spaces, quickly), "br")],
    [413, "SITEQ_MAX_NESTING", () => job("[".repeat(10 * MEGABYTE))],
    [413, "SITEQ_MAX_POINTS", () => job(`{"points":${listOf("[0]", 200_001)}}`)],
    [413, "SITEQ_MAX_POINTS", () => job(`{"points":${listOf("{}", 5_000_000)}}`)],
    [413, "SITEQ_MAX_DIMENSIONS", () => job(`{"points":[${listOf("0", 1001)}]}`)],
    [413, "SITEQ_MAX_MATRIX_CELLS", () => job(`{"costs":${listOf(listOf("0", 1000), 1001)}}`)],
    [413, "SITEQ_MAX_PARSER_MEGABYTES", () => job(listOf(listOf("{}", 4000), 2000))],
    // Few lists, so this one passes the count, and really runs the parser out of memory.
    [413, "SITEQ_MAX_PARSER_MEGABYTES", () => job(listOf(listOf("0", 4000), 4000))],
    [422, "SITEQ_MAX_PAIRS", () => job(`{"points":${listOf("[0]", 1001)}}`, ',"solver":{"method":"mip"}')],
    [422, "SITEQ_MAX_TIME_LIMIT_SECONDS", () => api.post("/v1/jobs", { ...SMALL_JOB, solver: { timeLimit: 1e6 } })],
    [413, "SITEQ_MAX_BATCH_JOBS", () => api.post("/v1/batches", `{"jobs":${listOf("{}", 100_001)}}`)],
    [413, "SITEQ_MAX_BATCH_JOBS", () => api.post("/v1/batches", { ...SMALL_JOB, sweep })],
  ] as const;
  for (const [status, setting, send] of cases) expect(await send()).toMatchObject(refusedBy(status, setting));
  expect((await job(`{"points":${listOf("[0]", 200_000)}}`)).status).toBe(202);
});

test("a body with no declared length is refused as soon as it passes the limit", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_MAX_BODY_BYTES: "1000" });
  const { upload, answer } = openUpload(api.url);
  upload.write(" ".repeat(1001));
  expect(await answer).toMatchObject(refusedBy(413, "1,000 (SITEQ_MAX_BODY_BYTES)"));
});

test("bodies in flight are limited for each owner, and a dropped upload frees its share", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS, SITEQ_MAX_BUFFERED_BYTES: "1000" });
  const statusFor = async (key: string) => (await api.as(key).post("/v1/jobs", SMALL_JOB)).status;
  const { upload, answer } = openUpload(api.url, { authorization: "Bearer a" });
  answer.catch(() => {});
  upload.write(" ".repeat(2000));
  await expect.poll(() => statusFor("a"), { timeout: 60_000 }).toBe(429);
  expect(await statusFor("b")).toBe(202);
  upload.destroy();
  await expect.poll(() => statusFor("a"), { timeout: 60_000 }).toBe(202);
});

test("unfinished jobs are limited for each owner", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS, SITEQ_MAX_UNFINISHED_JOBS: "2" });
  const batch = { ...SMALL_JOB, jobs: [{}, {}] };
  await api.as("a").post("/v1/batches", batch);
  expect(await api.as("a").post("/v1/jobs", SMALL_JOB)).toMatchObject({
    ...refusedBy(429, "SITEQ_MAX_UNFINISHED_JOBS"),
    headers: { "retry-after": "10" },
  });
  expect((await api.as("b").post("/v1/batches", batch)).status).toBe(202);
});

test("open streams are limited for each owner, and a refused wait submits nothing", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS, SITEQ_MAX_OPEN_STREAMS: "1" });
  const ann = api.as("a");
  const path = (await ann.post("/v1/jobs", SMALL_JOB)).headers.location;
  const stream = await ann.events(`${path}/events`);
  expect(await ann.get(`${path}/events`)).toMatchObject(refusedBy(429, "SITEQ_MAX_OPEN_STREAMS"));
  expect((await ann.post("/v1/jobs", SMALL_JOB, WAIT)).status).toBe(429);
  expect((await ann.get("/v1/jobs")).body.items).toHaveLength(1);
  expect((await api.as("b").get("/v1/jobs/none/events")).status).toBe(404);
  stream.close();
  await expect.poll(async () => (await ann.get("/v1/jobs/none/events")).status, { timeout: 60_000 }).toBe(404);
});

test("the request rate is limited for each owner, and never for probes", async () => {
  const api = await serveApi({ ...redis.namespace().env, ...KEYS, SITEQ_MAX_REQUESTS_PER_SECOND: "1" });
  const answers = await Promise.all(Array.from({ length: 30 }, () => api.as("a").get("/v1/queue")));
  expect(answers.find(({ status }) => status !== 200)).toMatchObject({
    ...refusedBy(429, "SITEQ_MAX_REQUESTS_PER_SECOND"),
    headers: { "retry-after": "1" },
  });
  expect([(await api.as("b").get("/v1/queue")).status, (await api.get("/healthz")).status]).toEqual([200, 200]);
  await expect.poll(async () => (await api.as("a").get("/v1/queue")).status, { timeout: 60_000 }).toBe(200);
});

test("nothing piles up behind a reader that has stopped, and it is dropped", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_MAX_STALL_SECONDS: "0.2" });
  const sweep = { "solver.seed": { from: 1, to: 100_000 } };
  const path = (await api.post("/v1/batches", { ...SMALL_JOB, label: "x".repeat(500), sweep })).headers.location;
  const download = request(`${api.url}${path}/results?format=csv`).end();
  const [[, served], [response]] = await Promise.all([once(api.server, "request"), once(download, "response")]);
  const { socket } = served as ServerResponse;
  await once(served, "close");
  expect(socket?.bytesWritten).toBeLessThan(25 * MEGABYTE);
  await expect(text(response)).rejects.toThrow("aborted");
});
