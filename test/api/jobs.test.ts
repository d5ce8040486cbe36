import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { ENDLESS_JOB, runWorker, SMALL_JOB, serveApi, WAIT } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

test("a job is accepted, solved, read in every format and deleted", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  const submitted = await api.post("/v1/jobs", { ...SMALL_JOB, label: "north" });
  const path = `/v1/jobs/${submitted.body.id}`;
  expect(submitted).toMatchObject({
    status: 202,
    headers: { location: path },
    body: { status: "queued", label: "north", priority: 5, result: null, solver: { method: "auto", timeLimit: 60 } },
  });
  expect((await api.get(`${path}/solution`)).status).toBe(409);
  expect((await api.delete(path)).status).toBe(409);
  expect((await api.get("/v1/queue")).body).toMatchObject({ queued: 1, running: 0, backlog: 1, workers: 0 });

  await runWorker(env);
  const { body: job } = await api.get(path, WAIT);
  expect(job).toMatchObject({ status: "completed", result: { outcome: "optimal", objective: 9, outliers: [4] } });
  expect((await api.get(`${path}/solution`)).body).toEqual(job.result);
  expect((await api.get(`${path}/solution?format=csv`)).text.trim().split("\n")).toHaveLength(6);
  expect((await api.get(`${path}/solution?format=geojson`)).type).toBe("application/geo+json");
  expect((await api.get(`${path}/solution?format=svg`)).headers["content-security-policy"]).toContain("sandbox");
  expect((await api.get(`${path}/log`)).type).toBe("text/plain");
  expect((await api.post(`${path}/cancel`)).status).toBe(409);

  const { text: metrics } = await api.get("/metrics");
  expect(metrics).toContain('siteq_job_outcomes_total{outcome="optimal"} 1\n');
  expect(metrics).toContain('siteq_job_wait_seconds_bucket{le="+Inf"} 1\n');
  expect(metrics).toContain("siteq_job_solve_seconds_count 1\n");
  expect(metrics).toContain("siteq_backlog 0\n");
  expect(metrics).toContain('siteq_http_request_seconds_count{method="GET",route="/v1/jobs/{id}/log",status="200"} 1');

  expect((await api.delete(path)).status).toBe(204);
  expect((await api.get(path)).status).toBe(404);
});

test("Prefer: wait gives 200 for a job that ends, an infeasible one too, and a cancelled job keeps its best", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const infeasible = await api.post("/v1/jobs", { ...SMALL_JOB, model: { maxCenters: 1, capacity: 2 } }, WAIT);
  expect(infeasible).toMatchObject({ status: 200, body: { status: "completed", result: { outcome: "infeasible" } } });
  expect((await api.get(`/v1/jobs/${infeasible.body.id}/solution?format=csv`)).status).toBe(409);

  const path = (await api.post("/v1/jobs", ENDLESS_JOB)).headers.location;
  await (await api.events(`${path}/events`)).until(({ data }) => data.objective ?? data.progress?.objective);
  expect((await api.get(`${path}/solution`)).body.assignment).toHaveLength(60);
  const { body: cancelled } = await api.post(`${path}/cancel`);
  expect(cancelled).toMatchObject({ status: "cancelled", result: { outcome: "feasible", stoppedBy: "cancel" } });
});

test("the solution of large data is written as a file, also after its dataset was deleted", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const points = Array.from({ length: 400 }, (_, index) => ({ id: `${index}`.padEnd(900, "é"), coords: [index, 0] }));
  const { body: job } = await api.post("/v1/jobs", { data: { points, sites: [[0, 0]] } }, WAIT);
  await api.delete(`/v1/datasets/${job.datasetId}`);
  const lines = (await api.get(`/v1/jobs/${job.id}/solution?format=csv`)).text.trim().split("\n");
  expect(lines.slice(1).map((line) => line.split(",")[0])).toEqual(points.map(({ id }) => id));
});

