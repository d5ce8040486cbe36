import { expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { parseTask } from "../../shared/validate/task.js";
import { verifyResult } from "../../shared/verify.js";
import { bruteForce } from "../support/brute-force.js";
import { hasSolution, jobWhen } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";
import { OWNER, openStore } from "../support/store.js";

const redis = useRedis();

test("a job's divided points and idle center survive a hand-back, the next attempt and a cancel", async () => {
  const namespace = redis.namespace();
  const { store, submit, addWorker, ended, claim } = openStore(namespace);
  const { client } = await startStack(namespace, { workers: 0, env: { SITEQ_API_KEYS: `${OWNER}:${"k".repeat(32)}` } });
  const { whole } = new Dice(1);
  // The first point fits in no center, and the last site reaches no point.
  const data = {
    points: several(60, (point) => ({ demand: point === 0 ? 30 : 1 })),
    sites: [...several(60, () => ({})), { closingCost: 1e6 }],
    costs: several(60, () => [...several(60, () => whole(1, 1000)), null]),
  };
  const request = {
    data,
    model: { splitDemand: true, maxCenters: 9, capacity: 14, groups: [{ sites: [60], min: 1 }] },
    solver: { method: "branch", cuts: [], gap: 0, timeLimit: 600 },
  };
  const { id } = await submit(request);
  const first = await addWorker();
  await jobWhen(store, id, hasSolution);
  await first.stop();
  const stored = await client.getSolution(id);
  const attempt = await claim();
  expect(attempt.start).toMatchObject({ splits: stored.splits, idle: [60] });
  await attempt.fail();

  await addWorker();
  await jobWhen(store, id, hasSolution);
  await client.cancel(id);
  await ended(id);
  const { status, result } = await client.getJob(id);
  expect([status, result.stoppedBy, result.splits[0].point]).toEqual(["cancelled", "cancel", 0]);
  expect(result.centers.at(-1)).toMatchObject({ site: 60, size: 0 });
  expect(result.objective).toBeLessThanOrEqual(stored.objective);
  expect(verifyResult(parseTask(request), result).faults).toEqual([]);
});

test("sweeps of volume, budget and exclusions start from their neighbours, and keep their optima", async () => {
  const { store, submitBatch, addWorker, ended } = openStore(redis.namespace());
  await addWorker();
  const data = {
    points: [0, 1, 5, 6, 12].map((x) => ({ coords: [x], demand: 2, demands: { orders: 1 } })),
    sites: [0, 5, 12, 30].map((x) => ({ coords: [x], capacity: 7, openingCost: 2 })),
  };
  const model = { splitDemand: true, capacities: { orders: 3 } };
  for (const [key, values, line] of [
    ["model.volumeScale", [1.3, 1.1], "Reusing the solution"],
    ["model.volumeScale", [1.1, 1.3], "Starting from a bound"],
    ["model.budget", [4, 6], "Reusing the solution"],
    ["model.budget", [6, 4], "Starting from a bound"],
    ["model.excludedSites", [[2], []], "Reusing the solution"],
    ["model.excludedSites", [[], [2]], "Starting from a bound"],
  ] as const) {
    const { id } = await submitBatch({ data, model, sweep: { [key]: values }, reuse: true });
    await ended(id);
    const [, row] = (await store.listRows(OWNER, id, { limit: 2 })).items;
    expect(await store.getLog(OWNER, row.jobId), key).toContain(line);
    expect(row.objective, key).toBeCloseTo(bruteForce({ data, model: { ...model, [key.slice(6)]: values[1] } }), 6);
  }
});
