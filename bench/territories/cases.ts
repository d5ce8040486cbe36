import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { zippedShapefile } from "../../formats/shapefile-parts.js";
import type { BenchRequest } from "../instances.js";
import type { Case } from "../solver/case.js";
import { balanced, gridOf, type Land } from "./families.js";

const LANDS: Record<string, Omit<Land, "cells">> = {
  "even people": {},
  towns: { towns: true },
  "towns and lakes": { towns: true, lakes: true },
  "towns, unweighted": { towns: true, unweighted: true },
};

/** Cells and districts. */
const SIZES = [
  [400, 6],
  [5000, 20],
];

async function georgia(dataDir: string, weight: string): Promise<BenchRequest> {
  const folder = join(dataDir, "districts");
  const bytes = await zippedShapefile("G_utm.shp", await readdir(folder), (name) => readFile(join(folder, name)));
  const { readDataFile } = await import("../../formats/read/index.js");
  const { data } = await readDataFile(bytes, { demand: "TotPop90", weight, axes: "x,y" });
  return { data, model: balanced(data, 6, 0.05) };
}

export function territoryCases(dataDir?: string): Case[] {
  const counties = Object.entries({ Georgia: "TotPop90", "Georgia, unweighted": "none" }).flatMap(
    ([name, weight]): Case[] =>
      dataDir ? [{ name, group: "counties", load: (): Promise<BenchRequest> => georgia(dataDir, weight) }] : [],
  );
  const grids = SIZES.flatMap(([cells, districts], size) =>
    Object.entries(LANDS).map(
      ([name, land], at): Case => ({
        name: `${cells} cells, ${name}`,
        group: "grids",
        quick: size === 0,
        load: (): BenchRequest => gridOf({ ...land, cells }, districts, 100 + 10 * size + at),
      }),
    ),
  );
  return [...counties, ...grids];
}