test("a wait that runs out gives 202, and is cut to the longest that the service allows", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_MAX_WAIT_SECONDS: "0.05" });
  expect(await api.post("/v1/jobs", SMALL_JOB, { prefer: "respond-async, wait=9999999999" })).toMatchObject({
    status: 202,
    headers: { "preference-applied": "wait=0.05" },
    body: { status: "queued" },
  });
});

test("lists filter and page, newest first", async () => {
  const api = await serveApi(redis.namespace().env);
  const ids: string[] = [];
  for (const label of ["a", "b", "a&ü", "a", "a"])
    ids.push((await api.post("/v1/jobs", { ...SMALL_JOB, label })).body.id);
  await api.post(`/v1/jobs/${ids[1]}/cancel`);
  const list = async (query: string) => {
    const { items, next } = (await api.get(`/v1/jobs?${query}`)).body;
    return { found: items.map(({ id }) => ids.indexOf(id)), next };
  };
  const first = await list("label=a&limit=2");
  expect(first.found).toEqual([4, 3]);
  expect(await list(`label=a&limit=2&cursor=${first.next}`)).toEqual({ found: [0], next: null });
  expect((await api.get("/v1/jobs?limit=1001")).body.detail).toContain("from 1 to 1000");
  expect((await list("status=cancelled")).found).toEqual([1]);
  expect((await list(`label=${encodeURIComponent("a&ü")}`)).found).toEqual([2]);
});

test("a list can leave out the jobs of batches, also in a search and across pages", async () => {
  const api = await serveApi(redis.namespace().env);
  const lone: string[] = [];
  for (const label of ["north depots", "south", "north shops"]) {
    lone.unshift((await api.post("/v1/jobs", { ...SMALL_JOB, label })).body.id);
    await api.post("/v1/batches", { ...SMALL_JOB, label, sweep: { "model.maxCenters": [1, 2] } });
  }
  const list = async (query: string) => (await api.get(`/v1/jobs?${query}`)).body;
  const ids = ({ items }) => items.map(({ id }) => id);
  expect((await list("lone=false")).items).toHaveLength(9);
  expect(ids(await list("lone=true&status=queued"))).toEqual(lone);
  const first = await list("lone=true&search=north&limit=1");
  const second = await list(`lone=true&search=north&limit=1&cursor=${first.next}`);
  expect([ids(first), ids(second), second.next]).toEqual([[lone[0]], [lone[2]], null]);
  expect(await list("lone=true&batchId=batch_1")).toMatchObject({
    status: 422,
    detail: expect.stringMatching(/one of/),
  });
});

test("an idempotency key gives one job on any instance, however its body is written, and refuses another body", async () => {
  const { env } = redis.namespace();
  const [one, other] = [await serveApi(env), await serveApi(env)];
  const key = { "idempotency-key": "once" };
  const { body: dataset } = await one.post("/v1/datasets", SMALL_JOB.data);
  const request = { data: dataset.id, webhook: { url: "https://receiver.invalid/" } };
  const answers = await Promise.all([one, other, one, other].map((api) => api.post("/v1/jobs", request, key)));
  expect(new Set(answers.map(({ text }) => text)).size).toBe(1);
  expect(answers.filter(({ headers }) => headers["idempotent-replayed"])).toHaveLength(3);

  await one.delete(`/v1/datasets/${dataset.id}`);
  const rewritten = JSON.stringify({ webhook: request.webhook, data: request.data }, null, 2);
  expect((await other.post("/v1/jobs", rewritten, key)).body).toEqual(answers[0].body);
  expect((await one.post("/v1/jobs", SMALL_JOB, key)).status).toBe(422);
  expect((await one.post("/v1/batches", { ...SMALL_JOB, jobs: [{}] }, key)).status).toBe(422);
  expect((await one.get("/v1/jobs")).body.items).toHaveLength(1);
});

