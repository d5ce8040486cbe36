import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { chromiumPath } from "../../bench/dashboard/browser.js";
import { storedFiles } from "../../dashboard/solve/stored-files.js";
import { example } from "../cli/siteq.js";
import { read } from "../formats/read/samples.js";
import { choose, click, column, control, saved, told, useDashboard } from "./browser.js";

const PARISHES = example("data/parishes.geojson");

test("a stored dataset keeps its neighbours and polygons when it is read again", async () => {
  const { data } = await read(readFileSync(PARISHES), { link: "Gull Isle=Cedarbourne" });
  const { files, choices } = storedFiles(data);
  const again = (await read(await files.get("file").text(), choices)).data;
  const sorted = (pairs: number[][]) => pairs.map((pair) => pair.toSorted().join()).sort();
  expect(sorted(again.neighbours)).toEqual(sorted(data.neighbours));
  expect(again.source.polygons).toEqual(data.source.polygons);
});

describe.skipIf(!chromiumPath)("in Chromium", () => {
  const open = useDashboard();

  test("polygons get the switch for districts, their pieces and a GeoPackage", async () => {
    const { page, visit } = await open();
    await visit("/");
    await choose(page, "Choose a file", PARISHES);
    await control(page, "Contiguous").check();
    await click(page, "Solve");
    await told(page, "keep each district in one piece");
    await told(page, "Each area is a point.");
    expect(new Set(await column(page, "Pieces"))).toEqual(new Set(["1"]));
    expect((await saved(page, "Download GeoPackage")).bytes.toString("latin1", 68, 72)).toBe("GPKG");
  });
});
