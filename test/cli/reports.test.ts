/** Reports, comparisons and downloads, from the commands and the API. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { chromiumPath, launchBrowser } from "../../bench/dashboard/browser.js";
import { SiteqClient } from "../../client/client.js";
import { httpClient, SMALL_JOB } from "../support/http.js";
import { FIVE_POINTS, scratchFolder, siteq, TOWNS, useService } from "./siteq.js";

const service = useService();
const connect = () => new SiteqClient({ url: service.SITEQ_URL });
const HOSTILE = `</title></svg>"'><img src=x onerror=alert(1)><script>alert(2)</script>&amp;`;

test("two result files are compared, and get maps and names from the file that was solved", async () => {
  const cwd = scratchFolder();
  const run = (...args: string[]) => siteq(args, { cwd }).ended;
  const read = (name: string) => readFileSync(join(cwd, name), "utf8");
  await Promise.all([
    run("solve", TOWNS, "-k", "3", "--out", "a.json", "--out", "a.html", "--label", "Three"),
    run("solve", TOWNS, "-k", "4", "--out", "b.json"),
  ]);
  expect(read("a.html")).toContain("<h1>Three</h1>");

  const [bare, whole, wrong, weighted] = await Promise.all([
    run("compare", "a.json", "b.json", "--out", "bare.html"),
    run("compare", "a.json", "b.json", TOWNS, "--out", "c.html", "--json"),
    run("compare", "a.json", "b.json", FIVE_POINTS),
    run("compare", "a.json", "b.json", TOWNS, "--weight", "pallets"),
  ]);
  expect(bare.stdout).toMatch(/The cost falls by [\d.]+%[\s\S]*Centers +3 +4 +\+1\n/);
  expect(bare.stderr).toMatch(/A map needs the places[\s\S]*by their order/);
  const [a, b] = ["a.json", "b.json"].map((name) => JSON.parse(read(name)).assignment);
  const { moved } = JSON.parse(whole.stdout).points;
  expect(moved.map(({ points }) => points[0])).toEqual([...a.keys()].filter((point) => a[point] !== b[point]));
  expect(readFileSync(TOWNS, "utf8")).toContain(`\n${moved[0].name},`);
  expect(read("c.html").match(/class="land"/g)).toHaveLength(2);
  expect([wrong.code, wrong.stderr]).toEqual([2, expect.stringContaining("it has 80 points, and the file has 5")]);
  expect(weighted.stderr).toContain("warning: a.json was solved with other weights");
});

test("two jobs are compared by id, also if one is infeasible", async () => {
  const solve = (maxCenters: number) => connect().run({ ...SMALL_JOB, model: { maxCenters, capacity: 3 } });
  const [one, two] = await Promise.all([solve(1), solve(2)]);
  const [compared, missing] = await Promise.all(
    [two.id, "job_0"].map((id) => siteq(["compare", one.id, id], { env: service }).ended),
  );
  expect([compared.code, compared.stdout]).toEqual([0, expect.stringMatching(/Max centers +1 +2\n/)]);
  expect(compared.stderr).toContain("A is infeasible");
  expect([missing.code, missing.stderr]).toEqual([2, expect.stringContaining('No job has the id "job_0"')]);
  expect(await connect().exportSolution(one.id, "html")).toContain("Infeasible");
  expect(await connect().exportComparison(one.id, two.id)).toContain("A is infeasible");
  await expect(connect().exportComparison("job_0", two.id)).rejects.toMatchObject({ status: 404 });
});

test("downloads are named after the label", async () => {
  const api = httpClient(service.SITEQ_URL);
  const named = async (path: string) => (await api.get(path)).headers["content-disposition"];
  const job = await connect().run({ ...SMALL_JOB, label: 'Plan "B"\r\nX: 1' });
  expect(await named(`/v1/jobs/${job.id}/solution?format=csv`)).toBe('attachment; filename="Plan-B-X-1.csv"');
  expect(await named(`/v1/jobs/${job.id}/solution?format=html`)).toBe('inline; filename="Plan-B-X-1.html"');
  const { id } = await connect().submitBatch({ ...SMALL_JOB, label: "Köln", sweep: { "solver.seed": [1] } });
  expect(await named(`/v1/batches/${id}/results?format=csv`)).toBe(
    `attachment; filename="${id}.csv"; filename*=UTF-8''K%C3%B6ln.csv`,
  );
  expect((await api.get(`/v1/batches/${id}/results?format=html&limit=1`)).status).toBe(422);
});

test("a list's report shows the settings and the data that tell its jobs apart", async () => {
  const jobs = [{ label: "first" }, { model: { capacity: 2 } }, { data: { points: [[0], [4]] } }];
  const { id } = await connect().submitBatch({ ...SMALL_JOB, jobs });
  await connect().waitForBatch(id);
  const html = await connect().exportBatchReport(id);
  expect(html.match(/(?<=<th [^>]*>)[^<]+/g).slice(0, 5)).toEqual(["#", "Label", "Dataset", "Capacity", "Outcome"]);
  expect(html).toContain("Maps of 2 of the 3 solutions");
});

test("the report of a batch that is too long says what it leaves out", async () => {
  const { id } = await connect().submitBatch({ ...SMALL_JOB, sweep: { "solver.seed": { from: 0, to: 1000 } } });
  await connect().cancelBatch(id);
  expect(await connect().exportBatchReport(id)).toContain("the first 1,000 of the batch's 1,001 jobs");
});

test.skipIf(!chromiumPath)("reports open offline, keep users' text as text, and fit a phone and a page", async () => {
  const cwd = scratchFolder();
  const points = [0, 1, 2, 9].map((lon) => ({ id: `${HOSTILE}${lon}`, lat: 45, lon, weight: 1e9 + lon }));
  const request = { data: { points }, model: { maxOutliers: 1, capacity: 2 }, label: HOSTILE };
  const { id } = await connect().submitBatch({ ...request, sweep: { "model.maxCenters": [1, 2, 3] } });
  await connect().waitForBatch(id);
  const [, two, three] = (await connect().listJobs({ batchId: id })).items.map((job) => job.id);
  const commands = { batch: ["results", id], job: ["results", two], compare: ["compare", two, three] };
  const browser = await launchBrowser();
  onTestFinished(() => browser.close());

  for (const [name, args] of Object.entries(commands)) {
    expect((await siteq([...args, "--out", `${name}.html`], { cwd, env: service }).ended).code).toBe(0);
    const page = await browser.newPage({ offline: true, bypassCSP: true, viewport: { width: 360, height: 700 } });
    const requests: string[] = [];
    page.on("request", (sent) => requests.push(sent.url()));
    await page.goto(pathToFileURL(join(cwd, `${name}.html`)).href);
    expect(requests).toHaveLength(1);
    expect(await page.locator("img, script").count()).toBe(0);
    expect(await page.locator("header").textContent()).toContain(HOSTILE);
    expect(await page.locator(".center title").first().textContent()).toContain(HOSTILE);
    const overflowing = () =>
      page.locator("html, .scroll").evaluateAll((all) => all.filter((one) => one.scrollWidth > one.clientWidth).length);
    expect(await overflowing(), `${name} on a phone`).toBe(0);
    await page.emulateMedia({ media: "print" });
    await page.setViewportSize({ width: 680, height: 1000 });
    expect(await overflowing(), `${name} on A4`).toBe(0);
    if (name === "batch") {
      expect(await page.locator("main").textContent()).toMatch(
        /1 infeasible, 2 proven optimal.*Why jobs are infeasible/s,
      );
      expect(await page.locator(".chart").first().locator("circle").count()).toBe(2);
    }
  }
});
