/** A made-up city in which nearly every node is a junction, so that joining chains of segments does not shrink it. */
import { Random } from "../../solver/support/random.js";
import { type OsmNode, type OsmWay, writePbf } from "./write-pbf.js";

/** About 100 m. */
const STEP = 0.001;
const [WEST, SOUTH] = [10, 20];
const SEGMENTS_A_WAY = 5;

/** Every tenth street is a main road, and a fifth of the other ways are one-way. */
export function gridPbf(side: number): Buffer {
  const random = new Random(1);
  const nodes = Array.from({ length: side * side }, (_, at): OsmNode => {
    const [x, y] = [at % side, Math.floor(at / side)].map((own) => STEP * (own + 0.6 * random.next()));
    return { id: at + 1, lon: WEST + x, lat: SOUTH + y };
  });
  const ways: OsmWay[] = [];
  for (let street = 0; street < 2 * side; street++) {
    const line = street % side;
    const idAt = (along: number): number => 1 + (street < side ? line * side + along : along * side + line);
    for (let from = 0; from < side - 1; from += SEGMENTS_A_WAY) {
      const ids = Array.from({ length: Math.min(SEGMENTS_A_WAY + 1, side - from) }, (_, at) => idAt(from + at));
      const draw = random.next();
      const oneway = line % 10 === 0 || draw > 0.2 ? "no" : draw > 0.1 ? "yes" : "-1";
      ways.push({ nodes: ids, tags: { highway: line % 10 === 0 ? "primary" : "residential", oneway } });
    }
  }
  return writePbf(nodes, ways);
}

export function gridPlaces(side: number, count: number, prefix: string): string {
  const random = new Random(count);
  const draw = (least: number): string => (least + STEP * side * random.next()).toFixed(6);
  const rows = Array.from({ length: count }, (_, at) => `${prefix}${at},${draw(SOUTH)},${draw(WEST)}\n`);
  return `id,lat,lon\n${rows.join("")}`;
}
