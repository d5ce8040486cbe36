/** The points of a request as columns. Writing and reading a million of them as JSON would take seconds. */
import { Instance } from "../../shared/instance.js";
import type { Data, PointObject } from "../../shared/schema/data.js";

type Points = NonNullable<Data["points"]>;
type NumberField = Exclude<keyof PointObject, "id" | "coords" | "demands" | "split">;

/** The compiler refuses a new field of a point until it is packed too. */
const NUMBERS = Object.keys({ lat: 0, lon: 0, demand: 0, weight: 0, currentSite: 0 } satisfies Record<
  NumberField,
  0
>) as NumberField[];

export interface PackedPoints {
  ids: (string | number | null)[];
  /** The `NUMBERS` of each point, with `NaN` for one that is left out. */
  fields: Float64Array;
  /** By point: its number of coordinates, which is negative if the point is a bare array of them. */
  lengths: Int32Array;
  coordinates: Float64Array;
  /** By point: 1 or -1 for a `split` of true or false. */
  splits: Int32Array;
  /** The names of the further demands, and by point a row of them, with `NaN` for one that is left out. */
  kinds: string[];
  demands: Float64Array;
}

export function packPoints(points: Points): PackedPoints {
  const ids: PackedPoints["ids"] = [];
  const fields = new Float64Array(NUMBERS.length * points.length);
  const lengths = new Int32Array(points.length);
  const splits = new Int32Array(points.length);
  const { kinds } = new Instance({ points });
  const demands = new Float64Array(kinds.length * points.length).fill(Number.NaN);
  let total = 0;
  points.forEach((point, at) => {
    lengths[at] = Array.isArray(point) ? -point.length : (point.coords?.length ?? 0);
    total += Math.abs(lengths[at]);
    if (Array.isArray(point)) return;
    if (point.split !== undefined) splits[at] = point.split ? 1 : -1;
    for (const name in point.demands) demands[kinds.length * at + kinds.indexOf(name)] = point.demands[name];
    if (point.id !== undefined) {
      while (ids.length < at) ids.push(null);
      ids.push(point.id);
    }
    for (let own = 0; own < NUMBERS.length; own++)
      fields[NUMBERS.length * at + own] = point[NUMBERS[own]] ?? Number.NaN;
  });
  const coordinates = new Float64Array(total);
  let next = 0;
  for (const point of points) {
    for (const value of Array.isArray(point) ? point : (point.coords ?? [])) coordinates[next++] = value;
  }
  return { ids, fields, lengths, coordinates, splits, kinds, demands };
}

export function unpackPoints({ ids, fields, lengths, coordinates, splits, kinds, demands }: PackedPoints): Points {
  const points: Points = [];
  for (let at = 0, next = 0; at < lengths.length; at++) {
    const coords = new Array<number>(Math.abs(lengths[at]));
    for (let axis = 0; axis < coords.length; axis++) coords[axis] = coordinates[next++];
    const point: PointObject = {};
    points.push(lengths[at] < 0 ? coords : point);
    if (lengths[at] < 0) continue;
    const id = ids[at] ?? null;
    if (id !== null) point.id = id;
    if (coords.length > 0) point.coords = coords;
    for (let own = 0, from = NUMBERS.length * at; own < NUMBERS.length; own++)
      if (!Number.isNaN(fields[from + own])) point[NUMBERS[own]] = fields[from + own];
    if (splits[at] !== 0) point.split = splits[at] > 0;
    for (let kind = 0, from = kinds.length * at; kind < kinds.length; kind++)
      if (!Number.isNaN(demands[from + kind]))
        point.demands = { ...point.demands, [kinds[kind]]: demands[from + kind] };
  }
  return points;
}
