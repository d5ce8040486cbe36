import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { runWorker, SMALL_JOB, serveApi, WAIT } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

test("a sweep runs its grid in order, and its rows come paged and as CSV", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const sweep = { "model.maxCenters": [1, 2], "model.openingCost": { from: 0.1, to: 0.3, step: 0.1 } };
  const { status, body: batch } = await api.post("/v1/batches", { ...SMALL_JOB, label: "=grid", sweep }, WAIT);
  expect({ status, batch }).toMatchObject({ status: 200, batch: { status: "completed", counts: { completed: 6 } } });

  const path = `/v1/batches/${batch.id}`;
  const first = (await api.get(`${path}/results?limit=4`)).body;
  const rest = (await api.get(`${path}/results?cursor=${first.next}`)).body;
  const rows = [...first.items, ...rest.items];
  expect(rows.map(({ params, objective }) => [...Object.values(params), objective.toFixed(1)].join(" "))).toEqual([
    ...["1 0.1 16.1", "1 0.2 16.2", "1 0.3 16.3"],
    ...["2 0.1 7.2", "2 0.2 7.4", "2 0.3 7.6"],
  ]);
  const table = parse((await api.get(`${path}/results?format=csv`)).text, { columns: true });
  expect(table[2]).toMatchObject({ jobId: rows[2].jobId, label: "'=grid", "model.openingCost": "0.3" });
  let pages = "";
  for (let query = "?format=csv&limit=2"; query; ) {
    const { text, headers } = await api.get(`${path}/results${query}`);
    pages += text;
    query = /^<(.*)>; rel="next"$/.exec(headers.link ?? "")?.[1];
  }
  expect(pages).toBe((await api.get(`${path}/results?format=csv`)).text);

  expect((await api.get(`/v1/jobs?batchId=${batch.id}`)).body.items).toHaveLength(6);
  expect((await api.get("/v1/batches?status=completed")).body.items).toEqual([batch]);
  expect((await api.post(`${path}/retry`)).body.counts).toEqual(batch.counts);
  expect((await api.delete(path)).status).toBe(204);
  expect((await api.get(`/v1/jobs/${rows[0].jobId}`)).status).toBe(404);
});

test("a row has its summary, or the reason why it is infeasible, after the released columns", async () => {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  const request = { data: { points: [[0], [4]] }, model: { maxCenters: 1 }, sweep: { "model.capacity": [1, 2] } };
  const path = `/v1/batches/${(await api.post("/v1/batches", request, WAIT)).body.id}/results`;
  const [infeasible, solved] = (await api.get(path)).body.items;
  expect(infeasible).toMatchObject({ summary: null, reason: expect.stringContaining("capacity") });
  expect(solved.summary).toMatchObject({ servedShare: 1, meanDistance: 2, maxDistance: 4 });
  expect(solved).not.toHaveProperty("reason");
  expect(solved.costDetail).toMatchObject({ transport: 4, opening: 0 });
  const table = parse((await api.get(`${path}?format=csv`)).text);
  expect(table.map((cells) => cells[23])).toEqual(["costDetail.transport", "", "4"]);
  expect(table.map((cells) => cells.slice(15, 23))).toEqual([
    ["rootBound", "totalWeight", "servedWeight", "servedShare", "meanDistance", "maxDistance", "unit", "reason"],
    [expect.any(String), "", "", "", "", "", "", infeasible.reason],
    [expect.any(String), "2", "2", "1", "2", "4", "", ""],
  ]);
});

test("a long list is accepted whole, streams as CSV, and can be cancelled", async () => {
  const api = await serveApi(redis.namespace().env);
  const jobs = Array.from({ length: 2345 }, (_, index) => ({
    label: `${index}`.padEnd(120),
    data: { points: [[index]] },
  }));
  const path = (await api.post("/v1/batches", { jobs })).headers.location;
  const table = parse<{ label: string }>((await api.get(`${path}/results?format=csv`)).text, { columns: true });
  expect(table.map(({ label }) => label)).toEqual(jobs.map(({ label }) => label));

  await api.post(`${path}/cancel`);
  expect((await api.get(`${path}`, WAIT)).body).toMatchObject({ status: "cancelled", counts: { cancelled: 2345 } });
});

test("one bad job at the end leaves nothing behind", async () => {
  const api = await serveApi(redis.namespace().env);
  const jobs = [...Array(3000).fill({}), { solver: { warmStart: { centers: [5] } } }];
  const { body } = await api.post("/v1/batches", { ...SMALL_JOB, jobs });
  expect(body).toMatchObject({ status: 422, errors: [{ pointer: "/jobs/3000/solver/warmStart/centers" }] });
  expect((await api.get("/v1/queue")).body.queued).toBe(0);
});

test("a sweep of 100,000 jobs is accepted, and its last job is there", async () => {
  const api = await serveApi(redis.namespace().env);
  const sweep = { "solver.seed": { from: 1, to: 100 }, "model.capacity": { from: 0.001, to: 1, step: 0.001 } };
  const { body: batch } = await api.post("/v1/batches", { ...SMALL_JOB, sweep });
  expect(batch).toMatchObject({ total: 100_000, counts: { queued: 100_000 } });
  const [row] = (await api.get(`/v1/batches/${batch.id}/results?limit=1`)).body.items;
  const { body: last } = await api.get(`/v1/jobs/${row.jobId.replace(/0$/, "99999")}`);
  expect(last).toMatchObject({ batchId: batch.id, solver: { seed: 100 }, model: { capacity: 1 } });
});

test("datasets can be swept", async () => {
  const api = await serveApi(redis.namespace().env);
  const upload = async (x: number) => (await api.post("/v1/datasets", { points: [[x]] })).body.id;
  const data = [await upload(1), await upload(2)];
  const { body: batch } = await api.post("/v1/batches", { sweep: { data } });
  const { items } = (await api.get(`/v1/jobs?batchId=${batch.id}`)).body;
  expect(items.map(({ datasetId }) => datasetId)).toEqual(data);
});
