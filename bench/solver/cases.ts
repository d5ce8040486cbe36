/** The instances of the solver benchmark. */
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { readDataFile } from "../../formats/read/index.js";
import type { Model } from "../../shared/schema/model.js";
import { Dice, several } from "../hunt/dice.js";
import { exactGroups } from "../hunt/families.js";
import { randomProblem } from "../hunt/mixed.js";
import { type BenchRequest, type BlobOptions, blobPoints, referenceInstance } from "../instances.js";
import type { Case, LoadedCase } from "./case.js";
import { readInstance } from "./formats.js";
import { planningCases } from "./planning-cases.js";
import { SHAPES, unequalGroups } from "./shapes.js";

/** The first of every so many published instances in a group is in the quick subset. */
const QUICK_EVERY = 10;
/** Families within a folder, by the names of their files. */
const GROUPS: [RegExp, string][] = [
  [/^SJC/, "SJC"],
  [/^delmaire/, "Delmaire"],
  [/^(yang|i\d)/, "Yang, Avella and Boccia"],
  [/^(usa|pla)/, "large tsplib"],
];
const TEXTBOOK_GROUPS = /^(pmedcap|holmberg|delmaire|SJC[12]$|pmed(1|4|7|10|13)$)/;

function publishedCases(dataDir: string): Case[] {
  const rows: Record<string, string>[] = parse(readFileSync(join(dataDir, "published.csv")), { columns: true });
  const seen = new Map<string, number>();
  return rows.map(({ file, instance, maxCenters, value, status }) => {
    const folder = dirname(file);
    const stem = basename(file).replace(/\..*/, "");
    const names: Record<string, string> = {
      pmedcap: `pmedcap ${instance}`,
      holmberg: `holmberg ${stem}`,
      tsplib: `${stem}, k=${maxCenters}`,
    };
    const name = names[folder] ?? stem;
    const group = GROUPS.find(([pattern]) => pattern.test(stem))?.[1] ?? folder;
    const position = seen.get(group) ?? 0;
    seen.set(group, position + 1);
    return {
      name,
      group,
      load: () => readInstance(join(dataDir, file), folder, Number(instance), Number(maxCenters)),
      published: Number(value),
      isOptimum: status === "optimal",
      textbook: TEXTBOOK_GROUPS.test(name),
      quick: position % QUICK_EVERY === 0,
    };
  });
}

/** Kratica's uncapacitated instances, which published.csv does not list. */
function kraticaCases(dataDir: string): Case[] {
  return Object.entries({ Kcapmq1: 3591.273, Kcapmr1: 2349.856 }).map(([name, published]) => ({
    name,
    group: "ufl",
    load: () => readInstance(join(dataDir, "ufl", `${name}.txt`), "ufl", 0, 0),
    published,
  }));
}

function fileCase(dataDir: string, name: string, model: Model): Case {
  const load = async (): Promise<BenchRequest> => {
    const { data } = await readDataFile(readFileSync(join(dataDir, "points", name)), { name });
    return { data, model };
  };
  return { name, group: name, load, quick: name === "iris.csv" };
}

function blobCase(group: string, name: string, blobs: BlobOptions, model: Model): Case {
  return {
    name,
    group,
    load: () => ({ data: { points: blobPoints(blobs) }, model }),
    quick: blobs.seed === 1 && blobs.points < 1e3,
  };
}

function drawn(group: string, count: number, load: (draw: number) => LoadedCase, more: Partial<Case> = {}): Case[] {
  return several(count, (at) => ({
    name: `${group}, draw ${at + 1}`,
    group,
    load: () => load(at + 1),
    quick: at === 0,
    ...more,
  }));
}

/** 27 points that fill nine sites exactly. Each costs 1 if it is served, and 2 if not. */
function exactPacking(draw: number): BenchRequest {
  const points = exactGroups(new Dice(draw), 9, 1000, 0).demands.map((demand) => ({ demand }));
  return {
    data: { points, costs: points.map(() => several(9, () => 1)) },
    model: { capacity: 1000, outlierPenalty: 2 },
  };
}

/** Of 500 random problems of 20 to 40 points that mix every feature, those that the tree alone does not prove at once. */
const SMALL_AND_HARD = [14, 46, 105, 260, 267, 268, 317, 319, 408, 412, 424, 449];

