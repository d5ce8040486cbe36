import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { expect, test, vi } from "vitest";
import { Children } from "../../api/offload/children.js";
import { example } from "../cli/siteq.js";
import { serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();
const [file, sites, roads] = ["zones.csv", "clinics.csv", "town.osm"].map((name) =>
  readFileSync(example(`data/${name}`)),
);

async function formOf(parts: Record<string, Buffer | string>) {
  const form = new FormData();
  for (const [name, content] of Object.entries(parts)) form.set(name, new Blob([content]));
  const encoded = new Response(form);
  return [Buffer.from(await encoded.arrayBuffer()), Object.fromEntries(encoded.headers)] as const;
}

test("roads, a grid and gzip are read outside the API's process, however short the upload is", async () => {
  const [large, small] = [vi.spyOn(Children.prototype, "performLarge"), vi.spyOn(Children.prototype, "performSmall")];
  const api = await serveApi(redis.namespace().env);
  const { body } = await api.post("/v1/datasets?travel=foot&maxDistance=30", ...(await formOf({ file, sites, roads })));
  expect(body).toMatchObject({
    pointCount: 12,
    siteCount: 5,
    reading: { distanceUnit: "min", roads: "foot", reach: 30 },
  });
  const placed = await formOf({ file: "name,zip\na,1\nb,2", locations: "zip,x,y\n1,0,500\n2,20,500" });
  expect((await api.post("/v1/datasets?siteGrid=10", ...placed)).body.siteCount).toBe(3);
  expect((await api.post("/v1/datasets", ...(await formOf({ file: gzipSync(file) })))).status).toBe(201);
  expect([large.mock.calls.length, small.mock.calls.length]).toEqual([2, 1]);
});

test("the service's limits hold, and a refusal names the parameters", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_MAX_MATRIX_CELLS: "100" });
  const post = async (query: string, parts: Record<string, Buffer>) =>
    (await api.post(`/v1/datasets?${query}`, ...(await formOf(parts)))).body;
  expect(await post("", { file, roads })).toMatchObject({
    status: 413,
    detail: expect.stringMatching(/144 pairs.*\?maxDistance/),
  });
  expect((await post("maxDistance=3", { file, roads })).pointCount).toBe(12);
  expect((await post("travel=bike", { file })).detail).toContain("with the form part roads");
  expect((await post("siteGrid=1", { file, sites })).detail).toContain("?siteGrid and the form part sites");
  expect((await post("maxDistance=", { file, roads })).status).toBe(422);
});
