/** Readers for the public benchmark formats. All are whitespace-separated numbers with ids from 1. */

import { readFileSync } from "node:fs";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { setCovering } from "../covering/families.js";
import type { BenchRequest } from "../instances.js";

/** Hands out a file's numbers in order. */
function numbersOf(text: string): (count: number) => number[] {
  const numbers = (text.match(/-?\d+\.?\d*(?:e[+-]?\d+)?/gi) ?? []).map(Number);
  let at = 0;
  return (count: number): number[] => {
    at += count;
    if (at > numbers.length) throw new Error("The instance file ends too soon");
    return numbers.slice(at - count, at);
  };
}

function rows(take: (count: number) => number[], count: number, width: number): number[][] {
  return Array.from({ length: count }, () => take(width));
}

/** Math.hypot can fall just short of a whole number, which the floor would turn into a wrong cost. */
function flooredDistances(places: number[][]): number[][] {
  return places.map(([x, y]) => places.map(([u, v]) => Math.floor(Math.sqrt((x - u) ** 2 + (y - v) ** 2))));
}

function readPmedcap(text: string, number: number): BenchRequest {
  const take = numbersOf(text);
  take(1);
  for (;;) {
    const [found, , count, maxCenters, capacity] = take(5);
    const table = rows(take, count, 4);
    if (found !== number) continue;
    const costs = flooredDistances(table.map((row) => row.slice(1, 3)));
    return { data: { points: table.map((row) => ({ demand: row[3] })), costs }, model: { maxCenters, capacity } };
  }
}

function readPmed(text: string): BenchRequest {
  const take = numbersOf(text);
  const [count, edges, maxCenters] = take(3);
  const costs = Array.from({ length: count }, (_, node) =>
    new Float64Array(count).fill(Infinity).fill(0, node, node + 1),
  );
  for (const [a, b, cost] of rows(take, edges, 3)) {
    costs[a - 1][b - 1] = cost;
    costs[b - 1][a - 1] = cost;
  }
  costs.forEach((onward, via) => {
    for (const row of costs) for (let to = 0; to < count; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
  });
  return { data: { costs: costs.map((row) => [...row]) }, model: { maxCenters } };
}

function readCpmp(text: string): BenchRequest {
  const take = numbersOf(text);
  const [count, maxCenters] = take(2);
  const table = rows(take, count, 4);
  const points = table.map(([x, y, , demand]) => ({ coords: [x, y], demand }));
  return { data: { points }, model: { maxCenters, capacity: table[0][2] } };
}

function readHolmberg(text: string): BenchRequest {
  const take = numbersOf(text);
  const [siteCount, pointCount] = take(2);
  const sites = rows(take, siteCount, 2).map(([capacity, openingCost]) => ({ capacity, openingCost }));
  const points = take(pointCount).map((demand) => ({ demand }));
  const bySite = rows(take, siteCount, pointCount);
  return { data: { points, sites, costs: points.map((_, point) => bySite.map((costs) => costs[point])) }, model: {} };
}

function readSscflp(text: string): BenchRequest {
  const take = numbersOf(text);
  const [siteCount, pointCount] = take(2);
  const [capacities, openingCosts] = rows(take, 2, siteCount);
  const sites = capacities.map((capacity, site) => ({ capacity, openingCost: openingCosts[site] }));
  const points = take(pointCount).map((demand) => ({ demand }));
  return { data: { points, sites, costs: rows(take, pointCount, siteCount) }, model: {} };
}

function readUfl(text: string): BenchRequest {
  const take = numbersOf(text);
  const [siteCount, pointCount] = take(2);
  const sites = rows(take, siteCount, 2).map(([, openingCost]) => ({ openingCost }));
  return { data: { sites, costs: rows(take, pointCount, siteCount + 1).map((row) => row.slice(1)) }, model: {} };
}

function readBirch(text: string, maxCenters: number): BenchRequest {
  const take = numbersOf(text);
  const [count, dimensions] = take(2);
  return { data: { points: rows(take, count, dimensions) }, model: { maxCenters } };
}

function readScp(text: string): BenchRequest {
  const take = numbersOf(text);
  const [pointCount, siteCount] = take(2);
  const openingCosts = take(siteCount);
  return setCovering(
    openingCosts,
    Array.from({ length: pointCount }, () => take(take(1)[0]).map((site) => site - 1)),
  );
}

/** The coordinates in a TSPLIB file. */
export function readPlaces(text: string): number[][] {
  const count = Number(/DIMENSION\s*:\s*(\d+)/.exec(text)?.[1]);
  return rows(numbersOf(text.split("NODE_COORD_SECTION")[1]), count, 3).map((row) => row.slice(1));
}

function readTsplib(text: string, maxCenters: number): BenchRequest & { floored?: boolean } {
  const points = readPlaces(text);
  if (points.length ** 2 > DEFAULT_LIMITS.matrixCells)
    return { data: { points }, model: { maxCenters }, floored: true };
  return { data: { costs: flooredDistances(points) }, model: { maxCenters } };
}

/** `number` picks a problem from a pmedcap file; `maxCenters` completes a TSPLIB or BIRCH one. */
export function readInstance(path: string, family: string, number: number, maxCenters: number): BenchRequest {
  const text = readFileSync(path, "latin1");
  if (family === "pmedcap") return readPmedcap(text, number);
  if (family === "pmed") return readPmed(text);
  if (family === "cpmp") return readCpmp(text);
  if (family === "holmberg") return readHolmberg(text);
  if (family === "sscflp") return readSscflp(text);
  if (family === "ufl") return readUfl(text);
  if (family === "scp") return readScp(text);
  if (family === "birch") return readBirch(text, maxCenters);
  if (family === "tsplib") return readTsplib(text, maxCenters);
  throw new Error(`No reader for the folder ${family}`);
}
