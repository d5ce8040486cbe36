import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { workbook } from "../formats/read/samples.js";
import {
  alert,
  choose,
  click,
  control,
  drop,
  fileOf,
  follow,
  picked,
  shownId,
  status,
  tile,
  told,
  useDashboard,
} from "./browser.js";

const CITIES = [
  ["City", "State", "Population", "lat", "lon"],
  ["Chicago", "Illinois", 2700, 41.88, -87.63],
  ["Springfield", "Illinois", 114, 39.8, -89.65],
  ["Springfield", "Ohio", 58, 39.92, -83.8],
  ["Dayton", "Ohio", 137, 39.76, -84.19],
];
const csvOf = (columns: number[]) => CITIES.map((row) => columns.map((at) => row[at]).join()).join("\n");

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("choices outlast a reload and a new file, and one that cannot is named beside Solve", async () => {
    const { page, visit, client } = await open({ workers: 0 });
    const reading = async () => {
      await click(page, "Solve");
      await status(page, "queued");
      const { model, datasetId } = await client.getJob(shownId(page));
      const { data } = await client.getDataset(datasetId, { include: "data" });
      return [data.unit, data.source.reading.used?.weight, model.requiredSites, model.capacity];
    };
    await visit("/");
    await drop(page, "cities.csv", csvOf([0, 1, 2, 3, 4]));
    await control(page, "Weight").selectOption({ label: "Population" });
    await page.getByText("How the files are read").click();
    await control(page, "Unit").selectOption("miles");
    await control(page, "Name").selectOption({ label: "State" });
    await page.locator("form .warning").filter({ hasText: 'The id "State" repeats' }).waitFor();
    await control(page, "Name").selectOption({ label: "City + State" });
    await page.locator("form .warning").waitFor({ state: "detached" });

    await control(page, "Existing sites").fill("Dayton, Texas");
    await page.keyboard.press("Enter");
    await click(page, "Solve");
    await alert(page, "has not been added");
    await control(page, "Existing sites").fill("Chicago, Illinois");
    expect(await page.getByRole("alert").count()).toBe(0);
    await page.keyboard.press("Enter");
    await control(page, "Capacity").fill("3");
    await page.reload();
    await told(page, "cities.csv");
    expect(await reading()).toEqual(["mi", "Population", [0], 3]);

    await follow(page, "Change settings");
    await choose(page, "Replace", fileOf("copy.csv", csvOf([3, 4, 0, 1, 2])));
    await told(page, "These choices were kept. Weight: Population; Unit: miles.");
    expect(await reading()).toEqual(["mi", "Population", [0], 3]);

    // Here the tab has no files, so the choices come from the stored data.
    await page.reload();
    await follow(page, "Change settings");
    await told(page, "as they were stored");
    await drop(page, "again.csv", csvOf([2, 0, 1, 3, 4]));
    await click(page, "Read");
    await told(page, "These choices were kept.");
    expect(await picked(page, "Weight")).toBe("Population");
    await choose(page, "Replace", fileOf("less.csv", csvOf([0, 1, 3, 4])));
    await page.locator("form .warning").filter({ hasText: "were dropped. Weight: Population." }).waitFor();
    expect(await reading()).toEqual(["mi", undefined, [0], 3]);
  });

  test("dropped files are asked about, and their warning follows the answer", async () => {
    const { page, visit, client } = await open();
    const warning = page.locator(".notice.warning").filter({ hasText: "capacities count points" });
    await visit("/");
    await drop(
      page,
      "depots.csv",
      "id,x,y,capacity\nW,0,0,2\nE,9,0,2",
      "a.csv",
      "id,x,y,crates\na,1,0,5\nb,8,0,7\nc,7,0,1",
    );
    expect([await picked(page, "depots.csv"), await picked(page, "a.csv")]).toEqual(["sites", "points"]);
    await click(page, "Solve");
    await alert(page, "have not been read");
    await click(page, "Read");
    await expect(warning.textContent()).resolves.toContain("“Demand”");
    expect([await picked(page, "Demand"), await page.getByRole("alert").count()]).toEqual(["not set", 0]);
    await drop(page, "more sites.csv", "id,x,y\nN,0,5");
    expect(await picked(page, "more sites.csv")).toBe("sites, in place of depots.csv");
    await click(page, "Cancel");
    await click(page, "Solve");
    await status(page, "optimal");
    await expect(warning.textContent()).resolves.toContain("“Demand”");
    await told(page, "Read 3 points");

    const first = await client.getJob(shownId(page));
    const points = [1, 8, 7].map((x, at) => ({ id: "abc"[at], coords: [x, 0], weight: 10 }));
    const second = await client.run({ data: { points }, model: { maxCenters: 1 } });
    await visit(`/#/compare/${first.id}/${second.id}`);
    for (const text of [first.result.sentence, second.result.sentence, "A: Read 3 points", "are not compared"])
      await told(page, text);
    await warning.waitFor();
    await page.getByRole("row", { name: "Weight none weight" }).waitFor();
    await client.deleteJob(first.id);
    await page.reload();
    await alert(page, `There is no job A (${first.id})`);
  });

  test("a workbook is chosen once, and its sheets from lists", async () => {
    const { page, visit } = await open();
    const times = (slow: number) => [
      ["id", "N", "S"],
      ["a", slow, 5],
      ["b", 2, 7],
    ];
    const book = await workbook({
      Shops: [
        ["id", "weight"],
        ["a", 2],
        ["b", 1],
      ],
      "Drive times": times(1),
      Winter: times(4),
    });
    await visit("/");
    await choose(page, "Choose a file", fileOf("plan.xlsx", book));
    await told(page, "costs but no coordinates");
    expect(await picked(page, "Costs sheet")).toBe("Drive times");
    await control(page, "Costs sheet").selectOption("Winter");
    await click(page, "Solve");
    await status(page, "optimal");
    expect(await tile(page, "Cost")).toBe("10");
  });

  test("a tap on the map says what it changed, and can be undone", async () => {
    const { page, visit } = await open({ workers: 0 }, { hasTouch: true });
    await visit("/");
    await drop(page, "row.csv", `id,x,y\n${[..."abcdefg"].map((id, x) => `${id},${x},0`).join("\n")}`);
    await page.getByRole("img", { name: "Map of 7 points." }).tap();
    await told(page, "d is now an existing site. Max centers goes from 5 to 3.");
    await click(page, "Undo");
    expect(await control(page, "Max centers").inputValue()).toBe("5");
  });
});
