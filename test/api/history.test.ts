import { expect, test } from "vitest";
import { historyFromLegacyLog } from "../../shared/store/history.js";
import { ENDLESS_JOB, httpClient, SMALL_JOB } from "../support/http.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";
import { until } from "../support/store.js";

const redis = useRedis();

test("a history is empty until the job runs, and then goes from its first solution to its result", async () => {
  const { url, client, addWorker } = await startStack(redis.namespace(), { workers: 0 });
  const api = httpClient(url);
  const { id } = await client.submit({ ...SMALL_JOB, solver: { method: "branch" } });
  expect((await api.get(`/v1/jobs/${id}/history`)).body).toEqual({ samples: [] });
  await addWorker();
  const { result } = await client.wait(id);
  const { samples } = (await api.get(`/v1/jobs/${id}/history`)).body;
  expect(samples[0].gap).toBeGreaterThan(0.1);
  expect(samples.at(-1)).toEqual({
    seconds: result.stats.seconds,
    objective: 9,
    bound: 9,
    gap: 0,
    restrictedGap: null,
  });
  expect((await api.get("/v1/jobs/job_unknown/history")).status).toBe(404);
});

test("a running job's history only improves, and is kept after a cancel", async () => {
  const { client } = await startStack(redis.namespace());
  const { id } = await client.submit(ENDLESS_JOB);
  await until(async () => (await client.getHistory(id)).samples.length > 2);
  const { result } = await client.cancel(id);
  const { samples } = await client.getHistory(id);
  const [times, objectives, bounds] = ["seconds", "objective", "bound"].map((name) => samples.map((one) => one[name]));
  expect(times).toEqual(times.toSorted((a, b) => a - b));
  expect(objectives).toEqual(objectives.toSorted((a, b) => b - a));
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  expect(objectives.at(-1)).toBe(result.objective);
});

test("with indexOrder, no sample claims a bound", async () => {
  const { client } = await startStack(redis.namespace());
  const { id } = await client.run({ ...SMALL_JOB, solver: { method: "branch", cuts: ["indexOrder"] } });
  const { samples } = await client.getHistory(id);
  expect(samples.length).toBeGreaterThan(1);
  for (const sample of samples)
    expect(sample).toMatchObject({ bound: null, gap: null, restrictedGap: expect.any(Number) });
});

test("an old log of two attempts gives the points of the last one", () => {
  const log = [
    "   9.00s  Gap 90.0000%: objective 10, bound 1",
    "--- started again ---",
    "   0.50s  Gap 50.0000%: objective 10, bound 5",
    "   1.00s  Gap 0.0000%: objective 0, bound 0",
  ];
  expect(historyFromLegacyLog(log.join("\n"))).toEqual([
    [0.5, 10, 5],
    [1, 0, 0],
  ]);
});
