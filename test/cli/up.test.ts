import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { SiteqClient } from "../../client/client.js";
import { LARGE } from "../support/blobs.js";
import { areGone, childrenOf, ENDLESS } from "../support/processes.js";
import { FIVE_POINTS, scratchFolder, siteq } from "./siteq.js";

async function up(options, flags = []) {
  const program = siteq(["up", "--port", "0", "--workers", "1", ...flags], options);
  const [, url] = await program.printed(/up at (\S+)\n/);
  return { ...program, url, client: new SiteqClient({ url }) };
}

test("Ctrl-C leaves no process behind, and the next up has every job", async () => {
  const cwd = scratchFolder();
  const first = await up({ cwd });
  const running = await first.client.submit(ENDLESS);
  for await (const { type } of first.client.events(running.id)) if (type === "progress") break;
  const queued = await first.client.submit({ data: { points: [[0], [2]] }, model: { maxCenters: 1 } });
  const children = childrenOf(first.pid);
  expect(children.length).toBeGreaterThanOrEqual(2);
  expect((await first.ctrlC()).code).toBe(0);
  expect(areGone(children)).toBe(true);

  const { client } = await up({ cwd });
  expect(await client.cancel(running.id)).toMatchObject({ status: "cancelled", error: null });
  expect((await client.wait(queued.id)).result.objective).toBe(2);
});

test("a backup of a running up has its results, blobs and unfinished jobs", async () => {
  const cwd = scratchFolder();
  const backup = () => siteq(["backup", "copies/monday"], { cwd }).ended;
  expect(await backup()).toMatchObject({ code: 2, stderr: expect.stringContaining("is not a data folder") });
  const first = await up({ cwd });
  const done = await first.client.run({ data: LARGE, model: { maxCenters: 3 }, solver: { gap: 0.9 } });
  const running = await first.client.submit(ENDLESS);
  const queued = await first.client.submit({ data: { points: [[0], [2]] }, model: { maxCenters: 1 } });
  expect(await backup()).toMatchObject({ code: 0, stdout: expect.stringMatching(/ \d+ files of blobs/) });
  expect(await backup()).toMatchObject({ code: 2, stderr: expect.stringContaining("exists already") });
  await first.client.deleteJob(done.id);

  const { client } = await up({ cwd }, ["--data-dir", "copies/monday"]);
  expect((await client.getJob(done.id)).result).toEqual(done.result);
  await client.cancel(running.id);
  expect((await client.wait(queued.id)).result.objective).toBe(2);
  expect((await first.client.getQueue()).workers).toBe(1);
});

test("a command says that its job waits for storage", async () => {
  const { url, client } = await up({
    cwd: scratchFolder(),
    env: { SITEQ_OWNER_LIMITS: '{"*": {"storedBytes": 1500}}' },
  });
  const earlier = await client.run({ data: { points: [[0], [2]] }, model: { maxCenters: 1 } });
  const solve = siteq(["solve", FIVE_POINTS, "-k", "2", "--url", url]);
  await solve.printed(/your storage is full: the limit is 1,500/);
  await client.deleteJob(earlier.id);
  expect((await solve.ended).code).toBe(0);
  expect(await client.getUsage()).toMatchObject({ jobs: 2, unfinishedJobs: 0, limits: { storedBytes: 1500 } });
});

test("a key is asked for and accepted, and a port in use is named", async () => {
  const { url } = await up({ cwd: scratchFolder(), env: { SITEQ_API_KEYS: "team:a-long-secret" } });
  const status = (SITEQ_API_KEY) => siteq(["status"], { env: { SITEQ_URL: url, SITEQ_API_KEY } }).ended;
  expect(await status("wrong")).toMatchObject({ code: 5, stderr: expect.stringContaining("SITEQ_API_KEY") });
  expect((await status("a-long-secret")).code).toBe(0);
  const second = await siteq(["up", "--port", new URL(url).port], { cwd: scratchFolder() }).ended;
  expect(second).toMatchObject({ code: 2, stderr: expect.stringContaining("address already in use") });
});

test.each(["up", "api"])("%s does not listen beyond loopback without keys", async (command) => {
  const cwd = scratchFolder();
  const refused = await siteq([command, "--host", "0.0.0.0", "--port", "0"], { cwd }).ended;
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/SITEQ_API_KEYS[\s\S]*--allow-no-keys/) });
  expect(readdirSync(cwd)).toEqual([]);
});

test("a sweep with no URL runs a private stack, and Ctrl-C keeps its rows and leaves nothing", async () => {
  const TMPDIR = scratchFolder();
  const whole = await siteq(["sweep", FIVE_POINTS, "-k", "1..2", "--workers", "1", "--json"], { env: { TMPDIR } })
    .ended;
  expect([whole.code, JSON.parse(whole.stdout).map(({ objective }) => objective)]).toEqual([0, [17, 9]]);

  const env = { TMPDIR, SITEQ_LOG_LEVEL: "info" };
  const sweep = siteq(["sweep", "-", "--seed", "1..3", "--workers", "1", "--json"], { env, input: ENDLESS });
  await sweep.printed(/\/v1\/batches/);
  const children = childrenOf(sweep.pid);
  expect(children.length).toBeGreaterThanOrEqual(2);
  const { code, stdout } = await sweep.ctrlC();
  expect([code, JSON.parse(stdout).map(({ status }) => status)]).toEqual([130, Array(3).fill("cancelled")]);
  expect([areGone(children), readdirSync(TMPDIR)]).toEqual([true, []]);
});
