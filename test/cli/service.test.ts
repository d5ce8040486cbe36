import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { ENDLESS } from "../support/processes.js";
import { startReceiver } from "../support/receiver.js";
import { FIVE_POINTS, scratchFolder, siteq, TOWNS, useService } from "./siteq.js";

const env = useService();
const run = (args, options = {}) => siteq(args, { env, ...options }).ended;

async function untilSolution(id: string) {
  for await (const { data } of new SiteqClient({ url: env.SITEQ_URL }).events(id)) {
    if ((data.progress ?? data).objective) return;
  }
}

test("solve through a service takes a label and a priority, and calls a loopback webhook", async () => {
  const receiver = await startReceiver();
  const flags = ["--json", "--label", "north", "--priority", "2", "--webhook", receiver.url];
  const { code, stdout, stderr } = await run(["solve", FIVE_POINTS, ...flags]);
  expect([code, JSON.parse(stdout).objective]).toEqual([0, 9]);
  const [hook] = await receiver.until(1);
  expect(hook.verify(/whsec_\S+/.exec(stderr)[0])).toMatchObject({
    type: "job.completed",
    data: { label: "north", priority: 2 },
  });
});

test("Ctrl-C cancels the job, and prints its best solution", async () => {
  const solve = siteq(["solve", "-", "--json"], { env, input: ENDLESS });
  await untilSolution((await solve.printed(/Submitted (\S+)\n/))[1]);
  const { code, stdout } = await solve.ctrlC();
  expect([code, JSON.parse(stdout)]).toMatchObject([130, { outcome: "feasible", stoppedBy: "cancel" }]);
});

test("a detached job can be looked at while it runs, cancelled, and saved", async () => {
  const id = (await run(["solve", "-", "--detach", "--label", "x\u001b[0m"], { input: ENDLESS })).stdout.trim();
  await untilSolution(id);
  expect((await run(["status", id])).stdout).toMatch(`Job ${id} (x\\u001b[0m): running\nSolving`);
  expect((await run(["status"])).stdout).toMatch(new RegExp(`1 running, 1 worker[^]*${id} +running`));
  expect(await run(["results", id])).toMatchObject({ code: 0, stdout: expect.stringContaining("Centers") });
  expect(await run(["cancel", id])).toMatchObject({ code: 0, stdout: expect.stringContaining("cancelled") });

  const cwd = scratchFolder();
  expect((await run(["watch", id, "--out", "best.csv"], { cwd })).code).toBe(1);
  expect(readFileSync(join(cwd, "best.csv"), "utf8").trim().split("\n")).toHaveLength(81);
});

test("the progress of a shortest worst trip is in the data's unit", async () => {
  const client = new SiteqClient({ url: env.SITEQ_URL });
  const points = Array.from({ length: 2000 }, (_, at) => ({ lat: (at * 0.618034) % 9, lon: (at * at * 0.414214) % 9 }));
  const model = { goal: "radius", maxCenters: 50, capacity: 41 } as const;
  const { id } = await client.submit({ data: { points, unit: "mi" }, model, solver: { gap: 0 } });
  await untilSolution(id);
  const { stdout } = await run(["status", id]);
  await client.cancel(id);
  expect(stdout).toMatch(/Solving for .*: greatest distance [\d.]+ mi, bound/);
});

test("a detached sweep is the grid of its flags, in the order typed", async () => {
  const flags = ["--outlier-penalty", "0.1..0.3:0.1", "-k", "1,none", "--capacity", "3", "--detach"];
  const id = (await run(["sweep", FIVE_POINTS, ...flags])).stdout.trim();
  const { code, stdout } = await run(["watch", id, "--json"]);
  expect(code).toBe(0);
  expect(JSON.parse(stdout).map(({ params, outcome }) => [...Object.values(params), outcome])).toEqual(
    [0.1, 0.2, 0.3].flatMap((penalty) => [
      [penalty, 1, "optimal"],
      [penalty, null, "optimal"],
    ]),
  );
  expect((await run(["results", id, "--csv"])).stdout.trim().split("\n")).toHaveLength(7);
});

test("each use of --cuts is one value of a sweep", async () => {
  const { stdout } = await run(["sweep", FIVE_POINTS, "--cuts", "none", "--cuts", "linking,symmetry"]);
  expect(stdout).toMatch(/^# +cuts +outcome +cost.*\n0 +none +optimal +9 .*\n1 +linking,symmetry +optimal +9 /);
});

test("a sweep says why a job is infeasible, and warns of a setting that all its jobs waste", async () => {
  const { stderr } = await run(["sweep", FIVE_POINTS, "-k", "1..2", "--max-outliers", "0"]);
  expect(stderr).toMatch(/^Warning: outlierPenalty has no effect.*\nJob 0 is infeasible: /m);
});

test.each([
  [["sweep", TOWNS, "-k", "3"], "Nothing is swept"],
  [["sweep", TOWNS, "-k", "1..3,7"], "cannot be part of a list"],
  [["sweep", TOWNS, "-k", "1..1000", "--seed", "1..1000"], "1,000,000"],
  [["status", "nothing"], "No job or batch has the id"],
])("%j is refused", async (args, message) => {
  expect(await run(args)).toEqual({ code: 2, stdout: "", stderr: expect.stringContaining(message) });
});

test("a service that is not there has its own exit code", async () => {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const url = `http://127.0.0.1:${server.address().port}`;
  await once(server.close(), "close");
  expect(await run(["status", "--url", url])).toMatchObject({
    code: 5,
    stderr: expect.stringContaining(`Cannot reach siteq at ${url}`),
  });
});
