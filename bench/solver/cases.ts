/** The instances of the solver benchmark, with what each must show. */
import { readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { parse } from "csv-parse/sync";
import { readDataFile } from "../../formats/read/index.js";
import type { Model } from "../../shared/schema/model.js";
import { type BenchRequest, type BlobOptions, blobPoints } from "../instances.js";
import { readInstance } from "./formats.js";

export interface Case {
  name: string;
  group: string;
  load(): BenchRequest | Promise<BenchRequest>;
  published?: number;
  /** Small enough to hand to textbook HiGHS. */
  textbook?: boolean;
  quick?: boolean;
}

/** The first of every so many published instances in a group is in the quick subset. */
const QUICK_EVERY = 10;
const TEXTBOOK_GROUPS = /^(pmedcap|holmberg|SJC[12]$|pmed(1|4|7|10|13)$)/;

function publishedCases(dataDir: string): Case[] {
  const rows: Record<string, string>[] = parse(readFileSync(join(dataDir, "published.csv")), { columns: true });
  const seen = new Map<string, number>();
  return rows.map(({ file, instance, maxCenters, value }) => {
    const folder = dirname(file);
    const stem = basename(file).replace(/\..*/, "");
    const names: Record<string, string> = {
      pmedcap: `pmedcap ${instance}`,
      holmberg: `holmberg ${stem}`,
      tsplib: `${stem}, k=${maxCenters}`,
    };
    const name = names[folder] ?? stem;
    const group = stem.startsWith("SJC") ? "SJC" : folder;
    const position = seen.get(group) ?? 0;
    seen.set(group, position + 1);
    return {
      name,
      group,
      load: () => readInstance(join(dataDir, file), folder, Number(instance), Number(maxCenters)),
      published: Number(value),
      textbook: TEXTBOOK_GROUPS.test(name),
      quick: position % QUICK_EVERY === 0,
    };
  });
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
    ...generatedCases(),
    fileCase(dataDir, "airports.csv", { maxCenters: 20, capacity: 180, outlierPenalty: 600 }),
    fileCase(dataDir, "iris.csv", { maxCenters: 3, capacity: 50, maxOutliers: 5 }),
    fileCase(dataDir, "us-cities-top-1k.csv", { maxCenters: 8, capacity: 130, outlierPenalty: 800 }),
  ];
}
