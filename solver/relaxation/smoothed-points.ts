/** The points as the kernels of the smoothed dual see them: by rank, in blocks of four, and in single precision. */

import type { Workspace } from "../engine/workspace.js";
import { allocate, copyIn } from "../kernels/memory.js";
import { sum } from "../support/arrays.js";
import type { VectorLayout } from "./lbfgs.js";

export const SMOOTHING = {
  /** At a smoothing of 1, a point's width is this share of its scale. */
  pointWidth: 0.2,
  /** A cell's width is at least the spread of its costs, up to so many times its scale. */
  mostSpread: 1,
  /** A site's width is this share of the scales of its candidate points together. */
  siteWidth: 0.02,
  /** A site whose log-odds of opening are below this counts as closed. */
  closedLogOdds: -12,
  /** Newton steps for the dual of Σy ≤ k, and for a site's capacity price. */
  thresholdSteps: 100,
  priceSteps: 30,
  /** A price is close enough when the load is within this share of the capacity. */
  loadTolerance: 1e-3,
  /** A site's width is estimated from this many of its points. */
  sampledScales: 64,
  /** The lists go to the kernels in parts of about this many pairs. */
  packedPairs: 1_000_000,
  /** What an evaluation counts for: as a whole, for each site, and for each pass over a block of four pairs or over a site. */
  work: { call: 1000, site: 10, entry: 2, opening: 2 },
};

/** Costs are counted in mean scales, which keeps them within the range of a float. */
export function layoutOf(workspace: Workspace, scales: Float64Array): VectorLayout {
  return { order: workspace.order.items, unit: sum(scales) / scales.length };
}

export interface Terms {
  /** See assembly/smoothed.ts. */
  values: Float32Array;
  /** The mean size, which is 1 to the kernels. */
  sizeUnit: number;
}

/** It lasts as long as the scratch space in which it was made. */
export class SmoothedPoints {
  readonly blocks: number;
  /** By point. */
  readonly rank: Int32Array;
  /** By rank: the multipliers at a shift of 0. */
  readonly base: Float64Array;
  readonly unit: number;
  /** With the demands as sizes. */
  readonly terms: Terms;
  /** A point's smoothing width is its scale times this. */
  readonly widthFactor: number;
  private readonly order: Int32Array;

  constructor(
    workspace: Workspace,
    multipliers: Float64Array,
    readonly scales: Float64Array,
    smoothing: number,
  ) {
    ({ order: this.order, unit: this.unit } = layoutOf(workspace, scales));
    this.widthFactor = SMOOTHING.pointWidth * smoothing;
    this.blocks = Math.ceil(multipliers.length / 4);
    this.rank = copyIn(Int32Array, workspace.order.ranks);
    this.base = allocate(Float64Array, multipliers.length);
    for (let rank = 0; rank < multipliers.length; rank++) this.base[rank] = multipliers[this.order[rank]];
    this.terms = this.termsWith(workspace.prepared.demand, workspace.problem.spreads);
  }

  termsWith(sizes: Float64Array, leastWidths?: Float64Array): Terms {
    const { order, scales, unit, widthFactor } = this;
    const sizeUnit = sum(sizes) / sizes.length || 1;
    const values = allocate(Float32Array, 12 * this.blocks).fill(0, 12 * (this.blocks - 1));
    // Padding needs a slope, or the profit of an absent pair would not keep it out.
    values.fill(1, 12 * (this.blocks - 1), 12 * this.blocks - 8);
    for (let rank = 0; rank < order.length; rank++) {
      const at = 12 * (rank >> 2) + (rank & 3);
      const scale = scales[order[rank]];
      // The spread of a cell with a remote point would swamp every gain.
      const least = Math.min(SMOOTHING.mostSpread * scale, leastWidths?.[order[rank]] ?? 0);
      const width = Math.max(scale * widthFactor, least) / unit;
      values[at] = 1 / width;
      values[at + 4] = sizes[order[rank]] / sizeUnit;
      values[at + 8] = width / 2;
    }
    return { values, sizeUnit };
  }

  /** By rank, in single precision. */
  writeRanked(values: Float64Array, unit: number, into: Float32Array): void {
    for (let rank = 0; rank < this.order.length; rank++) into[rank] = values[this.order[rank]] / unit;
  }

  /** The shifts that would bring the multipliers to these values. */
  shiftsTo(values: Float64Array): Float32Array {
    const { order, base, unit } = this;
    const shifts = allocate(Float32Array, 4 * this.blocks).fill(0, order.length);
    for (let rank = 0; rank < order.length; rank++) shifts[rank] = (values[order[rank]] - base[rank]) / unit;
    return shifts;
  }
}
