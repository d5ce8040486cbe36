/** Carries a scene to another thread. A message keeps no classes and no functions, and copies all but shared memory. */

import { Geometry } from "../costs/geometry.js";
import { KdTree } from "../costs/kd-tree.js";
import { ListedPairs } from "../costs/listed-pairs.js";
import { SpatialOrder } from "../costs/order.js";
import { PairCosts } from "../costs/pair-costs.js";
import { PreparedProblem } from "../costs/prepared.js";
import { Adjacency } from "../model/adjacency.js";
import { type NumberArray, shareable } from "../support/arrays.js";

/** Threads share their typed arrays, so none may use one as scratch space. */
const PROTOTYPES: unknown[] = [
  Object,
  PreparedProblem,
  PairCosts,
  Geometry,
  KdTree,
  ListedPairs,
  SpatialOrder,
  Adjacency,
].map(({ prototype }) => prototype);

interface PackedObject {
  type: number;
  fields: [string, unknown][];
}

/** Applies `convert` to all that is no plain value, and keeps what was one object one. */
function converting(
  convert: (value: object, inner: (value: unknown) => unknown) => unknown,
): (value: unknown) => unknown {
  const seen = new Map<object, unknown>();
  const inner = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return typeof value === "function" ? undefined : value;
    if (!seen.has(value)) seen.set(value, Array.isArray(value) ? value.map(inner) : convert(value, inner));
    return seen.get(value);
  };
  return inner;
}

function shared(values: NumberArray): NumberArray {
  if (values.buffer instanceof SharedArrayBuffer) return values;
  const copy = shareable(values.constructor as typeof Float64Array, values.length);
  copy.set(values);
  return copy;
}

export function pack(scene: unknown): unknown {
  return converting((value, inner): NumberArray | PackedObject => {
    if (ArrayBuffer.isView(value)) return shared(value as NumberArray);
    const type = PROTOTYPES.indexOf(Object.getPrototypeOf(value));
    if (type < 0) throw new TypeError(`An errand cannot take a ${value.constructor.name} to another thread`);
    return { type, fields: Object.entries(value).map(([name, own]) => [name, inner(own)]) };
  })(scene);
}

export function unpack(packed: unknown): unknown {
  return converting((value, inner) => {
    if (ArrayBuffer.isView(value)) return value;
    const { type, fields } = value as PackedObject;
    const plain = Object.fromEntries(fields.map(([name, own]) => [name, inner(own)]));
    return Object.setPrototypeOf(plain, PROTOTYPES[type] as object);
  })(packed);
}
