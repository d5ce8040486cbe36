import fc from "fast-check";
import { expect, test } from "vitest";
import { dissolved } from "../../../formats/polygons/dissolve.js";
import { decimalsOf, decodePolygons, encodePolygons } from "../../../formats/polygons/encoding.js";
import { findNeighbours } from "../../../formats/polygons/neighbours.js";
import { areaOf, cornersOf, mapShape, type Shape, tidied } from "../../../formats/polygons/shapes.js";

const ring = (x0, y0, x1, y1) => [
  [x0, y0],
  [x1, y0],
  [x1, y1],
  [x0, y1],
];
const box = (x0, y0, x1, y1) => tidied([[ring(x0, y0, x1, y1)]]);
const pairsOf = (shapes: Shape[]) => findNeighbours(shapes, decimalsOf(cornersOf(shapes)), 1e7)?.join(" ");
const turned = (shapes: Shape[], decimals: number) =>
  shapes.map((shape) =>
    mapShape(shape, ([x, y]) =>
      [0.83 * x - 0.5577 * y, 0.5577 * x + 0.83 * y].map((value) => Number(value.toFixed(decimals))),
    ),
  );
const T_JUNCTION = [box(0, 0, 20, 20), box(20, 0, 30, 7), box(20, 7, 30, 20), box(30, 20, 40, 30)];

test.each([
  ["a shared edge, and not a corner", [box(0, 0, 1, 1), box(1, 0, 2, 1), box(2, 1, 3, 2)], "0,1"],
  ["a gap of one cell in a grid of whole numbers", [box(0, 0, 1, 1), box(2, 0, 3, 1)], ""],
  ["a T-junction", T_JUNCTION, "0,1 0,2 1,2"],
  ["a T-junction that is turned and rounded", turned(T_JUNCTION, 1), "0,1 0,2 1,2"],
  ["a tiny gap, but not at a corner", [box(0, 0, 1, 1), box(1.0001, 0, 2, 1), box(1.9999, 0.9999, 3, 2)], "0,1"],
  ["an overlap", [box(0, 0, 2, 2), box(1, 1, 3, 3)], "0,1"],
  ["an enclave in a hole", [tidied([[ring(0, 0, 9, 9), ring(3, 3, 6, 6)]]), box(3, 3, 6, 6)], "0,1"],
  ["an island in a lake", [tidied([[ring(0, 0, 9, 9), ring(3, 3, 6, 6)]]), box(4, 4, 5, 5)], ""],
  ["an enclave that is drawn on top", [box(0, 0, 9, 9), box(3, 3, 6, 6)], "0,1"],
  [
    "each part of a multipolygon",
    [[...box(0, 0, 1, 1), ...box(5, 0, 6, 1)], box(1, 0, 2, 1), [], box(4, 0, 5, 1)],
    "0,1 0,3",
  ],
])("neighbours: %s", (_, shapes, pairs) => expect(pairsOf(shapes)).toBe(pairs));

test("a heap of shapes is given up", () => {
  expect(pairsOf(Array(1000).fill(box(0, 0, 1, 1)))).toBeUndefined();
});

test("rectangles that are cut at random have the neighbours that arithmetic gives, and dissolve into the whole", () => {
  const cuts = fc.array(fc.tuple(fc.nat(), fc.nat(), fc.boolean()), { maxLength: 25 });
  const holds = (steps: [number, number, boolean][]) => {
    const boxes = [[0, 0, 16, 16]];
    for (const [which, where, isUpright] of steps) {
      const [own, axis] = [boxes[which % boxes.length], Number(isUpright)];
      if (own[axis + 2] - own[axis] < 2) continue;
      const at = own[axis] + 1 + (where % (own[axis + 2] - own[axis] - 1));
      boxes.push(own.with(axis, at));
      own[axis + 2] = at;
    }
    const common = (a, b, axis) => Math.min(a[axis + 2], b[axis + 2]) - Math.max(a[axis], b[axis]);
    const touch = (a, b) => Math.min(common(a, b, 0), common(a, b, 1)) === 0 && common(a, b, 0) + common(a, b, 1) > 0;
    const pairs = boxes.flatMap((a, i) => boxes.flatMap((b, j) => (i < j && touch(a, b) ? `${i},${j}` : []))).join(" ");
    const shapes = boxes.map(([x0, y0, x1, y1]) => box(x0, y0, x1, y1));
    expect([pairsOf(shapes), pairsOf(turned(shapes, 3))]).toEqual([pairs, pairs]);
    expect(dissolved(shapes, 0).map((rings) => rings.map(areaOf))).toEqual([[256]]);
  };
  fc.assert(fc.property(cuts, holds), { numRuns: 40, seed: 1 });
});

test("a district keeps its hole, and its pieces that meet at a corner stay apart", () => {
  const around = [0, 1, 2, 3, 5, 6, 7, 8, 15].map((at) => (at < 9 ? [at % 3, Math.floor(at / 3)] : [3, 3]));
  const shape = dissolved(
    around.map(([x, y]) => box(x, y, x + 1, y + 1)),
    0,
  );
  expect(shape.map((rings) => rings.map(areaOf))).toEqual([[9, -1], [1]]);
});

test("polygons are stored exactly", () => {
  const shapes = [tidied([[ring(-179.1234567, -5, 179, 5), ring(1, 1, 2, 2)], [ring(0, 6, 1, 7)]]), []];
  expect(decodePolygons(encodePolygons(shapes, decimalsOf(cornersOf(shapes))))).toEqual(shapes);
});
