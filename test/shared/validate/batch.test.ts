import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../shared/errors.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import { sweepAxes, sweepJob, sweepParams, sweepSize } from "../../../shared/sweep.js";
import { packBatch, planBatch } from "../../../shared/validate/index.js";

const data = { points: [[0], [1], [2]] };
const STORED = new Map([
  ["small", { pointCount: 2, siteCount: 2, maxWeight: 1e6 }],
  ["large", { pointCount: 2000, siteCount: 2000, maxWeight: 1 }],
  [
    "named",
    {
      pointCount: 9,
      siteCount: 3,
      maxWeight: 1,
      kinds: ["a", "b"],
      largest: { distance: 1e9, demand: 1e9, unitCost: 0 },
    },
  ],
]);

async function plan(request: unknown) {
  const findSummary = async (id: string) => STORED.get(id) ?? null;
  const context = { limits: DEFAULT_LIMITS, webhookAllow: [], secret: "made", findSummary };
  return planBatch(packBatch(request, DEFAULT_LIMITS), context);
}

test("a listed job's fields merge over the defaults, but the batch's webhook stays the batch's", async () => {
  const { job, total, webhook } = await plan({
    data,
    model: { capacity: 3, maxCenters: 1 },
    label: "all",
    priority: 2,
    webhook: { url: "https://a.example/" },
    jobs: [{}, { data: "small", model: { capacity: null }, solver: { cuts: [] }, label: "own", priority: 9 }],
  });
  expect({ total, webhook }).toMatchObject({ total: 2, webhook: { secret: "made" } });
  expect(job(0)).toMatchObject({ model: { capacity: 3 }, label: "all", priority: 2, webhook: null });
  expect(job(1)).toMatchObject({
    data: "small",
    model: { capacity: null, maxCenters: 1 },
    solver: { method: "mip" },
    label: "own",
    priority: 9,
  });
});

test("a default that depends on a swept value follows it", async () => {
  const { job } = await plan({ data, sweep: { "model.outlierPenalty": [null, 5] } });
  expect([job(0).model.maxOutliers, job(1).model.maxOutliers]).toEqual([0, null]);
});

test.each<[string, string, object]>([
  ["", "exactly one", { data }],
  ["", "exactly one", { data, jobs: [{}], sweep: { "model.capacity": [1] } }],
  ["/jobs/1/data", "is required", { jobs: [{ data }, {}] }],
  ["/jobs/1/data", "does not exist", { data, jobs: [{}, { data: "gone" }] }],
  ["/jobs/0/data/points/1", "1 coordinate", { jobs: [{ data: { points: [[0, 0], [1]] } }] }],
  ["/jobs/1/model/capcity", '"capacity"', { data, jobs: [{}, { model: { capcity: 1 } }] }],
  ["/jobs/0/solver/cuts", "no effect", { data, solver: { method: "auto" }, jobs: [{ solver: { cuts: [] } }] }],
  ["/solver/cuts", "(in job 1)", { data, solver: { cuts: [] }, jobs: [{}, { solver: { method: "auto" } }] }],
  ["/jobs/0/webhook/url", "SITEQ_WEBHOOK_ALLOW", { data, jobs: [{ webhook: { url: "http://127.0.0.1/" } }] }],
  ["/data", "is required", { sweep: { "model.capacity": [1] } }],
  ["/data", "does not exist", { data: "gone", sweep: { "model.capacity": [1] } }],
  ["/sweep", "at least one key", { data, sweep: {} }],
  ["/sweep/maxCenters", '"model.maxCenters"', { data, sweep: { maxCenters: [1] } }],
  ["/sweep/model.k", '"model.maxCenters"', { data, sweep: { "model.k": [1] } }],
  ["/sweep/model", 'such as "model.maxCenters"', { data, sweep: { model: { maxCenters: [1] } } }],
  ["/sweep/priority", 'a list of "jobs"', { data, sweep: { priority: [1] } }],
  ["/sweep/data.metric", "as a dataset", { data, sweep: { "data.metric": ["manhattan"] } }],
  ["/sweep/retentionSeconds", "a field of the whole batch", { data, sweep: { retentionSeconds: [5] } }],
  ["/jobs/0/skipInvalid", "a field of the whole batch", { data, jobs: [{ skipInvalid: true }] }],
  ["/sweep/__proto__", "cannot be swept", { data, sweep: JSON.parse('{"model.capacity": [1], "__proto__": [1]}') }],
  ["/sweep/model.__proto__", "cannot be swept", { data, sweep: { "model.__proto__": [{}] } }],
  ["/sweep/model.capacity", "must not be empty", { data, sweep: { "model.capacity": [] } }],
  ["/sweep/model.capacity", "a list or an object, not 5", { data, sweep: { "model.capacity": 5 } }],
  ["/sweep/model.capacity/1", "at least 0", { data, sweep: { "model.capacity": [1, -1] } }],
  ["/sweep/model.capacity", "is empty", { data, sweep: { "model.capacity": { from: 2, to: 1 } } }],
  ["/sweep/model.capacity/step", "above 0", { data, sweep: { "model.capacity": { from: 1, to: 2, step: 0 } } }],
  ["/sweep/model.maxCenters", "not 1.5", { data, sweep: { "model.maxCenters": { from: 1, to: 3, step: 0.5 } } }],
  ["/sweep/solver.gap", "at most 1", { data, sweep: { "solver.gap": { from: 0, to: 2, step: 0.5 } } }],
  ["/sweep/solver.cuts", "no effect", { data, sweep: { "solver.method": ["mip", "auto"], "solver.cuts": [[]] } }],
  ["/sweep/data", "does not exist", { sweep: { data: ["small", "gone"] } }],
  ["/sweep", "1,000,000,000 jobs; the limit is 100,000", { data, sweep: { "solver.seed": { from: 1, to: 1e9 } } }],
  ["/sweep", "too many jobs", { data, sweep: { "model.capacity": { from: 0, to: 1e308, step: 5e-324 } } }],
  [
    "/sweep/model.groups/1/0/sites",
    "twice",
    { data, sweep: { "model.groups": [[{ sites: [2] }], [{ sites: [0, 0] }]] } },
  ],
  [
    "/sweep/model.capacities",
    '"__proto__"',
    { data: "named", sweep: JSON.parse('{"model.capacities": [{"__proto__": 1}]}') },
  ],
  [
    "/model/capacities",
    "no point has any",
    { data: "small", model: { capacities: { a: 1 } }, sweep: { "model.rate": [1] } },
  ],
  [
    "",
    "fixed assignments",
    { data, model: { fixedAssignments: Array(9999).fill([0, 0]) }, sweep: { "model.budget": { from: 1, to: 2000 } } },
  ],
  ["/jobs", "SITEQ_MAX_BATCH_JOBS", { data, jobs: Array(100_001).fill({}) }],
  [
    "",
    "warm start centers",
    { data, solver: { warmStart: { centers: Array(9999).fill(0) } }, jobs: Array(2000).fill({}) },
  ],
])("%s: %s", async (pointer, detail, request) => {
  await expect(plan(request)).rejects.toMatchObject({
    errors: [{ pointer, detail: expect.stringContaining(detail) }],
  });
});

