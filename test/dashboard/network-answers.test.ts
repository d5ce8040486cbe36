import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { DATA, MODEL } from "../formats/write/networks.js";
import { click, column, downloaded, follow, told, useDashboard } from "./browser.js";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();
  const model = {
    ...MODEL,
    outlierPenalty: null,
    capacity: 60,
    fixedAssignments: [
      [0, 0],
      [2, 1],
    ],
  };

  test("a network's pages show money by kind, parts, changes from today and settings by name", async () => {
    const { page, client, visit } = await open();
    const batch = await client.submitBatch({ data: DATA, model, sweep: { "model.excludedSites": [[2], [3]] } });
    await visit(`/#/batches/${batch.id}`);
    await page.getByRole("columnheader", { name: "Weight moved" }).waitFor();
    expect(await page.getByRole("row").last().textContent()).toMatch(/^Job 1Spare/);
    await follow(page, "Job 0");

    await told(page, "Ames → West");
    await told(page, "Moves from today");
    expect(await column(page, "Kind")).toEqual(["Transport", "Handling", "Moves", "Opening", "Closing", "Total"]);
    expect(await column(page, "orders")).toContain("10 of 10");
    expect(await column(page, "Point")).toEqual(expect.arrayContaining(["Bend", "Bend"]));
    expect(await downloaded(page, "Download CSV")).toMatch(/,share\n.*\nBend,West,.*,0.75\nBend,East,.*,0.25\n/);

    await click(page, "Work out the saving");
    await told(page, /with today's sites alone to .* for opening/);
    expect(await downloaded(page, "Download Report")).toContain("for opening");
    await follow(page, "Compare with the baseline");
    await told(page, "Cost of handling");
  });
});
