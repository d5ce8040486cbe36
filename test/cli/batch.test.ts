import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test, vi } from "vitest";
import { problemsOf } from "../../cli/batch/problems.js";
import { Listed } from "../../cli/network-flags.js";
import { SiteqClient } from "../../client/client.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { read } from "../formats/read/samples.js";
import { ENDLESS } from "../support/processes.js";
import { useRedis } from "../support/redis.js";
import { startStack } from "../support/stack.js";
import { DATA, openStore } from "../support/store.js";
import { scratchFolder, siteq, useService } from "./siteq.js";

const service = useService();
const redis = useRedis();

const STOPS = `day,stop,x,y,note
Mon,a,0,0,=1+1
Tue,a,100,0,
Mon,b,300,400,far
Wed,a,1,oops,bad
Tue,b,103,4,
Mon,c,3,4,
Wed,b,1,1,
Tue,c,100,0,
Mon,d,0,0,`;
const BY_DAY = ["batch", "stops.csv", "--group-by", "day", "-k", "1"];

function folderWith(files: Record<string, unknown>) {
  const cwd = scratchFolder();
  for (const [name, content] of Object.entries(files)) {
    writeFileSync(join(cwd, name), typeof content === "string" ? content : JSON.stringify(content));
  }
  const text = (name: string) => readFileSync(join(cwd, name), "utf8");
  return { cwd, text, table: (name: string) => parse(text(name), { columns: true }) };
}

test("with no service, a table becomes one table of answers in its own order, and a named error", async () => {
  const { cwd, text, table } = folderWith({ "stops.csv": STOPS });
  const outs = ["csv", "xlsx", "geojson", "ndjson", "json", "html"].flatMap((format) => ["-o", `out.${format}`]);
  const flags = [...outs, "--keep-columns", "--outlier-penalty", "50", "--workers", "1"];
  const { code, stderr } = await siteq([...BY_DAY, ...flags], { cwd, env: { XDG_STATE_HOME: cwd } }).ended;
  expect(stderr).toMatch(
    /^error: "Wed": Row 5, column "y": "oops" is not a number[\s\S]*3 problems: 2 optimal, 1 failed\n$/m,
  );
  expect(code).toBe(1);
  const shown = ({ day, row, id, distance, outlier, outcome, note }) =>
    [day, row, id, distance, outlier, outcome, note].join();
  expect(table("out.csv").map(shown)).toEqual([
    "Mon,2,a,0,false,optimal,'=1+1",
    "Tue,3,a,0,false,optimal,",
    "Mon,4,b,,true,optimal,far",
    "Wed,5,a,,,failed,bad",
    "Tue,6,b,5,false,optimal,",
    "Mon,7,c,5,false,optimal,",
    "Wed,8,b,,,failed,",
    "Tue,9,c,0,false,optimal,",
    "Mon,10,d,0,false,optimal,",
  ]);
  expect(table("out.csv")[6].reason).toMatch(/^Row 5, column "y"/);
  const book = await read(readFileSync(join(cwd, "out.xlsx")), { sheet: "Centers" });
  expect([book.file.sheets, book.file.preview.map(([day]) => day)]).toEqual([
    ["Points", "Centers", "Jobs", "Notes"],
    ["Mon", "Tue"],
  ]);
  const { features } = JSON.parse(text("out.geojson"));
  expect(features[2]).toMatchObject({
    geometry: { coordinates: [300, 400] },
    properties: { role: "outlier", day: "Mon" },
  });
  expect(features.filter(({ properties }) => properties.role === "center")).toHaveLength(2);
  const lines = text("out.ndjson")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(lines.map(({ label, result }) => [label, result?.objective])).toEqual([
    ["Mon", 55],
    ["Tue", 5],
    ["Wed", undefined],
  ]);
  expect(readdirSync(join(cwd, "siteq", "batches"))).toEqual([]);
});

const QUICK_AND_ENDLESS = { "quick.csv": "x,y\n0,0\n900,900", "endless.json": ENDLESS };

test("with no service, neither a kill nor Ctrl-C loses what is solved", async () => {
  const { cwd, table } = folderWith(QUICK_AND_ENDLESS);
  const env = { XDG_STATE_HOME: cwd, SITEQ_LOG_LEVEL: "info" };
  const start = () => siteq(["batch", "quick.csv", "endless.json", "--workers", "1", "-o", "out.csv"], { cwd, env });
  const killed = start();
  await killed.printed(/Job completed/);
  process.kill(killed.pid, "SIGKILL");
  await killed.ended;
  for (const _ of ["after the kill", "after Ctrl-C"]) {
    const again = start();
    await again.printed(/Picking up an earlier run, which solved 1 of 2 problems/);
    const { code, stdout, stderr } = await again.ctrlC();
    expect([code, stdout + stderr]).toEqual([130, expect.not.stringContaining("Job completed")]);
    expect(table("out.csv")[1]).toMatchObject({ file: "quick.csv", row: "3", center: "1", outcome: "optimal" });
    expect(table("out.csv")[2]).toMatchObject({ file: "endless.json", center: "" });
  }
});

