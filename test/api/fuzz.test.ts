import fc from "fast-check";
import { expect, test } from "vitest";
import { ownedRoutes } from "../../api/routes/index.js";
import { SMALL_JOB, serveApi } from "../support/http.js";
import { useRedis } from "../support/redis.js";

const redis = useRedis();

const JOB = {
  data: {
    points: [
      { id: "a", lat: 1, lon: 2, demand: 1, weight: 2 },
      { id: 7, lat: 3, lon: 4 },
    ],
    sites: [{ lat: 0, lon: 0, capacity: 5, openingCost: 1, required: true }],
  },
  model: SMALL_JOB.model,
  solver: {
    method: "branch",
    cuts: ["linking"],
    branchPriority: ["x", "y", "z"],
    seed: 1,
    warmStart: { centers: [0] },
  },
  priority: 3,
  label: "a",
  metadata: { order: [7] },
  webhook: { url: "https://receiver.invalid/" },
};
const VALID: [string, object][] = [
  ["/v1/jobs", JOB],
  [
    "/v1/jobs",
    {
      data: {
        costs: [
          [0, null],
          [1, 0],
        ],
        points: [[0], [1]],
      },
    },
  ],
  [
    "/v1/batches",
    {
      data: {
        points: [{ coords: [0], demands: { orders: 2 }, split: true, currentSite: 0 }],
        sites: [{ coords: [1], capacities: { orders: 3 }, unitCost: 1, closingCost: 2 }],
      },
      model: {
        groups: [{ name: "a", sites: [0], min: 1 }],
        fixedAssignments: [[0, 0]],
        minLoads: { orders: 1 },
        rate: 2,
      },
      sweep: { "model.excludedSites": [[0]], "model.capacities": [{ orders: 1 }], "model.groups": [[{ sites: [0] }]] },
    },
  ],
  ["/v1/datasets", JOB.data],
  ["/v1/batches", { skipInvalid: true, retentionSeconds: 600, jobs: [JOB, { ...JOB, data: "ds_" }] }],
  ["/v1/batches", { ...SMALL_JOB, skipInvalid: true, sweep: { "model.requiredSites": [[0], [9]] } }],
  ["/v1/batches", { ...SMALL_JOB, jobs: [JOB, { model: { capacity: 1 } }] }],
  [
    "/v1/batches",
    { ...JOB, sweep: { "model.capacity": { from: 1, to: 2, step: 0.5 }, "solver.warmStart": [{ centers: [0] }] } },
  ],
];

const NAMES = [
  "__proto__",
  "constructor",
  "length",
  "toJSON",
  "data",
  "jobs",
  "sweep",
  "costs",
  "coords",
  "model.capacity",
];
const oddText = fc.constantFrom(
  ...NAMES,
  "",
  "\0",
  "\ud800",
  "http://",
  "http://%:%@a/",
  "http://[::",
  "ds_",
  "meta",
  "{a}",
);
const oddNumber = fc.constantFrom(0, -0, -1, 1, 2, 0.5, 1e308, -1e308, 5e-324, 2 ** 31, 2 ** 53, 1e19);
const text = fc.oneof(oddText, fc.string({ unit: "binary" }));
const value = fc.oneof(oddNumber, oddNumber, text, fc.constant(null), fc.jsonValue({ maxDepth: 2 }));

/** Replaces a value somewhere in the request, removes it, or puts a new field beside it. */
function mutate(request: object, edits: [where: number, how: number, name: string, value: unknown][]) {
  const copy = structuredClone(request);
  const slotsOf = (node: unknown): [object, string][] =>
    typeof node === "object" && node
      ? Object.entries(node).flatMap(([key, child]) => [[node, key], ...slotsOf(child)])
      : [];
  for (const [where, how, name, value] of edits) {
    const slots = slotsOf(copy);
    if (slots.length === 0) break;
    const [parent, key] = slots[where % slots.length];
    if (how === 0) Reflect.deleteProperty(parent, key);
    else
      Reflect.defineProperty(parent, how === 1 && !Array.isArray(parent) ? name : key, {
        value,
        enumerable: true,
        configurable: true,
      });
  }
  return JSON.stringify(copy);
}

