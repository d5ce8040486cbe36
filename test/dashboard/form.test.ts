import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { settingName } from "../../formats/write/setting-names.js";
import { modelSchema } from "../../shared/schema/model.js";
import { solverSchema } from "../../shared/schema/solver.js";
import {
  alert,
  choose,
  click,
  control,
  DEPOTS_FILE,
  drop,
  fileOf,
  follow,
  shownId,
  status,
  TOWNS_FILE,
  tile,
  useDashboard,
} from "./browser.js";

const SHOPS = "X,Y,name,Demand_kg\n10.10,60.10,Ash,12\n11.30,60.12,Bay,7\n,,Cove,5\n11.32,60.93,Dell,9";

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("warnings stand out in the upload step, and name the controls that settle them", async () => {
    const { page, visit } = await open({ workers: 0 });
    const warnings = page.locator(".notice.warning");
    await visit("/");
    await choose(page, "Choose a file", fileOf("shops.csv", SHOPS));
    await alert(page, "“Skip rows with no coordinates”");
    await control(page, "Skip rows with no coordinates").check();
    await page.getByText("Read 3 points").waitFor();
    expect(await warnings.allTextContents()).toEqual([
      expect.stringContaining("“Latitude” and “Longitude”"),
      expect.stringContaining("“Demand”"),
    ]);

    await control(page, "Refuse on a warning").check();
    await alert(page, "a warning is a refusal");
    await click(page, "Confirm these columns");
    await page.getByText("Read 3 points").waitFor();
    await control(page, "Latitude").selectOption({ label: "Y" });
    await alert(page, "is named as a longitude");
    await control(page, "Longitude").selectOption({ label: "X" });
    await page.getByText('latitude "Y", longitude "X"').waitFor();
    expect(await warnings.count()).toBe(0);

    await control(page, "Capacity").fill("1,500");
    await click(page, "Solve");
    await alert(page, "Write 1500 for one number");
  });

  test("only what was chosen is carried over, and the files survive Back and come back from the service", async () => {
    const { page, visit, client } = await open();
    const solve = async () => {
      await click(page, "Solve");
      await status(page, "optimal");
      return client.getJob(shownId(page));
    };
    await visit("/");
    await choose(page, "Choose a file", TOWNS_FILE);
    await control(page, "Max centers").fill("2");
    await page.getByText("Read 80 points").waitFor();
    expect(await page.locator("details[open]").count()).toBe(0);
    await follow(page, "Queue");
    await page.goBack();
    const first = await solve();
    expect(first).toMatchObject({ label: "towns: least distance", model: { maxCenters: 2, maxOutliers: 0 } });

    await follow(page, "Change settings");
    await page.getByText("towns.csv").waitFor();
    const filled = page
      .locator("form input[id]")
      .evaluateAll((inputs: HTMLInputElement[]) => inputs.filter(({ value }) => value).map(({ id }) => id));
    expect(await filled).toEqual(["model.maxCenters"]);
    await control(page, "Outlier penalty").fill("150");
    const second = await solve();
    expect(second).toMatchObject({ datasetId: first.datasetId, model: { maxOutliers: null } });
    expect(second.result.outliers.length).toBeGreaterThan(0);

    await page.goBack();
    await page.getByText("towns.csv").waitFor();
    await page.evaluate(() => sessionStorage.clear());
    await page.reload();
    expect(await control(page, "Outlier penalty").inputValue()).toBe("150");
    await control(page, "Existing sites").fill("dunw");
    await click(page, "Add Dunwick");
    await click(page, "Change columns or files");
    await control(page, "Weight").selectOption({ label: "pallets" });
    await page.getByText('weight "pallets"').waitFor();
    await page.getByRole("button", { name: "Remove Dunwick" }).waitFor();
    await choose(page, "Add sites", DEPOTS_FILE);
    await page.getByText("No longer among the sites: Dunwick.").waitFor();
    const third = await solve();
    expect(third.result.summary.totalWeight).toBeGreaterThan(80);
    expect((await client.getDataset(third.datasetId)).siteCount).toBe(7);
  });

  test("the sites' columns are chosen from a list, and a cost table can be the only file", async () => {
    const { page, visit } = await open();
    await visit("/");
    await drop(page, "shops.csv", "id,x,y\na,0,0\nb,1,0\nc,9,0");
    await choose(page, "Add sites", fileOf("yards.csv", "id,x,y,Max pallets,Rent\nW,0,0,1,3\nE,9,0,5,4"));
    await page.getByText("“Site opening cost”").first().waitFor();
    await control(page, "Site capacity").selectOption({ label: "Max pallets" });
    await page.getByText('capacity "Max pallets"').waitFor();
    await control(page, "Site opening cost").selectOption({ label: "Rent" });
    await click(page, "Solve");
    await status(page, "optimal");
    // W holds one point, so b goes 8 to E, and both pay their rent.
    expect(await tile(page, "Cost")).toBe("15");

    await visit("/");
    await choose(page, "Choose a cost table", fileOf("minutes.csv", "id,N,S\na,1,5\nb,2,7\nc,9,3"));
    await page
      .getByText(/^Read /)
      .first()
      .waitFor();
    await control(page, "Max centers").fill("1");
    await click(page, "Solve");
    await status(page, "optimal");
    expect(await tile(page, "Cost")).toBe("12");
  });

  test("every field of a request has a control, and comes back as it was sent", async () => {
    const { page, visit, client } = await open({ workers: 0 });
    const model = {
      ...{
        goal: "radius",
        maxCenters: 3,
        minCenters: 2,
        capacity: 2.5,
        minLoad: 1,
        openingCost: 7,
        requiredSites: [1],
      },
      ...{ outlierPenalty: 1500, maxOutliers: 0, minCoverage: 0.07, maxDistance: 40 },
      ...{ splitDemand: true, capacities: { "a.b c": 8 }, minLoads: { "a.b c": 1 }, excludedSites: [2], budget: 30 },
      ...{ groups: [{ name: "A", sites: [0, 1], min: 0, max: 2 }], fixedAssignments: [[2, 1]], rate: 0.5 },
      ...{ minCharge: 3, circuity: 1.2, moveCost: 4, volumeScale: 1.1 },
    };
    const solver = {
      ...{ method: "branch", cuts: ["symmetry"], branchPriority: ["x", "z", "y"], warmStart: { centers: [0, 2] } },
      ...{ timeLimit: 9, gap: 0.005, nodeLimit: 50, seed: 4, certificate: null },
    };
    // Contiguity cannot go with split demand.
    const districts = { contiguous: true };
    expect(Object.keys({ ...model, ...districts }).sort()).toEqual(Object.keys(modelSchema.shape).sort());
    expect(Object.keys(solver).sort()).toEqual(Object.keys(solverSchema.shape).sort());
    const data = { points: [0, 1, 5].map((x) => ({ coords: [x], demands: { "a.b c": 1 } })) };
    const touching = { data: { ...data, neighbours: [[0, 1]] }, model: districts };
    for (const request of [{ model, solver }, { solver: { certificate: true } }, touching]) {
      const sent = await client.submit({ data, ...request } as never);
      await visit(`/#/jobs/${sent.id}/edit`);
      await click(page, "Solve");
      await status(page, "queued");
      const again = await client.getJob(shownId(page));
      expect(again.id).not.toBe(sent.id);
      expect([again.model, again.solver]).toEqual([sent.model, sent.solver]);
    }

    const sweep = { "model.maxCenters": [1, 2, 3, 4], "model.capacity": [null, 2] };
    const first = await client.submitBatch({ data, sweep, reuse: true });
    await visit(`/#/batches/${first.id}`);
    await follow(page, "Change settings");
    const texts = Object.keys(sweep).map((key) => page.getByRole("textbox", { name: settingName(key) }).inputValue());
    expect(await Promise.all(texts)).toEqual(["1..4", "none, 2"]);
    expect(await page.getByRole("checkbox", { name: "Start each job from" }).isChecked()).toBe(true);
    await page.getByRole("button", { name: "Sweep 8 jobs" }).click();
    await page.waitForURL(({ hash }) => hash.startsWith("#/batches/") && !hash.includes(first.id));
    expect((await client.getBatch(shownId(page))).reuse).toBe(true);
  });
});
