/** The cells as the kernel of assembly/pull.ts sees them, in units that keep them within the range of a float. */

import type { Geometry } from "../../costs/geometry.js";
import type { PlacedProblem } from "../../costs/placed.js";
import { allocate } from "../../kernels/memory.js";
import { sum } from "../../support/arrays.js";
import type { Cells } from "./cells.js";

export const SETTLING = {
  /** A step is this share of Weiszfeld's for a place, and of Newton's for a price, plus a share of the last step. */
  place: { step: 1, momentum: 0.8 },
  price: { step: 0.5, momentum: 0.6 },
  /** A price follows at most this share of its load. */
  mostExcess: 0.15,
  /** In this share of the steps, the last, only prices move. */
  restingShare: 0.15,
  relistEvery: 8,
  /** A cell is shared while two costs differ by less than half of this many times its spread. */
  width: 1.7,
  /** The least side and weight that a cell's width is taken from, against those of a usual cell. */
  leastSide: 0.1,
  leastWeight: 1e-3,
  chunks: 8,
  work: { cell: 4, pair: 0.2 },
};

const [WEIGHT, DEMAND, WIDTH, BLUR, PENALTY, SIZE, FIELDS] = [3, 4, 5, 6, 7, 8, 9];
/** The penalty where there may be no outliers. */
const NEVER = 1e30;

export class CellBlocks {
  readonly count: number;
  readonly metric: number;
  /** What a cost of 1 stands for. */
  readonly costUnit: number;
  /** The sum of the outliers' sizes may be this much. */
  readonly budget: number;
  private readonly rows: Float32Array;
  private readonly origin: number[];
  private readonly lengthUnit: number;

  /** `coarse` is the problem of these cells. */
  constructor(cells: Cells, coarse: PlacedProblem) {
    const { weight, outlierCost, outlierWeight, maxOutliers, maxOutlierWeight } = coarse;
    const geometry = coarse.geometry as Geometry;
    const { points, dimensions } = geometry;
    [this.count, this.metric] = [cells.count, cells.metric[0]];
    this.origin = [...points.subarray(0, dimensions)];
    const sides = cells.sides.filter((side) => side > 0).sort();
    this.lengthUnit = sides[sides.length >> 1] ?? (cells.extent / Math.sqrt(cells.count) || 1);
    const weightUnit = sum(weight) / cells.count;
    this.costUnit = weightUnit * geometry.distanceOfShort(this.lengthUnit);
    const isCounted = maxOutliers < cells.count;
    this.budget = maxOutliers > 0 && (isCounted || maxOutlierWeight < Infinity) ? maxOutliers : Infinity;
    this.rows = new Float32Array(FIELDS * cells.count);
    for (let cell = 0; cell < cells.count; cell++) {
      const row = this.rows.subarray(FIELDS * cell);
      const side = Math.max(SETTLING.leastSide, cells.sides[cell] / this.lengthUnit);
      row.set(this.placeOf(points, cell));
      row[WEIGHT] = weight[cell] / weightUnit;
      row[DEMAND] = 1;
      const spread = cells.spreadOf(side * this.lengthUnit) / geometry.distanceOfShort(this.lengthUnit);
      row[WIDTH] = SETTLING.width * Math.max(SETTLING.leastWeight, row[WEIGHT]) * spread;
      row[BLUR] = (side * side) / 12;
      row[PENALTY] = maxOutliers > 0 ? Math.min(NEVER, outlierCost[cell] / this.costUnit) : NEVER;
      row[SIZE] = Math.max(Number(isCounted), (outlierWeight[cell] * maxOutliers) / maxOutlierWeight || 0);
    }
  }

  /** A row of some coordinates, as three numbers in these units. */
  placeOf(coordinates: Float64Array, row: number): number[] {
    const { origin, lengthUnit } = this;
    return [0, 1, 2].map((axis) =>
      axis < origin.length ? (coordinates[row * origin.length + axis] - origin[axis]) / lengthUnit : 0,
    );
  }

  coordinatesOf(place: number[]): Float64Array {
    return Float64Array.from(this.origin, (from, axis) => from + place[axis] * this.lengthUnit);
  }

  placeOfCell(cell: number): number[] {
    return [...this.rows.subarray(FIELDS * cell, FIELDS * cell + 3)];
  }

  /** Copies some cells to scratch space. The last block is filled up with cells that count for nothing. */
  load(cells: ArrayLike<number>): Float32Array {
    const { rows } = this;
    const length = 4 * Math.ceil(cells.length / 4);
    const blocks = allocate(Float32Array, FIELDS * length);
    for (let at = 0; at < length; at++) {
      const [from, into] = [FIELDS * cells[Math.min(at, cells.length - 1)], 4 * FIELDS * (at >> 2) + (at & 3)];
      for (let field = 0; field < FIELDS; field++) blocks[into + 4 * field] = rows[from + field];
      if (at < cells.length) continue;
      for (const field of [WEIGHT, DEMAND, PENALTY, SIZE]) blocks[into + 4 * field] = 0;
      blocks[into + 4 * WIDTH] = 1e-20;
    }
    return blocks;
  }
}
