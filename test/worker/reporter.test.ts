import { EventEmitter, once } from "node:events";
import { expect, test } from "vitest";
import { INITIAL_STATE } from "../../shared/result.js";
import type { SolverEvent } from "../../shared/task.js";
import { parseTask } from "../../shared/validate/index.js";
import { runSolver } from "../../solver/methods/run.js";
import { Reporter } from "../../worker/reporter.js";
import { useRedis } from "../support/redis.js";
import { DATA, OWNER, openStore } from "../support/store.js";

const redis = useRedis();

test("a cancel just after a solution is stored keeps the log and the history that led to it, and no later point", async () => {
  const { store, work, submit, claim } = openStore(redis.namespace());
  const { id } = await submit();
  const claimed = await claim();
  const reports = new EventEmitter();
  const reporter = new Reporter({ ...claimed, data: DATA }, claimed, async (report) =>
    reports.emit("stored", await work.report(claimed.token, report)),
  );
  reporter.onProgress({ seconds: 0.1, objective: null, bound: null, gap: null, nodes: 0 });
  await once(reports, "stored");

  const progress = { seconds: 0.2, objective: 5, bound: 0, gap: 1, nodes: 0 };
  reporter.onLog("objective 5");
  reporter.onHistory([0.2, 5, 0]);
  reporter.onSolution({ allocation: { assignment: Int32Array.of(1, 1, 1) }, progress, state: INITIAL_STATE });
  reporter.onProgress(progress);
  reporter.onHistory([0.21, 4, 0]);
  await once(reports, "stored");
  expect(await store.cancelJob(OWNER, id)).toMatchObject({ status: "cancelled", result: { objective: 5 } });
  expect(await store.getLog(OWNER, id)).toBe("objective 5\n");
  const point = { seconds: 0.2, objective: 5 };
  expect((await store.getHistory(OWNER, id))?.samples).toMatchObject([point, point]);
  reporter.close();
});

test("the solver logs its first solution before it reports it", async () => {
  const events: SolverEvent[] = [];
  await runSolver(parseTask({ data: DATA, model: { maxCenters: 1 }, solver: { method: "branch" } }), (event) => {
    events.push(event);
  });
  const first = events.findIndex(({ type }) => type === "solution");
  expect(events[first - 1]).toMatchObject({ type: "log", line: expect.stringContaining("objective") });
});
