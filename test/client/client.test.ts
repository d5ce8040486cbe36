import { expect, test } from "vitest";
import { SiteqClient, SiteqError } from "../../index.js";
import { workbook } from "../formats/read/samples.js";
import { startReceiver } from "../support/receiver.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

const redis = useRedis();
const model = { maxCenters: 1 };

test("a file becomes a dataset, a job, a solution and a log, and all can be deleted", async () => {
  const { client } = await startStack(redis.namespace());
  const dataset = await client.uploadDataset(new TextEncoder().encode("name,x,y\nå,0,0\nb,3,4\nc,6,8\n"), {
    id: "name",
  });
  expect(dataset.file.used.coords).toEqual(["x", "y"]);
  const job = await client.run({ data: dataset.id, model });
  expect(job.result).toMatchObject({ objective: 10, centers: [{ id: "b" }] });
  expect(await client.getSolution(job.id)).toEqual(job.result);
  expect(await client.exportSolution(job.id, "csv")).toContain("å");
  expect(await client.getLog(job.id)).toBeTypeOf("string");

  await client.deleteJob(job.id);
  await client.deleteDataset(dataset.id);
  await expect(client.getJob(job.id)).rejects.toMatchObject({ status: 404 });
  await expect(client.getDataset(dataset.id)).rejects.toMatchObject({ status: 404 });
});

test("an upload as data brings the settings of its files, and the request's own win", async () => {
  const { client } = await startStack(redis.namespace(), { workers: 0 });
  const rows = (...lines: string[]) => lines.map((line) => line.split(","));
  const bytes = await workbook({
    Customers: rows("id,x,y", "a,0,0", "b,3,4"),
    Yards: rows("id,x,y,excluded", "W,0,0,yes", "E,3,4,no"),
    Settings: rows("rate,2", "circuity,1.5"),
  });
  const data = await client.uploadDataset(new Uint8Array(bytes), { "sites.sheet": "Yards" });
  const job = await client.submit({ data, model: { rate: 3, circuity: undefined } });
  expect(job).toMatchObject({ datasetId: data.id, model: { rate: 3, circuity: 1.5, excludedSites: [0] } });
  const batch = await client.submitBatch({ data, sweep: { "model.volumeScale": [1.1] } });
  const { items } = await client.listJobs({ batchId: batch.id });
  expect(items[0].model).toMatchObject({ rate: 2, volumeScale: 1.1, excludedSites: [0] });
});

test("a batch's rows come in order across pages", async () => {
  const { client } = await startStack(redis.namespace(), { workers: 0 });
  const { id } = await client.submitBatch({ data: { points: [[0]] }, sweep: { "solver.seed": { from: 0, to: 1200 } } });
  const seeds = [];
  for await (const { params } of client.batchResults(id)) seeds.push(params["solver.seed"]);
  expect(seeds).toEqual([...Array(1201).keys()]);
  await client.cancelBatch(id);
  expect((await client.waitForBatch(id)).counts.cancelled).toBe(1201);
  await expect(client.retryBatch(id)).rejects.toMatchObject({ status: 409 });
  await client.deleteBatch(id);
  expect((await client.listBatches()).items).toEqual([]);
});

test("a refusal names its fields, an own key repeats a submit, and an abort stops only the wait", async () => {
  const { client } = await startStack(redis.namespace(), { workers: 0 });
  const refusal = await client.submit({ data: { points: [[0]] }, model: { capacity: -1 } }).catch((error) => error);
  expect(refusal).toBeInstanceOf(SiteqError);
  expect(refusal).toMatchObject({ status: 422, errors: [{ pointer: "/model/capacity" }] });

  const submit = () => client.submit({ data: { points: [[0]] } }, { idempotencyKey: "mine" });
  const { id } = await submit();
  await expect(client.wait(id, { signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ name: "TimeoutError" });
  expect(await submit()).toMatchObject({ id, status: "queued" });
});

test("a busy answer, silence and a body cut short are each tried again with the same key", async () => {
  const answers = [
    (response) => response.writeHead(503, { "retry-after": "0" }).end(),
    () => {},
    (response) => response.writeHead(202, { "content-length": 99 }).write('{"id":', () => response.destroy()),
  ];
  const server = await startReceiver((response, index) =>
    (answers[index] ?? (() => response.end('{"id":"j"}')))(response),
  );
  expect(await new SiteqClient({ url: server.url, timeoutSeconds: 1 }).submit({})).toEqual({ id: "j" });
  expect(server.received.length).toBeGreaterThanOrEqual(4);
  expect(new Set(server.received.map(({ headers }) => headers["idempotency-key"])).size).toBe(1);
});

test("it gives up when Retry-After is beyond its patience, and on a server that is not siteq", async () => {
  const busy = await startReceiver((response) => response.writeHead(429, { "retry-after": "3600" }).end());
  await expect(new SiteqClient({ url: busy.url }).getQueue()).rejects.toMatchObject({
    status: 429,
    retryAfterSeconds: 3600,
  });
  expect(busy.received).toHaveLength(1);

  const other = await startReceiver((response) => response.end("<html>"));
  const client = new SiteqClient({ url: other.url, retrySeconds: 0.2 });
  await expect(client.getQueue()).rejects.toThrow("Is it a siteq service?");
  await expect(client.events("j").next()).rejects.toThrow("Is it a siteq service?");
});

test("a long CSV comes in pages that join into the whole", async () => {
  const { client, url } = await startStack(redis.namespace(), { workers: 0 });
  const sweep = { "model.openingCost": { from: 1, to: 2500 } };
  const { id } = await client.submitBatch({ data: { points: [[0]] }, sweep });
  const whole = Buffer.from(await (await fetch(`${url}/v1/batches/${id}/results?format=csv`)).arrayBuffer()).toString();
  expect(whole.trim().split("\n")).toHaveLength(2501);
  expect(await client.exportBatchResults(id)).toBe(whole);
});

test("a service with no histories and no pages of CSV still serves", async () => {
  const statuses = { "/v1/jobs/j": 200, "/v1/batches/b/results?format=csv": 200 };
  const { url } = await startReceiver((response, _, { path }) =>
    response.writeHead(statuses[path] ?? (path.includes("limit") ? 422 : 404)).end("{}"),
  );
  const client = new SiteqClient({ url: new URL(url).origin });
  expect([await client.getHistory("j"), await client.exportBatchResults("b")]).toEqual([{ samples: [] }, "{}"]);
  await expect(client.getHistory("gone")).rejects.toMatchObject({ status: 404 });
});