/** Of the first draw of 23,000 points in `unequalGroups`, when each group's medoid serves it. */
const PLANTED_COST = 1_745_356.05;

function separateGroups(draw: number): BenchRequest {
  const points = blobPoints({ points: 2000, blobs: 20, side: 500, seed: draw });
  return { data: { points }, model: { maxCenters: 25, capacity: 76, openingCost: 100, outlierPenalty: 40 } };
}

function generatedCases(): Case[] {
  const penalised = { openingCost: 100, outlierPenalty: 20 };
  const tenThousand = (name: string, blobs: Pick<BlobOptions, "blobs" | "side">, model: Model): Case =>
    blobCase(
      "10,000 points",
      `10,000 points, ${name}`,
      { ...blobs, points: 1e4, seed: 1 },
      { maxCenters: 50, capacity: 190, ...model },
    );
  const other = (name: string, blobs: Omit<BlobOptions, "seed">, model: Model): Case =>
    blobCase("other shapes", name, { ...blobs, seed: 1 }, model);
  return [
    ...drawn("reference class", 10, referenceInstance),
    ...drawn("exact packings", 5, exactPacking, { textbook: true }),
    ...drawn("small and hard", SMALL_AND_HARD.length, (draw) => randomProblem(SMALL_AND_HARD[draw - 1], 40, 20)),
    ...drawn("400 points, k=40", 20, (seed) => ({
      data: { points: blobPoints({ points: 400, blobs: 5, seed }) },
      model: { maxCenters: 40 },
    })),
    ...planningCases(),
    ...Object.entries(SHAPES).flatMap(([shape, load]) => drawn(shape, 10, load)),
    ...drawn("50 dimensions, 10,000 points", 3, (draw) => ({
      data: { points: unequalGroups(10_000, draw) },
      model: { maxCenters: 10 },
    })),
    ...drawn(
      "50 dimensions, 23,000 points with a capacity",
      1,
      (draw) => ({
        data: { points: unequalGroups(23_000, draw) },
        model: { maxCenters: 10, capacity: 4400 },
      }),
      { published: PLANTED_COST },
    ),
    ...drawn("separate groups", 3, separateGroups),
    ...drawn("mip on 60 points", 5, (draw) => ({ ...referenceInstance(draw, 60), solver: { method: "mip" } }), {
      textbook: true,
    }),
    ...[1, 2, 3, 4, 5].map((seed) =>
      blobCase(
        "6 blobs",
        `6 blobs, draw ${seed}`,
        { points: 300, blobs: 6, seed },
        { maxCenters: 8, capacity: 35, ...penalised },
      ),
    ),
    tenThousand("10 blobs, ρ=20", { blobs: 10 }, penalised),
    tenThousand("40 separate blobs, ρ=40", { blobs: 40, side: 400 }, { ...penalised, outlierPenalty: 40 }),
    tenThousand("20 separate blobs, q=500", { blobs: 20, side: 300 }, { maxOutliers: 500 }),
    blobCase(
      "100,000 points",
      "100,000 points, 50 blobs, ρ=20",
      { points: 1e5, blobs: 50, side: 400, seed: 1 },
      { maxCenters: 200, capacity: 500, ...penalised },
    ),
    other("100,000 points, k=5, no capacity", { points: 1e5, blobs: 8 }, { maxCenters: 5 }),
    other("50,000 points, k=5,000, C=12", { points: 5e4, blobs: 8 }, { maxCenters: 5000, capacity: 12 }),
    other(
      "10,000 points in 50 dimensions, k=30, C=400, q=100",
      { points: 1e4, blobs: 20, dimensions: 50 },
      { maxCenters: 30, capacity: 400, maxOutliers: 100 },
    ),
  ];
}

export function allCases(dataDir: string | undefined): Case[] {
  if (dataDir === undefined) return generatedCases();
  return [
    ...publishedCases(dataDir),
    ...kraticaCases(dataDir),
    ...generatedCases(),
    fileCase(dataDir, "airports.csv", { maxCenters: 20, capacity: 180, outlierPenalty: 600 }),
    fileCase(dataDir, "iris.csv", { maxCenters: 3, capacity: 50, maxOutliers: 5 }),
    fileCase(dataDir, "us-cities-top-1k.csv", { maxCenters: 8, capacity: 130, outlierPenalty: 800 }),
  ];
}
