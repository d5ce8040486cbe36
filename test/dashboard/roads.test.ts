import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { readParts } from "../../api/body/upload.js";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { guessParts } from "../../dashboard/solve/file-parts.js";
import { storedFiles } from "../../dashboard/solve/stored-files.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { example } from "../cli/siteq.js";
import { distancesOf, read } from "../formats/read/samples.js";
import { alert, choose, click, column, control, fileOf, tile, told, useDashboard } from "./browser.js";

const [ZONES, CLINICS, TOWN] = ["zones.csv", "clinics.csv", "town.osm"].map((name) => example(`data/${name}`));

test("dropped roads and postcodes are known by their names", () => {
  const names = ["sites.osm.pbf", "a.csv", "postcodes.csv", "b.csv"];
  expect(guessParts(names, new Map())).toEqual(["roads", "file", "locations", "sites"]);
});

test.each([undefined, 1.5])("a stored table keeps its minutes when it is read again (%s)", async (maxDistance) => {
  const { data } = await read(readFileSync(ZONES), { roads: { bytes: readFileSync(TOWN) }, maxDistance });
  const { files, choices } = storedFiles(data);
  const parts = await Promise.all(
    [...files].map(async ([part, file]) => [part, { bytes: Buffer.from(await file.text()) }]),
  );
  const again = (await readParts(parts, choices, DEFAULT_LIMITS)).data;
  expect([distancesOf(again), again.source.reading.distanceUnit]).toEqual([distancesOf(data), "min"]);
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("roads give an answer in minutes, for the chosen way of travel", async () => {
    const { page, visit } = await open();
    await visit("/");
    await choose(page, "Choose a file", ZONES);
    await choose(page, "Add sites", CLINICS);
    await choose(page, "Add roads", TOWN);
    await control(page, "Travel").selectOption("foot");
    await told(page, "for travel on foot");
    await control(page, "Max centers").fill("2");
    await click(page, "Solve");
    await told(page, "min on average");
    expect(await tile(page, "Mean distance")).toMatch(/ min$/);
    expect(await column(page, "Center")).toContainEqual(expect.stringContaining("Quay House"));
  });

  test("postcodes get their locations, and a grid its sites", async () => {
    const { page, visit } = await open();
    await visit("/");
    await choose(page, "Choose a file", fileOf("a.csv", "name,zip\na,1234\nb,2345"));
    await alert(page, "“Add locations”");
    await choose(page, "Add locations", fileOf("z.csv", "zip,lat,lon\n01234,50,8\n02345,50.2,8.2"));
    await told(page, "Found 2 rows among the locations");
    await page.getByText("How the files are read").click();
    await control(page, "Site grid spacing").fill("10");
    await control(page, "Site grid spacing").blur();
    await expect(told(page, /Laid a grid of \d+ sites, 10 km apart/)).resolves.toBeUndefined();
  });
});
