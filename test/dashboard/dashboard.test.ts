import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/http.js";
import {
  choose,
  click,
  column,
  control,
  downloaded,
  drop,
  fileOf,
  picture,
  SOON,
  status,
  tile,
  useDashboard,
} from "./browser.js";

const TOWNS =
  "Town;Breite;Laenge;Souls\n007;48,1;11,5;30\nBee;48,2;11,5;10\nCee;52,5;13,4;10\nDee;52,6;13,4;20\nFar;40;-3;1";
const HOSTILE = '<img src=x onerror="alert(1)"><script>alert(2)</script>';

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  async function tabTo(page: Page, name: string | RegExp) {
    for (let presses = 0; presses < 60; presses++) {
      await page.keyboard.press("Tab");
      const focused = await page.evaluate(
        () => document.activeElement?.ariaLabel ?? document.activeElement?.textContent,
      );
      if (typeof name === "string" ? focused === name : name.test(focused ?? "")) return;
    }
    throw new Error(`Tab never reaches ${name}`);
  }

  test("a dropped file becomes a map and downloads, once its columns are settled", async () => {
    const { page, visit, requests } = await open();
    await visit("/");
    await drop(page, "towns.csv", TOWNS);
    await page.getByRole("alert").filter({ hasText: '"Souls" holds whole numbers' }).waitFor();
    await control(page, "Latitude").selectOption({ label: "Breite" });
    await page.getByRole("alert").filter({ hasText: "is named as a longitude" }).waitFor();
    await control(page, "Longitude").selectOption({ label: "Laenge" });
    await page.getByText("Read 5 points").waitFor();
    await control(page, "Weight").selectOption({ label: "Souls" });
    await page.getByText('weight "Souls"').waitFor();
    await control(page, "Max centers").fill("2");
    await control(page, "Outlier penalty").fill("1,000");
    await click(page, "Solve");
    await page.getByRole("alert").filter({ hasText: "Write 1000 for one number." }).waitFor();
    await control(page, "Outlier penalty").fill("100");
    await click(page, "Solve");
    await status(page, "optimal");

    await page.reload();
    await page.getByRole("img", { name: "Map of 5 points and 2 centers" }).waitFor();
    // Two tenths of a degree, each with weight 10, and one penalty.
    expect(await tile(page, "Cost")).toBe("322.39");
    expect(await page.locator(".side td button").allTextContents()).toEqual(["007", "Dee"]);
    expect(await downloaded(page, "Download CSV")).toMatch(/\nBee,007,11\.1\d+,false.*\nFar,,,true/s);
    expect(JSON.parse(await downloaded(page, "Download GeoJSON")).features).toHaveLength(7);
    expect(await downloaded(page, "Download SVG")).toContain("5 points, 2 centers, 1 outlier");
    expect(JSON.parse(await downloaded(page, "Download JSON")).outliers).toEqual([4]);
    expect(requests.join()).toContain("countries-50m.json");

    await page.getByRole("link", { name: "Change settings" }).click();
    expect(await control(page, "Outlier penalty").inputValue()).toBe("100");
    await control(page, "Outlier penalty").fill("");
    await control(page, "Capacity").fill("2");
    await click(page, "Solve");
    await status(page, "infeasible");
    expect(await page.getByRole("alert").textContent()).toContain("No solution exists");
  });

  test("a job waits for a worker, is drawn while it runs, and keeps its best when cancelled", async () => {
    const { page, visit, client, addWorker } = await open({ workers: 0 });
    const { id } = await client.submit(ENDLESS_JOB);
    await visit(`/#/jobs/${id}`);
    await page.getByText("No worker is running").waitFor();
    await page.getByRole("img", { name: "Map of 60 points." }).waitFor();
    await addWorker();
    await page.getByRole("img", { name: "Map of 60 points and" }).waitFor();
    await page.getByLabel("Cost and lower bound over time").waitFor();
    await status(page, "running");
    await click(page, "Cancel, keep the best");
    await status(page, "cancelled");
    await page.locator(".heading .actions:focus").waitFor();
    const { result } = await client.getJob(id);
    expect(Number((await tile(page, "Cost"))?.replaceAll(",", ""))).toBeCloseTo(result?.objective ?? 0, 1);
    expect((await downloaded(page, "Download CSV")).trim().split("\n")).toHaveLength(61);
    await page.reload();
    await page.getByLabel("Cost and lower bound over time").waitFor();
    await page.getByRole("img", { name: "Map of 60 points and" }).waitFor();
    await click(page, "Show the log");
    await page.locator("pre").filter({ hasText: /\d/ }).waitFor();
    await page.setViewportSize({ width: 1280, height: 720 });
    expect(await page.locator("pre").evaluate((log) => log.scrollWidth - log.clientWidth)).toBe(0);

    await page.getByRole("link", { name: "Queue" }).click();
    await page.getByRole("cell", { name: "0 of 1" }).waitFor();
    expect(await tile(page, "Workers")).toBe("1");
  });

  test("by keyboard alone: a key, a file, a sweep, and from its chart to a job", async () => {
    const secret = "a-secret-that-is-long-enough";
    const { page, visit, requests } = await open({ env: { SITEQ_API_KEYS: `ann:${secret}` } });
    const enter = async (text: string) => {
      await page.keyboard.type(text);
      await page.keyboard.press("Enter");
    };
    await visit("/");
    await control(page, "API key").waitFor();
    await enter("wrong");
    await page.getByText("That key was not accepted.").waitFor();
    await enter(secret);
    const choosing = page.waitForEvent("filechooser");
    await page.locator(".dropzone").waitFor();
    await tabTo(page, "Choose a file");
    await page.keyboard.press("Enter");
    await (await choosing).setFiles(fileOf("request.json", JSON.stringify(SMALL_JOB)));
    await page.getByRole("img", { name: "Map of 5 points" }).waitFor();
    await tabTo(page, "Max centers");
    await enter("1..3");
    await status(page, "completed");
    await page.getByRole("heading", { name: "Cost by max centers" }).waitFor();
    await page.getByLabel("Job 2, Max centers 3, Cost 5, optimal").waitFor();
    await tabTo(page, /^Job 1, Max centers 2, Cost 9/);
    await page.keyboard.press("Enter");
    await page.getByRole("img", { name: "Map of 5 points and 2 centers" }).waitFor();
    await tabTo(page, /^Map of/);
    const before = await picture(page);
    await page.keyboard.press("ArrowLeft");
    await expect.poll(() => picture(page), SOON).not.toBe(before);

    expect(requests.join() + page.url()).not.toContain(secret);
    await click(page, "Forget key");
    await control(page, "API key").waitFor();
  });

  test("a sweep of two settings has a heat map and a table that sorts", async () => {
    const { page, visit, client } = await open();
    const sweep = { "model.maxCenters": [3, 2, 1], "model.maxOutliers": [0, 1] };
    const { id } = await client.submitBatch({ ...SMALL_JOB, sweep });
    await visit(`/#/batches/${id}`);
    await status(page, "completed");
    await expect.poll(() => page.locator("td .badge:is(.optimal, .infeasible)").count(), SOON).toBe(6);
    await click(page, "Cost");
    expect(await column(page, "Cost")).toEqual(["5", "5", "9", "47.841"]);
    await click(page, "Cost");
    expect((await column(page, "Cost"))[0]).toBe("47.841");
    expect((await downloaded(page, "Download CSV")).trim().split("\n")).toHaveLength(7);
    expect(await page.locator(".plot a rect").count()).toBe(6);
    expect(await page.locator('[aria-label="x-axis tick label"] text').allTextContents()).toEqual(["1", "2", "3"]);
    await page.getByLabel("Job 3, Max centers 2, Max outliers 1").click();
    await status(page, "optimal");
    expect(await tile(page, "Cost")).toBe("9");
  });

  test("a large batch's page reads again only the rows that changed", async () => {
    const { page, visit, client, requests } = await open({ workers: 0 });
    const { id } = await client.submitBatch({ ...SMALL_JOB, sweep: { "solver.seed": { from: 1, to: 3000 } } });
    const reads = () => requests.filter((url) => url.includes("/results")).length;
    await visit(`/#/batches/${id}`);
    await page.getByText("1 to 100 of 3,000").waitFor();
    await client.cancel((await client.listJobs({ batchId: id, limit: 1 })).items[0].id);
    await page.locator("td .badge.cancelled").waitFor();
    expect(reads()).toBe(4);
    await click(page, "Cancel the rest");
    await expect.poll(() => page.locator("td .badge.cancelled").count(), SOON).toBe(100);
    expect(reads()).toBe(7);
  });

  test("hostile names stay text, and no page is wider than a phone", async () => {
    const { page, visit, client } = await open({}, { viewport: { width: 360, height: 700 }, hasTouch: true });
    const label = HOSTILE + "W".repeat(300);
    const data = { points: [{ id: label, coords: [0, 0, 1] }] };
    const job = await client.run({ data, label });
    const batch = await client.submitBatch({
      data,
      label,
      sweep: { "model.capacity": [1, 2], "solver.cuts": [[], ["linking"]] },
    });
    const check = async () => {
      await page.getByText(HOSTILE).first().waitFor();
      expect(await page.locator("main img, main script").count()).toBe(0);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    };
    for (const [path, sign] of [
      [`jobs/${job.id}`, "3 dimensions"],
      [`batches/${batch.id}`, "Choose a mark"],
      [`compare/${job.id}/${job.id}`, "0 of 1 point moved"],
      ["jobs", "Gap"],
      ["batches", "Jobs ended"],
      ["", "Recent jobs"],
    ]) {
      await visit(`/#/${path}`);
      await page.getByText(sign).first().waitFor();
      await check();
    }
    await drop(page, `${HOSTILE}.csv`, `x,y,${label.replaceAll('"', "")}\n1,2,3`);
    await page.getByText("Read 1 point").waitFor();
    await check();

    await visit(`/#/jobs/${job.id}/edit`);
    await control(page, "Existing sites").fill("<img");
    await check();
    await page.keyboard.press("Enter");
    await page.getByRole("img", { name: "with 1 existing site" }).waitFor();
    await check();

    await visit(`/#/jobs/${job.id}`);
    await page.getByRole("img", { name: "and 1 center" }).hover();
    expect(await page.locator(".tip strong").textContent()).toBe(label);
  });

  test("a sites file and a cost matrix can be added", async () => {
    const { page, visit } = await open();
    await visit("/");
    await drop(page, "shops.csv", "id,demand\na,2\nb,3");
    for (const [name, text] of [
      ["Add sites", "id,capacity\nN,4\nS,4"],
      ["Add a cost table", ",S,N\na,1,5\nb,2,7"],
    ]) {
      await choose(page, name, fileOf("more.csv", text));
    }
    await page.getByText("costs but no coordinates").waitFor();
    await click(page, "Solve");
    await status(page, "optimal");
    expect(await tile(page, "Cost")).toBe("7");
  });

  test("the sample is drawn after one click, and a lost link says so", async () => {
    const { page, visit } = await open();
    await visit("/");
    await click(page, "Solve a sample");
    await page.getByRole("img", { name: "Map of 576 points and" }).waitFor();
    await visit("/#/jobs/job_gone");
    expect(await page.getByRole("alert").textContent()).toMatch(/no .*job/i);
  });

  test("the API reference loads from the service alone, under the security policy", async () => {
    const { page, visit } = await open({ workers: 0 });
    const response = await visit("/docs/");
    expect(response?.headers()["content-security-policy"]).toContain("default-src 'none'");
    await page.getByText("/v1/queue").click();
    await click(page, "Try it out");
    await click(page, "Execute");
    await page.locator(".live-responses-table").filter({ hasText: '"backlog": 0' }).waitFor();
  });
});
