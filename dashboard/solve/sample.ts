/** Made-up shops, scattered around some inland towns of Europe. */
import { randomLcg, randomNormal } from "d3";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";

const TOWNS: [name: string, lat: number, lon: number, shops: number, spread: number][] = [
  ["Madrid", 40.4, -3.7, 62, 0.85],
  ["Toulouse", 43.9, 1.3, 30, 0.45],
  ["Paris", 48.4, 2.4, 90, 0.7],
  ["Lyon", 45.8, 4.8, 38, 0.55],
  ["Birmingham", 52.4, -1.6, 52, 0.38],
  ["Cologne", 50.7, 7, 70, 0.6],
  ["Milan", 45.6, 9.4, 44, 0.36],
  ["Munich", 48.3, 11.6, 42, 0.55],
  ["Berlin", 52.2, 13.4, 50, 0.6],
  ["Vienna", 47.9, 17.2, 46, 0.75],
  ["Warsaw", 51.8, 20.6, 46, 0.85],
];

const REMOTE: [name: string, lat: number, lon: number][] = [
  ["Évora", 38.6, -7.9],
  ["Athlone", 53.4, -7.9],
  ["Potenza", 40.6, 15.8],
  ["Sofia", 42.7, 23.3],
  ["Viborg", 56.4, 9.4],
  ["Brașov", 45.7, 25.6],
];

export const SAMPLE_JOB: BatchRequest = {
  label: "Sample: depots for made-up shops",
  model: { maxCenters: 11, capacity: 65, outlierPenalty: 400 },
  solver: { timeLimit: 10 },
};

export const SAMPLE_SWEEP: BatchRequest = {
  label: "Sample: how many depots, and how large",
  model: { outlierPenalty: 400 },
  solver: { timeLimit: 2, gap: 0.005 },
  sweep: { "model.capacity": [60, 80, 100], "model.maxCenters": { from: 6, to: 12 } },
};

export function sampleData(): Data {
  const normal = randomNormal.source(randomLcg(1))();
  const shops = TOWNS.flatMap(([name, lat, lon, length, spread]) =>
    Array.from({ length }, (_, shop) => ({
      id: `${name} ${shop + 1}`,
      lat: Number((lat + spread * normal()).toFixed(4)),
      lon: Number((lon + 1.4 * spread * normal()).toFixed(4)),
    })),
  );
  return { points: [...shops, ...REMOTE.map(([id, lat, lon]) => ({ id, lat, lon }))] };
}
