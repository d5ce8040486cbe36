import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { ENDLESS_JOB, SMALL_JOB } from "../support/http.js";
import { click, control, follow, SOON, status, tile, told, useDashboard } from "./browser.js";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("a sweep is one row, sorting takes in every page, and Older starts at the top", async () => {
    const { page, visit, client } = await open({ workers: 0 });
    const names = () => page.locator("td.wraps div > a").allTextContents();
    for (let at = 0; at < 130; at++) await client.submit({ ...SMALL_JOB, label: `Yard ${at}` });
    await client.submitBatch({ ...SMALL_JOB, label: "Yard sweep", sweep: { "solver.seed": { from: 1, to: 200 } } });
    await client.submitBatch({ ...SMALL_JOB, label: "Regions", jobs: [{ label: "North" }] });
    await visit("/");
    await told(page, "Yard 125");

    await follow(page, "Jobs");
    await control(page, "Search").fill("north");
    await expect.poll(names, SOON).toEqual(["North"]);
    await control(page, "Search").fill("yard");
    await expect.poll(async () => (await names()).slice(0, 2), SOON).toEqual(["Yard sweep", "Yard 129"]);
    await click(page, "Older");
    await expect.poll(async () => (await names())[0], SOON).toBe("Yard 30");
    await page.waitForFunction(() => scrollY < 100);
    await click(page, "Newest");
    await told(page, "Yard sweep");
    await click(page, "Job");
    await told(page, "1 to 100 of 131");
    expect((await names())[0]).toBe("Yard 0");
  });

  test("work that waits for storage says so, and the Queue page shows the usage beside the limits", async () => {
    const { page, visit, client } = await open({
      env: { SITEQ_OWNER_LIMITS: '{"*": {"storedBytes": 2000, "slots": 3}}' },
    });
    const batch = await client.submitBatch({ ...SMALL_JOB, sweep: { "solver.seed": { from: 1, to: 20 } } });
    await visit(`/#/batches/${batch.id}`);
    await told(page, "your storage is full");
    await visit(`/#/jobs/${batch.id.replace("batch", "job")}_19`);
    await told(page, "your storage is full");
    await follow(page, "Queue");
    await told(page, "of at most 2 kB");
    await told(page, "of at most 3");
    expect(await tile(page, "Jobs submitted")).toBe("20");
  });

  test("a batch's tiles add up, and each row with no figures says why", async () => {
    const { page, visit, client } = await open();
    const loose = { ...ENDLESS_JOB, solver: { ...ENDLESS_JOB.solver, gap: 0.9 } };
    const tight = { ...SMALL_JOB, model: { maxCenters: 1, capacity: 1 } };
    const { id } = await client.submitBatch({ jobs: [loose, tight, SMALL_JOB, ENDLESS_JOB, SMALL_JOB] });
    const { items } = await client.listJobs({ batchId: id });
    for await (const { type, data } of client.events(items[3].id)) if (type === "progress" && data.objective) break;
    await client.cancelBatch(id);
    await client.waitForBatch(id);
    await visit(`/#/batches/${id}`);
    await told(page, "○ was cancelled with no result");
    expect(await page.locator(".tiles div").allTextContents()).toEqual([
      "jobs5",
      "proven1",
      "within the gap asked for1",
      "infeasible1",
      "cancelled2",
    ]);
    expect(await page.getByRole("row", { name: "Job 4" }).textContent()).toContain("before it had any result");
    await follow(page, "Job 0");
    await status(page, "within gap");
    await told(page, /Within \d+% of the best, as asked/);
    await visit(`/#/jobs/${items[4].id}`);
    await told(page, "cancelled before it started");
  });
});
