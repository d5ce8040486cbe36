import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { strFromU8, unzipSync } from "fflate";
import { describe, expect, onTestFinished, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/http.js";
import {
  alert,
  choose,
  click,
  coloursAt,
  column,
  control,
  follow,
  SOON,
  saved,
  shownId,
  status,
  TOWNS_FILE,
  tile,
  told,
  useDashboard,
} from "./browser.js";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  async function openTowns() {
    const opened = await open();
    await opened.visit("/");
    await choose(opened.page, "Choose a file", TOWNS_FILE);
    await control(opened.page, "Weight").selectOption({ label: "pallets" });
    await opened.page.getByText('weight "pallets"').waitFor();
    return opened;
  }

  test("how many depots put 90% of the pallets within 80 km, with downloads named after the label", async () => {
    const { page, client } = await openTowns();
    await control(page, "Max centers").fill("1");
    await control(page, "Fewest centers").check();
    await control(page, "Max distance").fill("80");
    await control(page, "Min coverage").fill("0.9");
    await click(page, "Solve");
    await alert(page, "Write 90 for 90%");
    await control(page, "Min coverage").fill("90");
    await control(page, "Label").fill("Dépôts / <2027>");
    await click(page, "Solve");
    await status(page, "optimal");

    const { model, result, datasetId } = await client.getJob(shownId(page));
    expect(model).toMatchObject({ goal: "centers", maxCenters: null, maxDistance: 80, minCoverage: 0.9 });
    const count = Number(await tile(page, "Centers"));
    const fewer = await client.run({
      data: datasetId,
      model: { goal: "coverage", maxCenters: count - 1, maxDistance: 80 },
    });
    expect(fewer.result.summary.servedShare).toBeLessThan(0.9);
    const served = await tile(page, "Share served");
    expect(Number.parseFloat(served)).toBeGreaterThanOrEqual(90);
    expect(await page.locator(".headline").textContent()).toBe(result.sentence);
    expect(result.sentence).toMatch(`of pallets within 80 km. It is proven that ${count - 1} cannot`);
    expect(await page.locator(".shares div").last().textContent()).toBe(`Within 80 km${served}`);
    expect(await column(page, "Greatest")).toHaveLength(count);

    const workbook = await saved(page, "Download Excel");
    expect(workbook.name).toBe("Dépôts-2027.xlsx");
    const parts = Object.values(unzipSync(workbook.bytes)).map((part) => strFromU8(part));
    for (const text of ['name="Centers"', "Juniperford"]) expect(parts.join()).toContain(text);
    const report = await saved(page, "Download Report");
    expect(report.name).toBe("Dépôts-2027.html");
    expect(report.bytes.toString()).toMatch(/^<!doctype html>.*Dépôts \/ &(?:lt|#60);2027/is);
  });

  test("where do the next two go, what does that save, and which points move", async () => {
    const { page, client } = await openTowns();
    await control(page, "Existing sites").fill("juniperford");
    await page.keyboard.press("Enter");
    await control(page, "Existing sites").fill("Dunwick");
    await click(page, "Solve");
    await alert(page, '"Dunwick" has not been added');
    await click(page, "Add Dunwick");
    expect(await control(page, "Max centers").inputValue()).toBe("4");
    await click(page, "Solve");
    await status(page, "optimal");

    const job = await client.getJob(shownId(page));
    expect(job.model.requiredSites).toEqual([0, 3]);
    const alone = await client.run({ data: job.datasetId, model: { maxCenters: 2, requiredSites: [0, 3] } });
    const saving = Math.round(100 * (1 - job.result.objective / alone.result.objective));
    expect(saving).toBeGreaterThan(10);
    await page.reload();
    await page.getByText(`Saving ${saving}%`).waitFor();
    expect((await page.locator("td .existing").allTextContents()).sort()).toEqual(["Dunwick", "Juniperford"]);
    expect(await page.locator("figcaption span").allTextContents()).toEqual(["Point", "Existing site", "New center"]);

    await follow(page, "Compare with the baseline");
    const moved = job.result.assignment.filter((site, point) => site !== alone.result.assignment[point]);
    await page.getByRole("heading", { name: `${moved.length} of 80 points moved` }).waitFor();
    const differences = page.getByRole("region", { name: "Settings that differ" }).locator("tbody :is(th, td)");
    expect(await differences.allTextContents()).toEqual(["Max centers", "2", "4"]);
    for (const centers of [2, 4]) await page.getByRole("img", { name: `80 points and ${centers} centers` }).waitFor();
    const report = await saved(page, "Download Report");
    expect(report.name).toBe("towns-least-distance-compared.html");
    const fall = (100 * (1 - job.result.objective / alone.result.objective)).toFixed(1);
    expect(report.bytes.toString()).toContain(`${moved.length} of 80 points move. The cost falls by ${fall}%.`);
    const second = () =>
      page
        .locator("canvas")
        .last()
        .evaluate((canvas: HTMLCanvasElement) => canvas.toDataURL());
    await page.waitForLoadState("networkidle");
    const before = await second();
    await page.getByRole("button", { name: "Zoom in" }).first().click();
    await expect.poll(second, SOON).not.toBe(before);
  });

  test("a site is chosen by a click, and a point that none can serve is marked", async () => {
    const { page, visit, client } = await open();
    const places = [-1, 0, 1].map((x) => ({ id: `at ${x}`, coords: [x, 0] }));
    const isRed = ([red, green]: number[]) => red > 180 && green < 60;
    const middle = async () => (await coloursAt(page, [[0, 0]]))[0];
    const far = await client.run({
      data: { points: places, sites: [places[0], places[2]] },
      model: { maxDistance: 0.5 },
    });
    await visit(`/#/jobs/${far.id}`);
    await page.getByRole("img", { name: "with 1 that cannot be served" }).hover();
    expect(await page.locator(".tip").textContent()).toBe("at 0cannot be served");
    await expect.poll(async () => isRed(await middle()), SOON).toBe(true);
    await alert(page, "“Max distance”");
    expect((await saved(page, "Download Report")).bytes.toString()).toContain("Points that no center can take");

    const { id } = await client.run({ data: { points: places, sites: places }, model: { maxCenters: 2 } });
    await visit(`/#/jobs/${id}/edit`);
    await page.getByRole("img", { name: "Map of 3 points." }).click();
    await click(page, "Remove at 0");
    await page.getByRole("img", { name: "Map of 3 points." }).click();
    await click(page, "Solve");
    await page.locator(".saving strong").filter({ hasText: "Saving 50%" }).waitFor();

    // A job from elsewhere has no baseline until one is asked for.
    const model = { goal: "coverage", maxCenters: 2, maxDistance: 0.5, requiredSites: [1] } as const;
    await visit(`/#/jobs/${(await client.run({ data: far.datasetId, model })).id}`);
    await click(page, "Work out the saving");
    await page.getByText("The share served goes from 33.3% with the 1 existing site alone to 66.6%.").waitFor();
  });

  test("a batch shows its fixed settings, why a row is infeasible, and which rows are unproven", async () => {
    const { page, visit, client } = await open();
    const { id: data } = await client.uploadDataset(new Blob([readFileSync(TOWNS_FILE)]), { demand: "pallets" });
    const request = { data, label: "Yard sizes", model: { capacity: 150 }, sweep: { "model.maxCenters": [1, 5, 6] } };
    await visit(`/#/batches/${(await client.submitBatch(request)).id}`);
    await page.getByLabel(/^Job 2, Max centers 6, Cost .*, optimal/).waitFor();
    expect(await page.getByLabel("Fixed settings").locator("dl div").allTextContents()).toEqual([
      "GoalLeast distance",
      "Capacity150",
    ]);
    expect(await page.getByRole("row", { name: "Job 0" }).textContent()).toMatch(
      /infeasible.*capacity 150.*“Max centers”/,
    );
    await control(page, "Show").selectOption("Mean distance");
    await page.getByLabel(/^Job 2, Max centers 6, Mean distance [\d.]+ km/).click();
    await status(page, "optimal");
    await page.goBack();
    await page.getByRole("heading", { name: "Mean distance by max centers" }).waitFor();
    const report = await saved(page, "Download Report");
    expect(report.name).toBe("Yard-sizes.html");
    expect(report.bytes.toString()).toMatch(/^<!doctype html>.*Yard sizes.*infeasible/is);
    for (const job of [2, 1]) await control(page, `Choose job ${job}`).check();
    await follow(page, "Compare the two");
    await page.getByRole("row", { name: "Max centers 6 5" }).waitFor();
    expect(await page.locator(".both h2 a").allTextContents()).toEqual(
      [6, 5].map((k) => `Yard sizes (Max centers ${k})`),
    );

    const jobs = [{ ...ENDLESS_JOB, solver: { ...ENDLESS_JOB.solver, nodeLimit: 1 } }, SMALL_JOB];
    await visit(`/#/batches/${(await client.submitBatch({ jobs })).id}`);
    await page.getByLabel(/^Job 1, .*optimal/).waitFor();
    expect(await page.getByLabel(/^Job 0, .*not proven/).getAttribute("fill")).toBe("white");
    await page.getByText("A hollow dot is not proven").waitFor();
  });

  test("the list of jobs shows their settings, searches, and deletes", async () => {
    const { page, visit, client } = await open();
    const north = await client.run({ ...SMALL_JOB, label: "North yards" });
    await client.run({ ...SMALL_JOB, label: "South yards", model: { maxCenters: 1, maxDistance: 1500 } });
    await client.waitForBatch((await client.submitBatch({ ...SMALL_JOB, label: "Docks", jobs: [{}] })).id);
    const names = () => page.locator("td.wraps div > a").allTextContents();
    await visit("/#/jobs");
    await page.getByText("Least distance · Max centers 1 · Max distance 1,500").waitFor();
    for (const [text, found] of [
      [north.id, ["North yards"]],
      ["YARD", ["South yards", "North yards"]],
    ] as const) {
      await control(page, "Search").fill(text);
      await expect.poll(names, SOON).toEqual(found);
    }
    await follow(page, "North yards");
    await page.goBack();
    await expect.poll(names, SOON).toEqual(["South yards", "North yards"]);

    await control(page, "Choose South yards").check();
    await control(page, "Search").fill("docks");
    await told(page, "A batch of 1 job");
    await control(page, "Show each job of a batch").check();
    await told(page, "in a batch");
    await control(page, "Choose Docks").check();
    await click(page, "Delete");
    await alert(page, "Delete 2 jobs for good?");
    expect(await page.getByRole("alert").locator("li").allTextContents()).toEqual([
      expect.stringMatching(/^South yards \(not in the list below\) Least distance · Max centers 1/),
      expect.stringMatching(/^Docks Least distance/),
    ]);
    await click(page, "Yes, delete");
    await alert(page, "Docks was not deleted. The job is part of a batch.");
    await follow(page, "Batches");
    await page.getByRole("heading", { name: "Batches" }).waitFor();
    await control(page, "Choose Docks").check();
    await click(page, "Delete");
    await click(page, "Yes, delete");
    await page.getByText("None here.").waitFor();
    expect((await client.listJobs()).items.map(({ id }) => id)).toEqual([north.id]);
  });

  test("no figure breaks or is cut, and no center is hidden, on a laptop or a phone", async () => {
    const { page, visit, client } = await open();
    const points = Array.from({ length: 24 }, (_, at) => ({ lat: 40 + at / 3, lon: at % 5, weight: 123_456_789.1 }));
    const { id } = await client.run({ data: { points }, model: { maxCenters: 12, capacity: 3, openingCost: 1e9 } });
    await visit(`/#/jobs/${id}`);
    await page.getByRole("columnheader", { name: "Use" }).waitFor();
    expect(await tile(page, "Cost")).toMatch(/^\d{2,3}(,\d{3}){3}/);
    expect(await page.locator('.tiles dt:text-is("Cost") ~ .note').textContent()).toBe(
      "weight × km, with opening costs",
    );
    for (const width of [1366, 360]) {
      await page.setViewportSize({ width, height: 700 });
      const spoilt = await page.evaluate(() => {
        const figures = [...document.querySelectorAll(".tiles dd, .pairs dd, td.number")].filter((element) => {
          const range = new Range();
          range.selectNodeContents(element);
          const isFigure = /^[\d,.]+$/.test(element.textContent);
          return isFigure && (range.getClientRects().length > 1 || element.scrollWidth > element.clientWidth);
        });
        const tables = [...document.querySelectorAll(".scroller")].filter(
          (element) =>
            element.scrollHeight > element.clientHeight ||
            (innerWidth > 600 && element.scrollWidth > element.clientWidth),
        );
        return [...figures, ...tables].map(({ textContent }) => textContent);
      });
      expect(spoilt).toEqual([]);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(width);
    }
    const other = await client.run({ data: { points }, model: { maxCenters: 11 } });
    await page.setViewportSize({ width: 1280, height: 700 });
    await visit(`/#/compare/${id}/${other.id}`);
    const figures = page.getByRole("region", { name: "Figures" }).filter({ hasText: "weight × km" });
    expect(await figures.evaluate((table) => table.scrollWidth - table.clientWidth)).toBe(0);
  });

  test("tiles are drawn at the scale of a city, and only from a server that the operator names", async () => {
    const asked: string[] = [];
    const server = createServer((request, response) => {
      asked.push(request.url);
      response.setHeader("content-type", "image/svg+xml");
      // Green east of Greenwich, and red west of it.
      const [z, x] = request.url.split("/").slice(1).map(Number);
      const fill = x < 2 ** (z - 1) ? "red" : "lime";
      response.end(
        `<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"><path fill="${fill}" d="M0 0h256v256H0z"/></svg>`,
      );
    }).listen(0, "127.0.0.1");
    await once(server, "listening");
    onTestFinished(() => void server.close());
    const origin = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const around = (spread: number) => ({
      points: [-1, 1].map((side) => ({ lat: 51.5 + side * spread, lon: side * spread })),
    });

    const plain = await open({ workers: 0 });
    const policy = (await plain.visit("/")).headers()["content-security-policy"];
    expect(policy).toContain("img-src 'self' data:;");

    const env = { SITEQ_TILE_URL: `${origin}/{z}/{x}/{y}.svg`, SITEQ_TILE_CREDIT: "© <b>Stand-in</b>" };
    const { page, visit, client } = await open({ workers: 0, env });
    const wide = await client.cancel((await client.submit({ data: around(5) })).id);
    const response = await visit(`/#/jobs/${wide.id}`);
    expect(response.headers()["content-security-policy"]).toBe(policy.replace("data:", `data: ${origin}`));
    await page.getByRole("img", { name: "Map of 2 points" }).waitFor();
    await page.waitForLoadState("networkidle");
    expect(asked).toEqual([]);

    await visit(`/#/jobs/${(await client.submit({ data: around(0.05) })).id}`);
    await page.getByText(env.SITEQ_TILE_CREDIT).waitFor();
    const sides = async () =>
      (
        await coloursAt(page, [
          [-5, 30],
          [5, 30],
        ])
      ).map(([red, green]) => Math.sign(red - green));
    await expect.poll(sides, SOON).toEqual([1, -1]);
    // In the usual numbering, central London is in this row of tiles.
    const level = Number(asked[0].split("/")[1]);
    const row = Math.floor(2 ** level * (0.5 - Math.asinh(Math.tan((51.5 * Math.PI) / 180)) / (2 * Math.PI)));
    expect(asked).toContain(`/${level}/${2 ** (level - 1)}/${row}.svg`);
  });
});