test("a replay of a job that has ended gives its whole result", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const key = { "idempotency-key": "once" };
  const { body: first } = await api.post("/v1/jobs", SMALL_JOB, { ...key, ...WAIT });
  expect(first.result.outliers).toEqual([4]);
  for (const headers of [key, { ...key, ...WAIT }]) {
    expect((await api.post("/v1/jobs", SMALL_JOB, headers)).body.result).toEqual(first.result);
  }
});

test("each kind of bad request has its status, as problem+json", async () => {
  const api = await serveApi(redis.namespace().env);
  const gzip = { "content-encoding": "gzip" };
  const cases = [
    [202, api.post("/v1/jobs", gzipSync(JSON.stringify(SMALL_JOB)), gzip)],
    [400, api.post("/v1/jobs", "{")],
    [400, api.post("/v1/jobs", "")],
    [400, api.post("/v1/jobs", "{}", gzip)],
    [400, api.post("/v1/jobs", SMALL_JOB, { "idempotency-key": "k".repeat(256) })],
    [400, api.get("/v1/jobs/%E0")],
    [404, api.get("/v1/jobs/meta")],
    [404, api.get("/v1/jobs/wait/events")],
    [404, api.get("/v2")],
    [405, api.send("put", "/v1/jobs", {})],
    [415, api.post("/v1/jobs", SMALL_JOB, { "content-type": "text/plain" })],
    [415, api.post("/v1/jobs", SMALL_JOB, { "content-type": "application/json; charset=latin1" })],
    [415, api.post("/v1/jobs", SMALL_JOB, { "content-encoding": "compress" })],
    [422, api.post("/v1/jobs", "null")],
    [422, api.post("/v1/jobs", { data: "ds_none" })],
    ...["limit=0", "limit=1001", "limit=x", "cursor=x", "status=done", "label=a&label=b", "lable=a"].map(
      (query) => [422, api.get(`/v1/jobs?${query}`)] as const,
    ),
  ] as const;
  const answers = await Promise.all(cases.map(([, answer]) => answer));
  expect(answers.map(({ status }) => status)).toEqual(cases.map(([status]) => status));

  expect((await api.post("/v1/jobs", { ...SMALL_JOB, model: { capacty: 1 } }, { "x-request-id": "r1" })).body).toEqual({
    type: "about:blank",
    title: "Unprocessable Entity",
    status: 422,
    detail: 'model.capacty is not a known field; did you mean "capacity"?',
    requestId: "r1",
    errors: [{ pointer: "/model/capacty", detail: 'model.capacty is not a known field; did you mean "capacity"?' }],
  });
});

test("a search finds labels by their words, in any case and any script", async () => {
  const api = await serveApi(redis.namespace().env);
  const labels = ["Évora depots", "north DEPOT, 50%", 'a "b"\nc', "ΟΔΟΣ Straße", null];
  for (const label of labels) await api.post("/v1/jobs", { ...SMALL_JOB, label });
  await api.post("/v1/batches", { ...SMALL_JOB, label: "Ports", jobs: [{}, { label: "évora port" }, { label: null }] });
  const search = async (text: string, path = "/v1/jobs") =>
    (await api.get(`${path}?search=${encodeURIComponent(text)}`)).body.items.map(({ label }) => label);
  expect(await search("depot")).toEqual([labels[1], labels[0]]);
  expect(await search("ÉVORA")).toEqual(["évora port", labels[0]]);
  expect(await search(" depot  évo ")).toEqual([labels[0]]);
  expect(await search("0%")).toEqual([labels[1]]);
  expect(await search('"b"')).toEqual([labels[2]]);
  expect(await search("οδος straße")).toEqual([labels[3]]);
  for (const absent of ["null", ".", "\\n"]) expect(await search(absent)).toEqual([]);
  expect(await search(" ")).toHaveLength(8);
  expect(await search("port", "/v1/batches")).toEqual(["Ports"]);
  expect(await search("depot", "/v1/batches")).toEqual([]);
});