const some = (...values: unknown[]) => fc.shuffledSubarray(values, { minLength: 1, maxLength: 2 });
const ofSolver = {
  data: some("small", "large"),
  "solver.method": some("auto", "mip", "branch", null),
  "solver.cuts": some([], ["linking"], null),
  "solver.branchPriority": some(["x", "y", "z"], null),
  "solver.warmStart": some({ centers: [] }, { centers: [1] }, { centers: [0, 5] }, null),
  "solver.timeLimit": fc.oneof(some(1, 100, 1e5, null), fc.constant({ from: 86_399, to: 86_401 })),
  "model.outlierPenalty": some(0, 5, 1e15, null),
};
const ofLists = {
  data: some("small", "named"),
  "model.excludedSites": some([], [1], [2, 0], [3], null),
  "model.groups": some([], [{ sites: [2] }], [{ sites: [0], min: 1, max: 0 }], [{ sites: [1] }, { sites: [3] }], null),
  "model.fixedAssignments": some(
    [],
    [[8, 0]],
    [[0, 2]],
    [[0, 3]],
    [[9, 0]],
    [
      [0, 0],
      [0, 1],
    ],
    null,
  ),
};
const ofAmounts = {
  data: some("small", "named"),
  "model.capacities": some({}, { a: 9 }, { b: 1, a: 1 }, { c: 0 }, null),
  "model.rate": some(0, 1e6, 1e10, null),
  "model.circuity": some(0.1, 1e4, null),
  "model.volumeScale": some(0.5, 1e3, 1e6, null),
  "model.minCharge": some(0, 1e12, null),
  "model.splitDemand": some(true, false),
};

test.each([ofSolver, ofLists, ofAmounts])(
  "a sweep is refused exactly when the list of its jobs is: %#",
  async (axes) => {
    const sweeps = fc.record(axes, { requiredKeys: ["data"] });
    const verdicts = { accepted: 0, refused: 0 };
    const verdictOf = (request: object) =>
      plan(request).then(
        () => "accepted" as const,
        (error) => (error instanceof InputError ? ("refused" as const) : Promise.reject(error)),
      );
    await fc.assert(
      fc.asyncProperty(sweeps, async (sweep) => {
        const axes = sweepAxes(sweep);
        const jobs = Array.from({ length: Number(sweepSize(axes)) }, (_, index) => sweepParams(axes, index)).map(
          (params) => ({ data: params.data, ...sweepJob({}, params) }),
        );
        const verdict = await verdictOf({ sweep });
        expect(verdict).toBe(await verdictOf({ jobs }));
        verdicts[verdict]++;
      }),
      { seed: 2, numRuns: 500 },
    );
    expect(Math.min(verdicts.accepted, verdicts.refused)).toBeGreaterThan(20);
  },
);

test("null leaves out a batch's optional fields, and a range's step", async () => {
  const sweep = { "model.capacity": { from: 1, to: 3, step: null } };
  expect((await plan({ data, jobs: null, sweep })).total).toBe(3);
  const jobs = [{ data: null, model: null, priority: null }];
  const { job } = await plan({ data: "small", model: { capacity: 2 }, priority: 3, sweep: null, jobs });
  expect(job(0)).toMatchObject({ data: "small", model: { capacity: 2 }, priority: 3 });
});

test.each([
  ['goal "coverage"', { "model.goal": ["cost", "coverage"], "model.outlierPenalty": [null, 0] }],
  ['goal "centers"', { "model.goal": [null, "centers", "cost"], "solver.certificate": [false, true] }],
  ["names site 3", { "model.requiredSites": [[0, 1, 2], [3], null] }],
  ["must be at most 1", { "model.minCoverage": { from: 0.5, to: 1.5, step: 0.5 } }],
])("a sweep is refused for one bad combination: %s", async (message, sweep) => {
  await expect(plan({ data, sweep })).rejects.toThrow(message);
});

test("required sites and goals can be swept", async () => {
  const sweep = { "model.requiredSites": [null, [0, 2]], "model.goal": ["cost", "coverage"] };
  expect((await plan({ data, sweep })).job(3).model).toMatchObject({
    requiredSites: [0, 2],
    goal: "coverage",
    maxOutliers: null,
  });
});
