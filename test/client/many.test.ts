import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { groupRows } from "../../client/index.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";

const redis = useRedis();

const ROWS = [
  { region: "north", id: "Lille", lat: 50.63, lon: 3.06 },
  { region: "south", id: "Nice", lat: 43.7, lon: 7.27 },
  { region: "bad", id: "Typo", lat: 457.6, lon: 4.84 },
  { region: "north", id: "Arras", lat: 50.29, lon: 2.78, weight: 5 },
];
const ONE_CENTER = { model: { maxCenters: 1 } };

async function all<Item>(items: AsyncIterable<Item>) {
  const found: Item[] = [];
  for await (const item of items) found.push(item);
  return found;
}

test("rows that are grouped by a column come back with their results, and the invalid group is named", async () => {
  const { client } = await startStack(redis.namespace());
  const seen = [];
  const solutions = await all(
    client.solveMany(groupRows(ROWS, "region"), ONE_CENTER, { onProgress: (batch) => seen.push(batch) }),
  );
  expect(solutions).toMatchObject([
    { label: "north", result: { assignment: [1, 1] }, problem: { rows: [ROWS[0], ROWS[3]] }, error: null },
    { label: "south", result: { objective: 0 } },
    {
      label: "bad",
      result: null,
      error: { code: "invalid_request", message: "data.points[0].lat must be at most 90, not 457.6" },
    },
  ]);
  expect(seen.at(-1)).toMatchObject({ status: "completed", invalid: 1, counts: { completed: 2, failed: 1 } });

  const table = parse((await all(client.batchSolutionsCsv(seen[0].id))).join(""), { columns: true });
  expect(table.map(({ label, id, center }) => `${label} ${id} ${center}`)).toEqual([
    "north Lille Arras",
    "north Arras Arras",
    "south Nice Nice",
  ]);
  await expect(client.retry(solutions[2].jobId)).rejects.toMatchObject({ status: 409 });
  const { id } = await client.createDataset({ points: [[1]] });
  expect((await client.listDatasets({ createdAfter: new Date(0) })).items).toMatchObject([{ id }]);
  await expect(client.submitMany(groupRows(ROWS, "region"), { skipInvalid: false })).rejects.toThrow(
    'jobs[2].data.points[0].lat must be at most 90, not 457.6 (in job "bad")',
  );
});

test("a list that is too long for one body goes by way of datasets, and is the same batch the next time", async () => {
  const { client } = await startStack(redis.namespace(), { env: { SITEQ_MAX_BODY_BYTES: "3000" }, workers: 0 });
  const dataOf = (seed: number) => ({ points: Array.from({ length: 200 }, (_, at) => [at, seed]) });
  const problems = {
    a: { data: dataOf(1) },
    b: { data: dataOf(2), label: "own" },
    c: { data: { points: [[0], [1, 2]] } },
  };
  await expect(client.submitBatch({ jobs: Object.values(problems) })).rejects.toThrow("POST /v1/datasets");
  const batch = await client.submitMany(problems, ONE_CENTER, { idempotencyKey: "night" });
  expect((await all(client.batchResults(batch.id))).map(({ label, status }) => `${label} ${status}`)).toEqual([
    "a queued",
    "own queued",
    "c failed",
  ]);
  expect((await client.listDatasets()).items).toHaveLength(2);
  expect((await client.submitMany(problems, ONE_CENTER, { idempotencyKey: "night" })).id).toBe(batch.id);
  expect(problems.a.data).toEqual(dataOf(1));
});

test("a list that would fill the owner's storage uploads nothing", async () => {
  const env = { SITEQ_OWNER_LIMITS: '{"*":{"storedBytes":20}}' };
  const { client } = await startStack(redis.namespace(), { env, workers: 0 });
  const problems = [{ data: { points: [[1]] } }, { data: { points: [[2]] } }];
  await expect(client.submitMany(problems)).rejects.toThrow("would fill all your storage");
  expect((await client.listDatasets()).items).toEqual([]);
});

test("sites are grouped by the same column, and a row that belongs to no problem is refused", () => {
  const point = ({ lat, lon }) => ({ lat, lon });
  const groups = groupRows(ROWS, "region", { point, sites: [ROWS[1]], data: { unit: "mi" } });
  const place = { lat: 43.7, lon: 7.27 };
  expect(groups.get("south").data).toEqual({ unit: "mi", points: [place], sites: [{ id: "Nice", ...place }] });
  expect(groups.get("north").data.sites).toEqual([]);
  expect(() => groupRows([...ROWS, { lat: 0 }], "region")).toThrow('Row 4 of the points has no "region"');
  expect(() => groupRows(ROWS, "region", { sites: [{ region: "west" }] })).toThrow('"west", which no point has');
});