test("on a service, the same command finds its batch, and after a cancel submits only the rest", async () => {
  const { cwd, table } = folderWith(QUICK_AND_ENDLESS);
  const client = new SiteqClient({ url: service.SITEQ_URL });
  const start = (...flags: string[]) => siteq(["batch", "quick.csv", "endless.json", ...flags], { cwd, env: service });
  const id = (await start("--detach").ended).stdout.trim();
  for await (const { data } of client.batchEvents(id)) if (data.counts.completed === 1) break;
  const watching = start("--keep-columns", "--csv");
  await watching.printed(new RegExp(`solved 1 of 2 problems.\nSubmitted ${id}`));
  expect((await watching.ctrlC()).code).toBe(130);
  expect((await client.getBatch(id)).status).toBe("running");

  await client.cancelBatch(id);
  const rest = start("-o", "out.csv");
  const [, restId] = await rest.printed(/Submitted (\S+)\n/);
  expect(await client.cancelBatch(restId)).toMatchObject({ total: 1 });
  expect((await rest.ended).code).toBe(1);
  expect([0, 2].map((at) => table("out.csv")[at].outcome)).toEqual(["optimal", "cancelled"]);
});

test("a detached batch has its metadata, retention and errors on the service, and gives its points by its id", async () => {
  const { cwd } = folderWith({ "stops.csv": STOPS });
  const run = (args: string[]) => siteq(args, { cwd, env: service }).ended;
  const flags = ["--metadata", "run=a=b", "--metadata", '{"n":7}', "--retention", "2h", "--detach", "--json"];
  const { id, ...batch } = JSON.parse((await run([...BY_DAY, ...flags])).stdout);
  expect(batch).toMatchObject({ label: "stops.csv by day", metadata: { run: "a=b", n: 7 }, retentionSeconds: 7200 });
  const { code, stdout, stderr } = await run(["watch", id, "--points", "--csv"]);
  expect([code, stderr]).toEqual([1, expect.stringContaining('"Wed" failed: Row 5, column "y"')]);
  const points = parse(stdout, { columns: true }).map(({ day, row }) => day + row);
  expect(points.join()).toBe("Mon2,Mon4,Mon7,Mon10,Tue3,Tue6,Tue9");
  expect((await run([...BY_DAY, "--keep-columns", "--detach"])).stderr).toContain("is for the table of points");
  expect((await run(["retry", id])).stderr).toContain("Its 1 invalid job must be corrected");
});

test("retry queues one failed job, or all those of a batch", async () => {
  const [namespace, env] = [redis.namespace(), { SITEQ_MAX_ATTEMPTS: "1" }];
  const { url, client } = await startStack(namespace, { env, workers: 0 });
  const { id } = await client.submitBatch({ data: DATA, jobs: [{}, {}] });
  const { claim } = openStore(namespace, env);
  for (const _ of [0, 1]) await (await claim()).fail();
  const retry = async (own: string) => (await siteq(["retry", own, "--url", url]).ended).stdout;
  expect(await retry(`${id.replace("batch", "job")}_1`)).toContain(": queued");
  expect((await client.getBatch(id)).counts).toMatchObject({ queued: 1, failed: 1 });
  expect(await retry(id)).toContain("2 jobs: 2 queued");
});

async function modelsOf(flags: object, files = ["stops.csv"]) {
  const sites = "name,day,x,y\nP,Mon,0,0\nQ,Mon,1,1\nR,Tue,2,2\nQ,Tue,3,3";
  const { cwd } = folderWith({
    "stops.csv": STOPS,
    "sites.csv": sites,
    "empty.csv": "",
    "sweep.json": { ...ENDLESS, sweep: {} },
  });
  const quiet = vi.spyOn(process.stderr, "write").mockReturnValue(true);
  const given = { groupBy: "day", sites: join(cwd, "sites.csv"), ...flags };
  const problems = await problemsOf(
    files.map((name) => join(cwd, name)),
    given,
    DEFAULT_LIMITS,
  ).finally(() => quiet.mockRestore());
  return problems.map(({ request, error }) => error ?? request.model);
}

const listed = (...texts: string[]) => new Listed(texts, false);

test.each([
  [{ require: ["P", "Q"] }, { requiredSites: [0, 1] }, { requiredSites: [1] }],
  [{ exclude: listed("R,Q") }, { excludedSites: [1] }, { excludedSites: [0, 1] }],
  [{ fix: listed("d=Q") }, { fixedAssignments: [[3, 1]] }, undefined],
  [{ fix: listed("a=P") }, { fixedAssignments: [[0, 0]] }, expect.stringContaining('no site has the id "P"')],
  [{ group: listed("R:max=0") }, undefined, { groups: [{ name: "R", sites: [0], max: 0 }] }],
])("%j counts in the groups that have its names", async (flags, monday, tuesday) => {
  expect((await modelsOf(flags)).slice(0, 2)).toEqual([monday, tuesday]);
});

test.each([
  [{ require: ["Z"] }, 'no site has the id "Z"'],
  [{ exclude: listed("P,Z") }, 'no site has the id "Z"'],
  [{ requiredSites: [0] }, "names sites by index"],
  [{ capacity: -1 }, "model.capacity must be"],
  [{ strict: true, outlierPenalty: 1, maxOutliers: 0 }, "outlierPenalty has no effect"],
])("%j is refused before any solve", (flags, message) => expect(modelsOf(flags)).rejects.toThrow(message));

test("a bad file fails alone, and a missing or repeated one is refused", async () => {
  const flags = { groupBy: undefined, sites: undefined };
  expect(await modelsOf(flags, ["sites.csv", "empty.csv", "sweep.json"])).toEqual([
    undefined,
    "The file is empty.",
    expect.stringContaining("siteq sweep"),
  ]);
  await expect(modelsOf(flags, ["sites.csv", "absent.csv"])).rejects.toThrow("absent.csv: no such file");
  await expect(modelsOf(flags, ["sites.csv", "sites.csv"])).rejects.toThrow("Give each once");
});
