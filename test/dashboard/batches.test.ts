import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { SMALL_JOB } from "../support/http.js";
import { openStore } from "../support/store.js";
import {
  alert,
  click,
  control,
  downloaded,
  drop,
  follow,
  SOON,
  shownId,
  status,
  told,
  useDashboard,
} from "./browser.js";

const ONE_ATTEMPT = { SITEQ_MAX_ATTEMPTS: "1" };
const STOPS = "day,stop,lat,lon\nMon,a,50,8\nTue,a,40,8\nMon,b,51,8\nWed,a,95,8\nTue,b,41,8\nMon,c,52,8\nTue,c,42,8";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("a table is solved by group, with its bad group named, and gives one table of centers", async () => {
    const { page, visit } = await open();
    await visit("/");
    await drop(page, "stops.csv", STOPS);
    await alert(page, 'Row 5, column "lat"');
    await page.getByText("Many problems in one table").click();
    await control(page, "One problem for each").selectOption({ label: "day" });
    await alert(page, 'Wed: Row 5, column "lat"');
    await control(page, "Max centers").fill("1..2");
    await click(page, "Solve 2 problems");
    await alert(page, "Many problems cannot be swept");
    await control(page, "Max centers").fill("1");
    await click(page, "Solve 2 problems");
    await status(page, "completed");
    await alert(page, '1 job failed.Wed: Row 5, column "lat"');
    const lines = (await downloaded(page, "Download Every point's center")).trim().split("\n");
    expect(lines[0]).toMatch(/^index,label,id,center,.*,row,day,stop,lat,lon/);
    expect(lines.slice(1).map((line) => line.split(",").slice(1, 4).join(" "))).toEqual(
      ["Mon", "Tue"].flatMap((day) => ["a", "b", "c"].map((stop) => `${day} ${stop} b`)),
    );
    await follow(page, "Wed");
    await told(page, "The job is invalid");
    expect(await page.getByRole("button", { name: "Retry" }).count()).toBe(0);
  });

  test("many files are one batch, and the lists filter by date to a job with metadata, which is retried", async () => {
    const { page, visit, client, namespace } = await open({ workers: 0, env: ONE_ATTEMPT });
    await visit("/");
    await drop(page, "n.csv", "lat,lon\n50,8\n51,8", "s.csv", "lat,lon\n40,8\n41,8", "empty.csv", "");
    await click(page, "Each is a problem of its own");
    await alert(page, "empty.csv: The file is empty.");
    await click(page, "Solve 2 problems");
    await alert(page, "1 job failed.");
    const { items } = await client.listJobs({ batchId: shownId(page) });
    expect(items.map(({ label, status }) => `${label} ${status}`)).toEqual([
      "n.csv queued",
      "s.csv queued",
      "empty.csv failed",
    ]);

    await client.submit({ data: SMALL_JOB.data, label: "Noted", metadata: { ticket: "<b>7</b>" }, priority: 1 });
    await (await openStore(namespace, ONE_ATTEMPT).claim()).fail();
    await follow(page, "Jobs");
    const count = () => page.locator("td.wraps").count();
    await expect.poll(count, SOON).toBe(2);
    await control(page, "To").fill("2020-01-01");
    await expect.poll(count, SOON).toBe(0);
    await control(page, "To").fill(new Date().toLocaleDateString("sv"));
    await expect.poll(count, SOON).toBe(2);
    await control(page, "From").fill("2999-01-01");
    await expect.poll(count, SOON).toBe(0);
    await control(page, "From").fill("");
    await follow(page, "Noted");
    await told(page, "<b>7</b>");
    await status(page, "failed");
    await click(page, "Retry");
    await status(page, "queued");
  });
});