test("no request body gives a 500, and whatever is accepted can be read back", async () => {
  const api = await serveApi(redis.namespace().env);
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(4), text, value), { minLength: 1, maxLength: 2 });
  const cut = fc.option(fc.tuple(fc.nat(300), fc.uint8Array({ maxLength: 4 })), { freq: 2 });
  const statuses: number[] = [];
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...VALID), edits, fc.nat(5), cut, async ([path, request], edits, luck, cut) => {
      let body = Buffer.from(mutate(request, edits));
      if (cut && luck === 0) body = Buffer.concat([body.subarray(0, cut[0]), cut[1], body.subarray(cut[0] + 1)]);
      const { status, headers } = await api.post(path, body);
      statuses.push(status);
      expect(status).toBeLessThan(500);
      if (!headers.location) return;
      expect((await api.get(headers.location)).status).toBe(200);
      expect((await api.get("/v1/jobs?limit=3")).status).toBe(200);
      if (path === "/v1/batches") expect((await api.get(`${headers.location}/solutions`)).status).toBe(200);
    }),
    { seed: 3, numRuns: 1000 },
  );
  expect(statuses.filter((status) => status < 300).length).toBeGreaterThan(50);
  expect(statuses).toEqual(expect.arrayContaining([400, 422]));
  expect(Object.keys(Object.prototype)).toEqual([]);
});

test("no id, query or header gives a 500", async () => {
  const api = await serveApi({ ...redis.namespace().env, SITEQ_MAX_WAIT_SECONDS: "0.001" });
  const ids = [
    (await api.post("/v1/jobs", SMALL_JOB)).body.id,
    (await api.post("/v1/batches", { ...SMALL_JOB, jobs: [{}, {}] })).body.id,
    (await api.post("/v1/datasets", SMALL_JOB.data)).body.id,
  ];
  await api.post(`/v1/jobs/${ids[0]}/cancel`);
  await api.post(`/v1/batches/${ids[1]}/cancel`);
  const escaped = (raw: string) => Buffer.from(raw).toString("hex").replace(/../g, "%$&");
  const word = fc.oneof(
    text.map(escaped),
    fc.constantFrom(...ids, "%", "%ff", "1", "1-999999999", "1e3", "csv", "data"),
  );
  const name = fc.constantFrom(
    "limit",
    "cursor",
    "status",
    "label",
    "batchId",
    "format",
    "include",
    "createdAfter",
    "keepColumns",
    "coords",
    "encoding",
    "sites.id",
    "__proto__",
  );
  const header = fc.constantFrom(
    "prefer",
    "last-event-id",
    "idempotency-key",
    "content-type",
    "content-encoding",
    "x-request-id",
    "origin",
    "range",
  );
  const headerValue = fc.oneof(
    fc.string(),
    fc.constantFrom("wait=1e99", "wait=-1", "wait=1", "br", "multipart/form-data", "text/csv"),
  );
  await fc.assert(
    fc.asyncProperty(
      fc.constantFrom(...ownedRoutes.filter(({ method }) => method !== "delete")),
      fc.oneof(fc.constantFrom(...ids), word.filter(Boolean)),
      fc.array(fc.tuple(name, word), { maxLength: 2 }),
      fc.dictionary(header, headerValue, { maxKeys: 2 }),
      async ({ method, path, body }, id, query, headers) => {
        const url = `${path.replace("{id}", id)}?${query.map((pair) => pair.join("=")).join("&")}`;
        expect((await api.send(method, url, body && "x,y\n1,2\n", headers)).status).toBeLessThan(500);
      },
    ),
    { seed: 4, numRuns: 700 },
  );
});
