/** What a list of different problems needs of a submit: invalid jobs, metadata, retention, and finding work again. */
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { serveApi } from "../support/http.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { DATA, openStore, until } from "../support/store.js";

const redis = useRedis();
const BAD_PLACE = { points: [{ lat: 95, lon: 0 }] };

async function start(env = {}) {
  const namespace = redis.namespace();
  const api = await serveApi({ ...namespace.env, SITEQ_API_KEYS: "ann:ann,bob:bob", ...env });
  return { ...openStore(namespace), api: api.as("ann") };
}

test("each kind of invalid job is named in a refusal, and fails alone with skipInvalid", async () => {
  const { api, claim } = await start({ SITEQ_MAX_POINTS: "3", SITEQ_OWNER_LIMITS: '{"*":{"bestPriority":3}}' });
  const { url } = await startReceiver();
  const faults = [
    [{ data: BAD_PLACE }, "data.points[0].lat must be at most 90, not 95"],
    [{ data: { points: [[0], [1, 2]] } }, "data.points[1] has 2 coordinates"],
    [{ data: { points: [[0], [1], [2], [3]] } }, "data.points has 4 points; the limit is 3"],
    [{ data: `ds_${"0".repeat(32)}` }, "which does not exist"],
    [{ model: { requiredSites: [9] } }, "names site 9"],
    [{ model: { capacty: 1 } }, 'did you mean "capacity"?'],
    [{ priority: 1 }, "is better than your work may have"],
    [{ webhook: { url } }, "webhook.url is refused"],
    [{ metadata: { text: "é".repeat(2100) } }, "metadata has 4,211 bytes as JSON; the limit is 4,096"],
    [{ retentionSeconds: 5 }, "it is a field of the whole batch"],
  ] as const;
  const jobs = faults.map(([job], at) => ({ metadata: { at }, ...job, label: `file ${at}.csv` }));
  for (const [at, job] of jobs.entries()) {
    const { body } = await api.post("/v1/batches", { data: DATA, jobs: [{}, job] });
    expect(body.detail).toContain(faults[at][1]);
    expect(body.errors[0]).toMatchObject({ pointer: expect.stringMatching(/^\/jobs\/1\//) });
    expect(body.detail).toContain(`(in job "file ${at}.csv")`);
  }
  const inherited = await api.post("/v1/batches", {
    model: { requiredSites: [9] },
    jobs: [{ data: DATA, label: "a" }],
  });
  expect(inherited.body.detail).toMatch(/^model.requiredSites.* \(in job 0, "a"\)$/);

  const request = { data: DATA, skipInvalid: true, jobs: [...jobs, null, { label: 7 }, { label: "good" }] };
  const { status, body: batch } = await api.post("/v1/batches", request);
  expect({ status, batch }).toMatchObject({ status: 202, batch: { invalid: 12, counts: { queued: 1, failed: 12 } } });
  const path = `/v1/batches/${batch.id}`;
  const rows = (await api.get(`${path}/results`)).body.items;
  for (const [at, [job, message]] of faults.entries()) {
    const error = { code: "invalid_request", message: expect.stringContaining(message) };
    const metadata = "metadata" in job ? null : { at };
    expect(rows[at]).toMatchObject({ label: `file ${at}.csv`, status: "failed", error, metadata });
  }
  const failed = (await api.get(`/v1/jobs?batchId=${batch.id}&status=failed`)).body.items;
  expect(failed).toHaveLength(12);
  expect(failed[0]).toMatchObject({ attempts: 0, datasetId: "", finishedAt: batch.createdAt, result: null });
  // A refused address must not be called for the sake of saying that it is refused.
  expect(failed[7]).toMatchObject({ error: { message: expect.stringContaining("webhook.url") }, webhook: null });
  const reads = ["", "/log", "/history", "/solution", `/comparison?from=${failed[1].id}`];
  const answers = await Promise.all(reads.map((rest) => api.get(`/v1/jobs/${failed[0].id}${rest}`)));
  expect(answers.map(({ status }) => status)).toEqual([200, 200, 200, 409, 409]);
  expect((await api.get(`${path}/results?format=html`)).text).toContain("file 0.csv");

  const good = await claim();
  expect(good.jobId).toBe(rows[12].jobId);
  await good.complete();
  expect((await api.get(path)).body).toMatchObject({ status: "completed", counts: { completed: 1, failed: 12 } });
});

test("skipInvalid passes over a sweep's invalid combinations, but not over a fault of the request itself", async () => {
  const { api, putData, claim } = await start({ SITEQ_WEBHOOK_ALLOW: "loopback" });
  const sweep = { data: ["ds_none", (await putData()).id], "solver.method": ["auto", "mip"] };
  const batch = (await api.post("/v1/batches", { solver: { cuts: [] }, sweep, skipInvalid: true })).body;
  const claimed = await claim();
  expect(claimed).toMatchObject({ datasetId: sweep.data[1], solver: { method: "mip" } });
  await claimed.complete();
  expect((await api.get(`/v1/batches/${batch.id}/results`)).body.items).toMatchObject([
    { status: "failed", params: { data: "ds_none", "solver.method": "auto" } },
    { status: "failed" },
    { status: "failed", error: { message: expect.stringContaining("solver.cuts has no effect") } },
    { status: "completed" },
  ]);

  const hooked = { data: BAD_PLACE, webhook: { url: (await startReceiver()).url } };
  for (const [request, message] of [
    [{ data: BAD_PLACE, jobs: [{}] }, "data.points[0].lat"],
    [{ data: DATA, sweep: { "model.maxCenters": [-1, 1] } }, "must be at least"],
    [{ data: DATA, jobs: [] }, "must not be empty"],
    [{ jobs: Array(1001).fill(hooked) }, "over 1,000 invalid jobs with webhooks"],
  ] as const) {
    const { status, body } = await api.post("/v1/batches", { ...request, skipInvalid: true });
    expect([status, body.detail]).toEqual([422, expect.stringContaining(message)]);
  }
});

test("metadata comes back as it was sent, and work without any looks as it did", async () => {
  const { api } = await start();
  const metadata = { order: "=A1", "": [null, 0.1 + 0.2, {}, []], half: "\ud800", nested: { z: null, a: 2 ** 53 - 1 } };
  const key = { "idempotency-key": "k" };
  const job = (await api.post("/v1/jobs", { data: DATA, metadata }, key)).body;
  for (const shown of [job, (await api.get(`/v1/jobs/${job.id}`)).body, (await api.get("/v1/jobs")).body.items[0]]) {
    expect(JSON.stringify(shown.metadata)).toBe(JSON.stringify(metadata));
  }
  const reordered = Object.fromEntries(Object.entries(metadata).reverse());
  expect((await api.post("/v1/jobs", { data: DATA, metadata: reordered }, key)).body.id).toBe(job.id);
  expect((await api.post("/v1/jobs", { data: DATA, metadata: {} }, key)).status).toBe(422);

  const jobs = [{ metadata: {} }, {}, { metadata: { own: 1 } }];
  const batch = (await api.post("/v1/batches", { data: DATA, metadata: { night: 3 }, jobs })).body;
  expect(batch.metadata).toEqual({ night: 3 });
  const results = `/v1/batches/${batch.id}/results`;
  expect((await api.get(results)).body.items.map((row) => row.metadata)).toEqual([{}, { night: 3 }, { own: 1 }]);
  const table = parse((await api.get(`${results}?format=csv`)).text, { columns: true });
  expect(table.map((row) => row.metadata)).toEqual(["{}", '{"night":3}', '{"own":1}']);

  for (const [text, message] of [
    ["[1]", "metadata must be an object"],
    ['{"ids":[9007199254740993]}', "metadata.ids[0] is too large a number"],
    ['{"__proto__":1}', "__proto__"],
  ]) {
    expect((await api.post("/v1/jobs", `{"data":{"points":[[0]]},"metadata":${text}}`)).body.detail).toContain(message);
  }
  const plain = (await api.post("/v1/batches", { data: DATA, jobs: [{}] })).body;
  const row = (await api.get(`/v1/batches/${plain.id}/results`)).body.items[0];
  const fields = [plain, row, (await api.get(`/v1/jobs/${row.jobId}`)).body].flatMap(Object.keys);
  expect(fields.filter((name) => ["metadata", "retentionSeconds", "invalid"].includes(name))).toEqual([]);
});

test("work outlives the default retention by its own, up to the operator's limit", async () => {
  const { api } = await start({ SITEQ_RETENTION_SECONDS: "0.2", SITEQ_MAX_RETENTION_SECONDS: "1000" });
  const kept = (await api.post("/v1/jobs", { data: DATA, retentionSeconds: 1000 })).body;
  const plain = (await api.post("/v1/jobs", { data: DATA })).body;
  for (const { id } of [kept, plain]) await api.post(`/v1/jobs/${id}/cancel`);
  await until(async () => (await api.get(`/v1/jobs/${plain.id}`)).status === 404);
  expect((await api.get(`/v1/jobs/${kept.id}`)).body).toMatchObject({ retentionSeconds: 1000 });
  const detail = "retentionSeconds is 1,001; the limit is 1,000 (SITEQ_MAX_RETENTION_SECONDS)";
  const longer = { data: DATA, retentionSeconds: 1001 };
  expect((await api.post("/v1/jobs", longer)).body.detail).toBe(detail);
  expect((await api.post("/v1/batches", { ...longer, skipInvalid: true, jobs: [{}] })).body.detail).toBe(detail);
});

test("a list of several chunks that is submitted again, also twice at once, is one batch and keeps its results", async () => {
  const { api, claim, store } = await start();
  const jobs = Array.from({ length: 1200 }, (_, at) => ({ data: at % 500 === 1 ? BAD_PLACE : { points: [[at]] } }));
  const submit = (request = {}) =>
    api.post("/v1/batches", { jobs, skipInvalid: true, ...request }, { "idempotency-key": "k" });
  const [first, second] = await Promise.all([submit(), submit()]);
  await (await claim()).complete();
  const third = await submit();
  expect([second.body.id, third.body.id]).toEqual([first.body.id, first.body.id]);
  expect(third.body.counts).toMatchObject({ queued: 1196, completed: 1, failed: 3 });
  expect(await store.getQueue()).toMatchObject({ queued: 1196 });
  expect((await submit({ jobs: jobs.with(1, { data: DATA }) })).body.detail).toContain("used with another request");
});

test("lists take a period, and datasets are listed in pages for their owner alone", async () => {
  const { api, putData } = await start();
  const made = { jobs: [], batches: [], datasets: [] };
  for (let at = 0; at < 3; at++) {
    made.jobs.push((await api.post("/v1/jobs", { data: DATA })).body);
    made.batches.push((await api.post("/v1/batches", { data: DATA, jobs: [{}] })).body);
    made.datasets.push((await api.post("/v1/datasets", { points: [[at]] })).body);
  }
  for (const [list, [a, b, c]] of Object.entries(made)) {
    const ids = async (query: string) =>
      (await api.get(`/v1/${list}?${list === "jobs" ? "lone=true&" : ""}${query}`)).body.items.map(({ id }) => id);
    expect(await ids(`createdAfter=${b.createdAt}`)).toEqual([c.id, b.id]);
    expect(await ids(`createdAfter=2001-01-01&createdBefore=${b.createdAt.replace("Z", "%2B00:00")}`)).toEqual([a.id]);
    expect(await ids("createdBefore=2001-01-01")).toEqual([]);
    for (const bad of ["yesterday", "2030-02-30", "2030-01-01T00:00:00"]) {
      expect((await api.get(`/v1/${list}?createdAfter=${bad}`)).body.detail).toContain("must be a date");
    }
  }

  // Many of these share a millisecond, and there are more than one step of the script reads.
  const owners = Array.from({ length: 1100 }, (_, at) => (at % 50 < 2 ? "ann" : "bob"));
  const all = await Promise.all(owners.map((owner, at) => putData({ points: [[at, 0]] }, owner)));
  await api.delete(`/v1/datasets/${made.datasets[0].id}`);
  const listed = [];
  for (let cursor = ""; cursor !== null; ) {
    const { items, next } = (await api.get(`/v1/datasets?limit=7${cursor && `&cursor=${cursor}`}`)).body;
    listed.push(...items);
    cursor = next;
  }
  const expected = [...all.filter((_, at) => owners[at] === "ann"), ...made.datasets.slice(1)];
  expect(listed.map(({ id }) => id).sort()).toEqual(expected.map(({ id }) => id).sort());
  expect(listed.at(-1)).toEqual({ ...made.datasets[1], expiresAt: expect.any(String) });
});
