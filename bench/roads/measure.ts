/** Makes one table in a process of its own, so that the peak memory is its own: `measure.js CASE_AS_JSON`. */
import { readFile } from "node:fs/promises";
import { readDataFile } from "../../formats/read/index.js";
import { openRoads, type Travel } from "../../formats/read/roads/index.js";
import { parseTask } from "../../shared/validate/task.js";

export interface Case {
  roads: string;
  points: string;
  sites?: string;
  travel?: Travel;
  maxDistance?: number;
}

export interface Measurement {
  /** Reading the places and the roads, making the table, and checking the request. */
  seconds: number[];
  cpuSeconds: number;
  peakBytes: number;
  pairs: number;
}

const { roads: path, points, sites, travel, maxDistance }: Case = JSON.parse(process.argv[2]);
const marks = [0];
const places = await readDataFile(await readFile(points), {
  sites: sites ? { bytes: await readFile(sites) } : undefined,
});
const roads = await openRoads({ bytes: await readFile(path) }, { travel });
marks.push(performance.now());
const { data } = roads.table(places.data, { maxDistance });
marks.push(performance.now());
parseTask({ data, model: { maxCenters: 10, maxDistance } });
marks.push(performance.now());
const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
const measurement: Measurement = {
  seconds: marks.slice(1).map((mark, at) => (mark - marks[at]) / 1000),
  cpuSeconds: (userCPUTime + systemCPUTime) / 1e6,
  peakBytes: maxRSS * 1024,
  pairs:
    data.pairs?.length ?? (data.costs ?? []).reduce((sum, row) => sum + row.filter((cost) => cost !== null).length, 0),
};
console.log(JSON.stringify(measurement));
