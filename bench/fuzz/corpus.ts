/** The files that are mutated: every fixture of the reader's tests. A new reader joins by adding one. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Problem, readProblems } from "../../formats/read/batch.js";
import { type FileReading, type ReadOptions, readDataFile } from "../../formats/read/index.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";

export interface Input {
  bytes: Buffer | null;
  options: ReadOptions;
}

/** A way to give a file, beside a sound one where it needs that. */
export type Role = (bytes: Buffer) => Input;

export interface Fixture {
  name: string;
  bytes: Buffer;
  /** The roles in which it is read as it is, and the formats that it is then found to have. */
  roles: Role[];
  formats: string[];
}

const FOLDER = builtPath("..", "test", "formats", "read", "fixtures");
const load = (name: string): Buffer => readFileSync(join(FOLDER, name));
const [DEGREES, POINTS, SITES] = ["z-pandas-split.json", "c5-points.csv", "c5-sites.csv"].map(load);
const [DAYS, DAY_COSTS] = ["z-by-day.csv", "z-by-day-costs.csv"].map(load);
const [ROADS, POSTCODES] = ["z-roads.csv", "z-postcodes.csv"].map(load);
const UNPLACED = Buffer.from("name,zip,city\na,1234,Ash\nb,56789,Elm");
/** A mutated coordinate may spread a grid a long way. */
const FEW_SITES = { ...DEFAULT_LIMITS, points: 2000 };

export const ROLES: Role[] = [
  (bytes): Input => ({ bytes, options: {} }),
  (bytes): Input => ({ bytes: null, options: { costs: { bytes } } }),
  (bytes): Input => ({ bytes: DEGREES, options: { sites: { bytes } } }),
  (bytes): Input => ({ bytes: DEGREES, options: { costs: { bytes } } }),
  (bytes): Input => ({ bytes: POINTS, options: { sites: { bytes: SITES }, costs: { bytes } } }),
  (bytes): Input => ({ bytes, options: { sites: { bytes }, costs: { bytes } } }),
  (bytes): Input => ({ bytes, options: { groupBy: "2" } }),
  (bytes): Input => ({ bytes: DAYS, options: { groupBy: "day", sites: { bytes }, costs: { bytes: DAY_COSTS } } }),
  (bytes): Input => ({ bytes: POSTCODES, options: { roads: { bytes } } }),
  (bytes): Input => ({ bytes: UNPLACED, options: { locations: { bytes } } }),
  (bytes): Input => ({ bytes, options: { locations: { bytes: POSTCODES }, roads: { bytes: ROADS } } }),
  (bytes): Input => ({ bytes, options: { siteGrid: 50, limits: FEW_SITES } }),
];

/** It has problems only if it is read by group. */
export async function readInput({ bytes, options }: Input): Promise<FileReading & { problems?: Problem[] }> {
  const reading = await readDataFile(bytes, options);
  return reading.groups
    ? { ...reading, problems: await readProblems(["file"], async () => reading, DEFAULT_LIMITS) }
    : reading;
}

export async function loadCorpus(only = ""): Promise<Fixture[]> {
  const corpus: Fixture[] = [];
  for (const name of readdirSync(FOLDER)
    .filter((own) => new RegExp(only).test(own))
    .sort()) {
    const fixture: Fixture = { name, bytes: load(name), roles: [], formats: [] };
    for (const role of ROLES) {
      const { bytes, options } = role(fixture.bytes);
      const reading = await readInput({ bytes, options: { ...options, keepColumns: true } }).catch(() => undefined);
      if (reading) fixture.roles.push(role);
      if (reading && bytes === fixture.bytes) fixture.formats.push(reading.file.format);
    }
    corpus.push(fixture);
  }
  if (corpus.length === 0) throw new Error(`No fixture's name matches ${only}.`);
  return corpus;
}
