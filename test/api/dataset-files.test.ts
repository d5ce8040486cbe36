import { expect, test } from "vitest";
import { fixture } from "../formats/read/samples.js";
import { serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const FILE = { "content-type": "application/octet-stream" };

test("an upload's answer has its warnings, in terms of query parameters, which settle them", async () => {
  const api = await serveApi(redis.namespace().env);
  const upload = async (name: string, query = "") =>
    (await api.post(`/v1/datasets${query}`, fixture(name).bytes, FILE)).body;
  expect((await upload("a1")).file.warnings).toEqual([expect.stringContaining("?lat and ?lon")]);
  expect(await upload("a1", "?strict=true")).toMatchObject({ status: 422, file: { columns: ["X", "Y", "name"] } });
  expect((await upload("a1", "?strict=true&lat=Y&lon=X")).file.warnings).toEqual([]);
  expect((await upload("d3", "?skipIncomplete=false")).detail).toContain("?skipIncomplete");
  expect((await upload("d3", "?skipIncomplete=true")).pointCount).toBe(4);
  expect((await upload("d3", "?strict=maybe")).status).toBe(422);
});

test("a long table is stored as pairs", async () => {
  const api = await serveApi(redis.namespace().env);
  const form = new FormData();
  form.set("file", new Blob(["id\nA\nB"]));
  form.set("costs", new Blob(["from,to,km,minutes\nB,N,1,7\nA,S,2,8"]));
  const encoded = new Response(form);
  const bytes = Buffer.from(await encoded.arrayBuffer());
  const { body } = await api.post("/v1/datasets?costColumn=minutes", bytes, Object.fromEntries(encoded.headers));
  expect(JSON.stringify((await api.get(`/v1/datasets/${body.id}?include=data`)).body.data.pairs)).toBe(
    "[[1,0,7],[0,1,8]]",
  );
});

test("an upload takes a unit, a metric and the sites' column of minimum loads", async () => {
  const api = await serveApi(redis.namespace().env);
  async function stored(query: string, parts: Record<string, string>) {
    const form = new FormData();
    for (const [name, text] of Object.entries(parts)) form.set(name, new Blob([text]));
    const encoded = new Response(form);
    const bytes = Buffer.from(await encoded.arrayBuffer());
    const { body } = await api.post(`/v1/datasets?${query}`, bytes, Object.fromEntries(encoded.headers));
    return (await api.get(`/v1/datasets/${body.id}?include=data`)).body.data;
  }
  const parts = { file: "lat,lon\n50,8", sites: "lat,lon,floor\n51,9,4" };
  expect(await stored("unit=mi&sites.minLoad=floor", parts)).toMatchObject({ unit: "mi", sites: [{ minLoad: 4 }] });
  expect(await stored("metric=cosine", { file: "x,y\n1,2" })).toMatchObject({ metric: "cosine" });
});

test("JSON that is not a data object is a file, and a faulty data object is still pointed at", async () => {
  const api = await serveApi(redis.namespace().env);
  const post = async (value) => (await api.post("/v1/datasets", value)).body;
  for (const name of ["e4", "e5", "e6"]) {
    expect(await post(JSON.parse(fixture(name).bytes.toString()))).toMatchObject({
      pointCount: 6,
      file: { warnings: [] },
    });
  }
  const pointerOf = async (value) => (await post(value)).errors[0].pointer;
  expect(await pointerOf({ points: [{ lat: 1, lon: 2, demnd: 3 }] })).toBe("/points/0/demnd");
  expect(await pointerOf({ points: [{ lat: 91, lon: 2 }] })).toBe("/points/0/lat");
  expect(await pointerOf({ ponts: [{ lat: 1, lon: 2 }] })).toBe("/ponts");
  expect(await pointerOf({ points: [[1]], metrc: "manhattan" })).toBe("/metrc");
  expect(await pointerOf({})).toBe("/points");
});

test("costs alone take the choices of the whole upload", async () => {
  const api = await serveApi(redis.namespace().env);
  const form = new FormData();
  form.set("costs", new Blob(["from,to,km,minutes\nB,N,1,7\nA,S,2,8"]));
  const encoded = new Response(form);
  const sent = [Buffer.from(await encoded.arrayBuffer()), Object.fromEntries(encoded.headers)] as const;
  expect((await api.post("/v1/datasets?strict=true&costColumn=km", ...sent)).status).toBe(201);
  expect((await api.post("/v1/datasets?strict=true", ...sent)).body.detail).toContain("?costColumn");
  expect((await api.post("/v1/datasets?sites.strict=true", ...sent)).body.detail).toContain("not a known field");
});
