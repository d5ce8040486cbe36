import { expect, test } from "vitest";
import writeWorkbook from "write-excel-file/node";
import { SMALL_JOB, serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const CSV = { "content-type": "text/csv" };
const TOWNS = "name,lat,lon,people\n007,1,2,30\nb,3,4,50\n";

async function formOf(parts: Record<string, string>) {
  const form = new FormData();
  for (const [name, text] of Object.entries(parts)) form.append(name, new Blob([text]), `${name}.csv`);
  const encoded = new Response(form);
  return [Buffer.from(await encoded.arrayBuffer()), Object.fromEntries(encoded.headers)] as const;
}

test("a job on a dataset must give or lift each rule that its files state", async () => {
  const api = await serveApi(redis.namespace().env);
  const form = await formOf({
    file: "id,x,y,fixed site\na,0,0,P\nb,1,1,",
    sites: "id,x,y,excluded\nP,0,0,no\nQ,1,1,yes",
  });
  const { id: data, request } = (await api.post("/v1/datasets", ...form)).body;
  const submit = async (path: string, rest: object) => {
    const { status, body } = await api.post(path, { data, ...rest });
    return body.detail ?? status;
  };
  expect(await submit("/v1/jobs", {})).toMatch(
    /^model lacks excludedSites, fixedAssignments, which the dataset's files/,
  );
  expect(await submit("/v1/jobs", request)).toBe(202);
  const sweep = { "model.excludedSites": [[1], null] };
  expect(await submit("/v1/batches", { sweep })).toContain("model lacks fixedAssignments, which");
  expect(await submit("/v1/batches", { sweep, model: { fixedAssignments: null } })).toBe(202);
  const whole = (await api.post("/v1/datasets", SMALL_JOB)).body;
  expect([whole.request.model, await submit("/v1/jobs", { data: whole.id })]).toEqual([SMALL_JOB.model, 202]);
});

test("data is stored once by content, read back, checked against, and deleted", async () => {
  const api = await serveApi(redis.namespace().env);
  const { status, headers, body: dataset } = await api.post("/v1/datasets", SMALL_JOB.data);
  const path = `/v1/datasets/${dataset.id}`;
  expect({ status, headers, dataset }).toMatchObject({
    status: 201,
    headers: { location: path },
    dataset: { pointCount: 5 },
  });
  expect((await api.post("/v1/datasets", JSON.stringify(SMALL_JOB.data, null, 1))).body.id).toBe(dataset.id);
  expect((await api.get(`${path}?include=data`)).body).toEqual({ ...dataset, data: SMALL_JOB.data });

  const stray = await api.post("/v1/jobs", { data: dataset.id, solver: { warmStart: { centers: [5] } } });
  expect(stray.body.detail).toContain("numbered 0 to 4");
  expect((await api.post("/v1/jobs", { data: dataset.id })).body.datasetId).toBe(dataset.id);
  expect((await api.delete(path)).status).toBe(204);
  expect((await api.post("/v1/jobs", { data: dataset.id })).status).toBe(422);
  expect((await api.post("/v1/datasets", { ponts: [[0]] })).body.errors[0].pointer).toBe("/ponts");
});

test("an uploaded file's answer says which columns exist and which were used", async () => {
  const api = await serveApi(redis.namespace().env);
  const { body } = await api.post("/v1/datasets?name=towns.csv&weight=people", TOWNS, CSV);
  expect(body.file).toMatchObject({
    columns: ["name", "lat", "lon", "people"],
    used: { lat: "lat", lon: "lon", weight: "people" },
  });
  const { data } = (await api.get(`/v1/datasets/${body.id}?include=data`)).body;
  expect(data.points[0]).toEqual({ id: "007", lat: 1, lon: 2, weight: 30 });
});

test("a column that does not exist is refused with those that do, in a large file too", async () => {
  const api = await serveApi(redis.namespace().env);
  for (const text of [TOWNS, TOWNS + "c,5,6,70\n".repeat(40_000)]) {
    const { body } = await api.post("/v1/datasets?weight=folk", text, CSV);
    expect(body).toMatchObject({ status: 422, file: { columns: ["name", "lat", "lon", "people"] } });
  }
});

test("a workbook, GeoJSON and a whole request are files", async () => {
  const api = await serveApi(redis.namespace().env);
  const workbook = await writeWorkbook([
    ["x", "y"],
    [1, 2],
    [3, 4],
  ]).toBuffer();
  expect((await api.post("/v1/datasets", workbook, { "content-type": "application/octet-stream" })).body).toMatchObject(
    {
      pointCount: 2,
      file: { format: "xlsx" },
    },
  );
  const features = [{ type: "Feature", properties: {}, geometry: { type: "Point", coordinates: [2, 1] } }];
  expect((await api.post("/v1/datasets", { type: "FeatureCollection", features })).body.file.format).toBe("geojson");
  const request = { ...SMALL_JOB, webhook: { url: "https://receiver.invalid/" } };
  const { body } = await api.post("/v1/datasets", request);
  expect(body.request).toEqual({ model: SMALL_JOB.model });
  expect(body.file.notes).toEqual([`The file's "webhook" is not used.`]);
  expect((await api.post("/v1/datasets", { ...SMALL_JOB, solvr: {} })).body.detail).toContain('mean "solver"');
});

test("a form brings sites and costs, each with its own choices", async () => {
  const api = await serveApi(redis.namespace().env);
  const form = await formOf({ file: TOWNS, sites: "name,lat,lon,room\ns,0,0,9\n", costs: "5\n6\n" });
  const { body } = await api.post("/v1/datasets?sites.capacity=room", ...form);
  const { data } = (await api.get(`/v1/datasets/${body.id}?include=data`)).body;
  expect(data).toMatchObject({ sites: [{ id: "s", capacity: 9 }], costs: [[5], [6]] });

  expect((await api.post("/v1/datasets?sites.id=name", TOWNS, CSV)).body.detail).toContain("no effect");
  expect((await api.post("/v1/datasets", ...(await formOf({ points: TOWNS })))).body.detail).toContain('"points"');
  expect((await api.post("/v1/datasets", "--", form[1])).status).toBe(400);
});
