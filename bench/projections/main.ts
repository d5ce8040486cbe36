/**
 * Checks the conversion of .prj files against PROJ, for every system of EPSG and Esri. It needs GDAL's Python package:
 *
 *     python3 bench/projections/reference.py | node dist/bench/projections/main.js
 */
import { createInterface } from "node:readline";
import { geoDistance } from "d3-geo";
import { readPrj } from "../../formats/read/systems/prj.js";

interface Reference {
  code: string;
  dialect: string;
  prj: string;
  /** Each has x, y, the longitude and latitude on the system's own datum, and those on WGS 84. */
  places: number[][];
}

const EARTH_METRES = 6_371_000;
/** The published shifts of one datum differ among themselves, and PROJ picks one by the place. */
const SAME_METRES = 50;
const SAME_DATUM_METRES = 1000;
/** The share by which a distance between two places of a file may differ. */
const SAME_DISTANCE = 1e-3;

const metres = ([a, b]: number[], [c, d]: number[]): number => EARTH_METRES * geoDistance([a, b], [c, d]);

function outcomeOf({ prj, places }: Reference): string {
  const { conversion } = readPrj(prj);
  if (!conversion || !places.every(conversion.holds)) return "planar, with a warning";
  const own = places.map(conversion.convert);
  const offBy = (from: number): number => Math.max(...places.map((place, at) => metres(own[at], place.slice(from))));
  if (offBy(4) < SAME_METRES) return `within ${SAME_METRES} m`;
  if (conversion.unshiftedDatum && offBy(2) < 1) return "within 1 m on its own datum, with a note";
  const stretch = metres(own[0], own[1]) / metres(places[0].slice(4), places[1].slice(4));
  return offBy(4) < SAME_DATUM_METRES && Math.abs(stretch - 1) < SAME_DISTANCE ? "another shift of the datum" : "wrong";
}

const tally: Record<string, Record<string, number>> = {};
for await (const line of createInterface({ input: process.stdin })) {
  const reference: Reference = JSON.parse(line);
  if (reference.places.length < 2) continue;
  const outcome = outcomeOf(reference);
  tally[outcome] ??= {};
  tally[outcome][reference.dialect] = (tally[outcome][reference.dialect] ?? 0) + 1;
  if (outcome !== "wrong") continue;
  console.log(`Wrong: ${reference.code} as ${reference.dialect}`);
  process.exitCode = 1;
}
console.table(tally);
