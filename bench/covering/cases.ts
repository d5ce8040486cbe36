import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { Model } from "../../shared/schema/model.js";
import { several } from "../hunt/dice.js";
import type { BenchRequest } from "../instances.js";
import type { Case } from "../solver/case.js";
import { readInstance, readPlaces } from "../solver/formats.js";
import { customers, evenPoints, inBlobs, randomSets, skewedTowns } from "./families.js";
import { leastLoad, planted } from "./planted.js";

/** The optima that Beasley's OR-Library gives. */
const SET_COVERING = { scp42: 512, scp49: 641, scp58: 288, scp61: 138, scpa1: 253, scpb2: 76, scpc3: 243, scpd2: 66 };

const RADII: [instance: string, centers: number][] = [
  ["pr439", 10],
  ["pcb3038", 5],
  ["pcb3038", 10],
  ["usa13509", 5],
  ["pla85900", 5],
  ["pla85900", 10],
  ["u1060", 50],
  ["rl1323", 20],
];

function caseOf(group: string, name: string, load: () => BenchRequest, published?: number): Case {
  return { group, name, load, published };
}

function withCapacity(total: number): Model {
  return { maxCenters: 12, capacity: Math.round((1.05 * total) / 12) };
}

function asTerritories(total: number): Model {
  return { minCenters: 10, maxCenters: 10, minLoad: Math.round(0.095 * total), capacity: Math.round(0.105 * total) };
}

function publicCases(dataDir: string): Case[] {
  const cities = (modelFor: (total: number) => Model): BenchRequest => {
    const lines = readFileSync(join(dataDir, "points", "us-cities-top-1k.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(1);
    const rows = lines.map((line) => line.split(",").slice(-3).map(Number));
    const points = rows.map(([people, lat, lon]) => ({ lat, lon, demand: people, weight: people }));
    return { data: { points }, model: modelFor(rows.reduce((total, [people]) => total + people, 0)) };
  };
  const pmed = (): BenchRequest => {
    const { data, model } = readInstance(join(dataDir, "pmed", "pmed1.txt"), "pmed", 0, 0);
    return { data, model: { ...model, goal: "radius" } };
  };
  return [
    ...Object.entries(SET_COVERING).map(([name, optimum]) =>
      caseOf("public", name, () => readInstance(join(dataDir, "scp", `${name}.txt`), "scp", 0, 0), optimum),
    ),
    caseOf("public", "radius, pmed1", pmed, 127),
    ...RADII.map(([name, maxCenters]) =>
      caseOf("public", `radius, ${name}, k = ${maxCenters}`, () => ({
        data: { points: readPlaces(readFileSync(join(dataDir, "tsplib", `${name}.tsp`), "latin1")) },
        model: { goal: "radius", maxCenters },
      })),
    ),
    caseOf("skewed", "US cities, 12 centers with a capacity", () => cities(withCapacity)),
    caseOf("skewed", "US cities, ten territories", () => cities(asTerritories)),
  ];
}

/** Another `draw` gives other instances of the same kinds. */
export function coveringCases(dataDir?: string, draw: number = Number(process.env.DRAW ?? 1)): Case[] {
  const counted = (count: number): string => count.toLocaleString("en");
  const goals: Record<string, Model> = {
    coverage: { goal: "coverage", maxCenters: 15, maxDistance: 8 },
    centers: { goal: "centers", maxDistance: 12 },
    "centers for 90%": { goal: "centers", maxDistance: 8, minCoverage: 0.9 },
    radius: { goal: "radius", maxCenters: 10 },
    "radius for 99%": { goal: "radius", maxCenters: 10, minCoverage: 0.99 },
  };
  const sets = [
    [200, 1000, 0.02],
    [300, 3000, 0.02],
    [300, 3000, 0.05],
  ].map(([points, sites, density]) =>
    caseOf("drawn", `sets, ${points} by ${counted(sites)}, ${100 * density}%`, () =>
      randomSets(points, sites, density, draw),
    ),
  );
  const radii = [
    [1000, 20],
    [5000, 10],
    [30_000, 5],
  ].map(([points, maxCenters]) =>
    caseOf("drawn", `radius, ${counted(points)} points in blobs, k = ${maxCenters}`, () =>
      inBlobs(points, { goal: "radius", maxCenters }, draw),
    ),
  );
  return [
    ...(dataDir ? publicCases(dataDir) : []),
    ...[1e4, 1e5, 1e6].map((count) =>
      caseOf("drawn", `coverage, ${counted(count)} customers`, () => customers(count, draw)),
    ),
    ...[...sets, ...radii].map((one) => ({ ...one, quick: true })),
    caseOf("open", "centers, 20,000 even points", () => ({
      data: { points: evenPoints(20_000, 10, draw) },
      model: { goal: "centers", maxDistance: 1 },
    })),
    caseOf("open", "centers for 90% of 100,000 points in blobs", () => inBlobs(1e5, goals["centers for 90%"], draw)),
    caseOf("open", "radius, 20,000 points in blobs, 200 outliers", () =>
      inBlobs(20_000, { goal: "radius", maxCenters: 10, maxOutliers: 200 }, draw),
    ),
    caseOf("open", "radius, 1,000 even points with a capacity", () => ({
      data: { points: evenPoints(1000, 100, draw) },
      model: { goal: "radius", maxCenters: 20, capacity: 55 },
    })),
    ...Object.entries(goals).flatMap(([name, model]) =>
      [1e5, 1e6].map((count) =>
        caseOf("growth", `${name}, ${counted(count)} points`, () => inBlobs(count, model, draw)),
      ),
    ),
    caseOf("skewed", "1,000 towns, 12 centers with a capacity", () => skewedTowns(1000, draw, withCapacity)),
    caseOf("skewed", "1,000 towns, ten territories", () => skewedTowns(1000, draw, asTerritories)),
    ...several(20, (at) => caseOf("feasible", `least load ${at + 1}`, () => leastLoad(1000 * draw + at))),
    ...several(100, (at) => caseOf("feasible", `planted ${at + 1}`, () => planted(1000 * draw + at))),
  ];
}
