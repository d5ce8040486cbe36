import type { Page } from "playwright-core";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { workbook } from "../formats/read/samples.js";
import { alert, choose, click, control, fileOf, follow, shownId, status, told, useDashboard } from "./browser.js";

const SHEETS = {
  Customers: [
    ["name", "x", "y", "demand", "orders", "boxes", "Served by", "fixed site"],
    ["Ash", 0, 0, 4, 1, 7, "West", null],
    ["Bay", 4, 0, 4, 2, 8, null, null],
    ["Cove", 10, 0, 4, 3, 9, "Mid", "East"],
  ],
  Sites: [
    ["id", "x", "y", "region", "room", "excluded"],
    ["West", 0, 0, "A", 20, null],
    ["Mid", 5, 0, "A", 30, "yes"],
    ["East", 10, 0, "B", 40, null],
  ],
  Groups: [
    ["name", "sites", "max"],
    ["Ends", "West, East", 2],
  ],
  Settings: [
    ["demands", "orders"],
    ["rate", 2],
    ["orders capacity", 6],
  ],
};

async function pick(page: Page, picker: string, name: string) {
  await control(page, picker).last().fill(name);
  await control(page, picker).last().press("Enter");
}

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("a workbook's rules are shown and changed by name, and outlast a reload and the files", async () => {
    const { page, visit, client } = await open({ workers: 0 });
    const solve = async () => {
      await click(page, "Solve");
      await status(page, "queued");
      const { model, datasetId } = await client.getJob(shownId(page));
      const { points, sites } = (await client.getDataset(datasetId, { include: "data" })).data;
      return { model, points, sites };
    };
    await visit("/");
    await choose(page, "Choose a file", fileOf("network.xlsx", await workbook(SHEETS)));
    await told(page, "The files state 1 excluded site, 1 group, 1 fixed point.");
    const texts = ["Rate", "Capacity for orders", "Max centers"].map((name) => control(page, name).inputValue());
    expect(await Promise.all(texts)).toEqual(["2", "6", ""]);

    await control(page, "Rate").fill("3");
    await control(page, "Split demand").check();
    await pick(page, "Fixed assignments", "west");
    await click(page, "Solve");
    await alert(page, "Points fixed to West: there are none");
    await pick(page, "Points fixed to West", "ash");
    await click(page, "Add a group");
    await pick(page, "Sites of the group", "mid");
    await control(page, "Current site").selectOption({ label: "Served by" });
    await told(page, 'currentSite "Served by"');
    await control(page, "Further demand boxes").check();
    await control(page, "Site capacity for boxes").selectOption({ label: "room" });
    await told(page, 'capacities "room"');
    await control(page, "Site excluded").selectOption({ label: "none" });
    await told(page, "The files state 1 group, 1 fixed point.");
    await control(page, "Site groups").selectOption({ label: "region" });
    await told(page, "A: at most 1 of West; Mid");
    await control(page, "Min load for boxes").fill("5");

    await page.reload();
    await told(page, "Group: at most 1 of Mid");
    const first = await solve();
    expect(first.model).toMatchObject({
      ...{ rate: 3, splitDemand: true, maxCenters: null, capacities: { orders: 6 }, minLoads: { boxes: 5 } },
      groups: [{ sites: [1], max: 1 }, { name: "Ends" }, { name: "A", sites: [0, 1], max: 1 }],
      fixedAssignments: [
        [0, 0],
        [2, 2],
      ],
    });
    expect(first.model.excludedSites).toBeUndefined();
    expect([first.points[2], first.sites[2]]).toMatchObject([
      { currentSite: 1, demands: { orders: 3, boxes: 9 } },
      { capacities: { boxes: 40 } },
    ]);

    await follow(page, "Change settings");
    await told(page, "network.xlsx");
    await page.evaluate(() => sessionStorage.clear());
    await page.reload();
    await click(page, "Change columns or files");
    await told(page, "Read 3 points");
    expect(await solve()).toEqual(first);

    await follow(page, "Change settings");
    await control(page, "Rate").fill("");
    await control(page, "Capacity for orders").fill("none, 6");
    await control(page, "Volume scale").fill("1..1.2:0.1");
    await page.getByRole("button", { name: "Sweep 6 jobs" }).click();
    await page.waitForURL(/batches/);
    await visit(`/#/batches/${shownId(page)}/edit`);
    await page.getByRole("button", { name: "Sweep 6 jobs" }).waitFor();
    expect(await control(page, "Capacity for orders").inputValue()).toBe("none, 6");
  });
});
