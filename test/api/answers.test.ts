/** What a job or batch says of its question, by every way that its data can arrive. */
import { describe, expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { baselineRequest } from "../../formats/write/saving.js";
import { resultsXlsx } from "../../formats/write/xlsx.js";
import { sheetsOf } from "../formats/write/sheets.js";
import { runWorker, serveApi, WAIT } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

const [NOTE, GUESS] = ["Read 4 points.", "X may be degrees."];
const reading = { used: { weight: "people" }, distanceUnit: "min", notes: [NOTE], warnings: [GUESS] };
const xs = [0, 1, 10, 12];
const data = {
  points: xs.map((_, at) => ({ id: ["Ash", "Elm", "Oak", "Yew"][at], weight: at + 1 })),
  costs: xs.map((from) => xs.map((to) => Math.abs(from - to))),
  source: { reading },
};
const WARNINGS = [{ code: "input_guess", message: GUESS }];

async function service() {
  const { env } = redis.namespace();
  const api = await serveApi(env);
  await runWorker(env);
  return { env, api, client: new SiteqClient({ url: api.url }) };
}

test("a job, its report, workbook and comparison have the sentence, the reading and the saving", async () => {
  const { env, api, client } = await service();
  const dataset = (await api.post("/v1/datasets", data)).body;
  expect((await client.getDataset(dataset.id)).reading).toMatchObject(reading);
  const { id } = await client.submit({ data: dataset.id, model: { maxCenters: 2, requiredSites: [1] } });
  const job = await client.wait(id);
  const sentence =
    "2 centers (1 existing) serve all 4 points, at 0.7 min on average by people. " +
    "It is proven that no plan with at most 2 centers (1 existing) costs less.";
  expect(job.result).toMatchObject({ sentence, warnings: WARNINGS, terms: { costUnit: "people × min" } });
  expect(await client.exportSolution(id, "html")).not.toContain("Saving");

  const baseline = await client.wait(
    (await client.submit(baselineRequest(job, { sites: job.model.requiredSites }))).id,
  );
  await api.delete(`/v1/datasets/${dataset.id}`);
  expect((await (await serveApi(env)).get(`/v1/jobs/${id}`)).body.reading).toMatchObject(reading);
  const report = await client.exportSolution(id, "html");
  const { Summary } = await sheetsOf(await client.exportWorkbook(id));
  for (const text of [sentence, GUESS, NOTE, "Saving 90%", "people × min"]) {
    expect(report).toContain(text);
    expect(Summary.flat()).toContain(text);
  }
  expect(Summary).toContainEqual(["model.requiredSites", "Elm"]);
  const comparison = await client.exportComparison(baseline.id, id);
  for (const text of [`B: ${sentence}`, `A and B: ${GUESS}`, NOTE]) expect(comparison).toContain(text);
  expect((await api.get(`/v1/jobs/${id}/comparison?from=job_gone`)).body.detail).toContain('"job_gone"');
});

test("an upload's guesses reach the result, under the name of its column", async () => {
  const { client } = await service();
  const { id, file } = await client.uploadDataset(
    "name,x,y,demand\nAsh,4.01,50.1,1\nElm,4.12,50.2,1\nOak,6.03,50.3,900\n",
  );
  const { result } = await client.wait((await client.submit({ data: id, model: { maxCenters: 1 } })).id);
  expect(file.warnings).not.toEqual([]);
  expect(result.warnings.map(({ message }) => message)).toEqual([
    ...file.warnings,
    expect.stringContaining("--weight demand"),
  ]);
});

describe("a sweep", () => {
  const sweep = { "model.maxCenters": [3, 1, 2], "model.capacity": [4, 1, 2] };

  test("has the reading in its rows, report and workbook, a heat map in rising order, and every reason", async () => {
    const { api, client } = await service();
    const { id } = (await api.post("/v1/batches", { data, sweep }, WAIT)).body;
    const { items } = (await api.get(`/v1/batches/${id}/results`)).body;
    for (const row of items) expect(row).toMatchObject({ warnings: WARNINGS, terms: { unit: "min" } });
    const { Notes } = await sheetsOf(await resultsXlsx(items, reading), "Notes");
    expect(Notes).toEqual(
      expect.arrayContaining([
        ["Warning", GUESS],
        ["Reading", NOTE],
      ]),
    );
    const report = await client.exportBatchReport(id);
    for (const text of ["Least distance, weighted by people. 9 jobs", NOTE]) expect(report).toContain(text);
    expect(report.split(GUESS)).toHaveLength(2);
    const heat = /<table class="heat">.*?<\/table>/s.exec(report)[0].replace(/(<[^>]*>|\s)+/g, " ");
    expect(heat).toContain("1 2 4 1 infeasible infeasible 36 2 infeasible 7 7 3 infeasible 1 1");

    const apart = { data: { ...data, costs: xs.map(() => [99]) }, sweep: { "model.maxDistance": { from: 1, to: 25 } } };
    const infeasible = await client.exportBatchReport((await api.post("/v1/batches", apart, WAIT)).body.id);
    expect(infeasible.match(/No allowed site within “Max distance” [\d.]+ min/g)).toHaveLength(25);
  });

  test("is sorted over all its rows, page by page", async () => {
    const { api } = await service();
    const path = `/v1/batches/${(await api.post("/v1/batches", { data, sweep }, WAIT)).body.id}/results`;
    async function sorted(sort: string) {
      const indexes: number[] = [];
      for (let cursor = ""; cursor !== null; ) {
        const { items, next } = (await api.get(`${path}?sort=${sort}&limit=2${cursor}`)).body;
        indexes.push(...items.map(({ index }) => index));
        cursor = next && `&cursor=${next}`;
      }
      return indexes;
    }
    expect(await sorted("objective")).toEqual([0, 2, 6, 8, 3, 1, 4, 5, 7]);
    expect(await sorted("-objective")).toEqual([3, 6, 8, 0, 2, 1, 4, 5, 7]);
    expect(await sorted("model.capacity")).toEqual([1, 4, 7, 2, 5, 8, 0, 3, 6]);
    for (const query of ["sort=cost", "sort=gap&format=csv", "sort=gap&cursor=1-2", "sort=gap&cursor=after-99"]) {
      expect((await api.get(`${path}?${query}`)).status, query).toBe(422);
    }
  });
});
