/** The sweeps of the suite `reuse`. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { readDataFile } from "../../formats/read/index.js";
import type { BatchRequest } from "../../shared/schema/batch.js";
import type { Data } from "../../shared/schema/data.js";
import { blobPoints, referenceInstance, seededRandom } from "../instances.js";
import { readInstance } from "../solver/formats.js";

export interface SweepCase {
  name: string;
  load(): Promise<BatchRequest>;
}

/** Of the demand that each center would serve at the middle k. */
const CAPACITY_SHARES = [0.9, 1, 1.1, 1.2, 1.3];
const PENALTY_FACTORS = [1, 1.25, 1.5, 2];

/** 60 jobs: three values of k, five capacities and four penalties, all rising. `penalty` is about the radius of a cluster. */
function sweepOf(data: Data, centers: number, penalty: number): BatchRequest {
  const demand = (data.points ?? []).reduce((sum, point) => sum + (("demand" in point && point.demand) || 1), 0);
  return {
    data,
    sweep: {
      "model.maxCenters": [centers - 1, centers, centers + 1],
      "model.capacity": CAPACITY_SHARES.map((share) => Math.round((share * demand) / centers)),
      "model.outlierPenalty": PENALTY_FACTORS.map((factor) => factor * penalty),
    },
  };
}

/** Each point orders from 1 to 5 units, and its distance counts for each. */
function orders(points: number, seed: number): Data {
  const random = seededRandom(seed);
  return {
    points: blobPoints({ points, blobs: 5, seed }).map((coords) => {
      const demand = 1 + Math.floor(5 * random());
      return { coords, demand, weight: demand };
    }),
  };
}

export function sweepCases(dataDir: string | undefined): SweepCase[] {
  const drawn = (name: string, draw: () => Data, centers: number, penalty: number): SweepCase => ({
    name,
    load: async (): Promise<BatchRequest> => sweepOf(draw(), centers, penalty),
  });
  const tsplib = (name: string, centers: number, penalty: number): SweepCase[] => {
    if (dataDir === undefined) return [];
    const path = join(dataDir, "tsplib", `${name}.tsp`);
    const load = async (): Promise<BatchRequest> =>
      sweepOf((await readDataFile(readFileSync(path), { name: path })).data, centers, penalty);
    return [{ name, load }];
  };
  return [
    drawn("2,000 points in four blobs", () => referenceInstance(1, 2000).data, 4, 20),
    drawn("1,500 points in eight blobs", () => ({ points: blobPoints({ points: 1500, blobs: 8, seed: 2 }) }), 8, 16),
    drawn("1,000 uniform points", () => ({ points: blobPoints({ points: 1000, blobs: 1, noise: 1, seed: 3 }) }), 6, 24),
    drawn("1,000 orders of unequal size", () => orders(1000, 4), 5, 20),
    ...tsplib("rl1304", 10, 2400),
  ];
}

/** Twenty capacities on pr2392 with k = 75, from its published one up in steps of 1%. */
export function capacityLadder(dataDir: string): SweepCase {
  async function load(): Promise<BatchRequest> {
    const { data, model } = readInstance(join(dataDir, "cpmp", "pr2392_075.txt"), "cpmp", 0, 0);
    const capacities = Array.from({ length: 20 }, (_, step) => Math.round((model.capacity ?? 0) * (1 + step / 100)));
    return { data, model, sweep: { "model.capacity": capacities } };
  }
  return { name: "20 capacities on pr2392", load };
}
