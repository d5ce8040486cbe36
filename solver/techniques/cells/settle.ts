/**
 * Lets centers that may stand anywhere settle among cells. In each step every center moves towards the median of its
 * cells, as in Weiszfeld's method, and the price of its capacity follows its load. Both have momentum, because a shift of
 * many centers together meets little force. Relocation from site to site cannot make such a shift at all.
 */
import { allocate, copyIn, withScratch } from "../../kernels/memory.js";
import { chunksFor, runKernel, threadCount } from "../../kernels/threads.js";
import type { CellBlocks } from "./cell-blocks.js";
import { SETTLING } from "./cell-blocks.js";

/** As in assembly/pull.ts. */
const [STIFFNESS, LOAD, SLOPE, SUMS, LIST] = [3, 4, 5, 6, 12];

/** In the units of `CellBlocks`. */
export interface FreeCenter {
  place: number[];
  price: number;
  /** Set for a required site, which stays where it is. */
  site?: number;
}

export interface Placement {
  centers: FreeCenter[];
  outlierPrice: number;
}

export interface Settled extends Placement {
  /** The Lagrangian estimate of the cost, without opening costs. */
  value: number;
  /** For each of the cells: the position of its cheapest center. */
  owners: Int32Array;
}

export interface Limits {
  /** The load of a center, in cells. */
  least: number;
  most: number;
  /** For the outliers. With `null` their price stays as it is. */
  budget: number | null;
}

/** Momentum is lost where the direction turns. Otherwise places and prices would swing each other up. */
function withMomentum(wanted: number, last: number, { step, momentum }: typeof SETTLING.place): number {
  return step * wanted + (wanted * last < 0 ? 0 : momentum * last);
}

class Settling {
  private readonly rows: number;
  private readonly parts: number;
  /** By trial and row: a place and a price, and the last change of each. */
  private readonly state: Float32Array;
  private readonly speeds: Float32Array;
  private readonly sums: Float32Array;
  private readonly owners: Int32Array;
  private readonly pull: (relist: boolean) => Float64Array;
  private readonly totals: Float64Array = new Float64Array(SUMS);
  private readonly values: Float64Array;

  constructor(
    blocks: CellBlocks,
    private readonly cells: ArrayLike<number>,
    private readonly trials: Placement[],
    private readonly limits: Limits,
  ) {
    const blockCount = Math.ceil(cells.length / 4);
    const rows = 1 + Math.max(...trials.map(({ centers }) => centers.length));
    this.rows = rows;
    this.parts = chunksFor(SETTLING.work.cell * cells.length, Math.ceil(SETTLING.chunks / trials.length));
    this.state = allocate(Float32Array, 4 * rows * trials.length).fill(0);
    this.speeds = new Float32Array(this.state.length);
    trials.forEach(({ centers, outlierPrice }, trial) => {
      const values = [...centers.flatMap(({ place, price }) => [...place, price]), 0, 0, 0, outlierPrice];
      this.state.set(values, 4 * rows * trial);
    });
    const chunks = this.parts * trials.length;
    this.sums = allocate(Float32Array, chunks * SUMS * rows);
    this.owners = allocate(Int32Array, 4 * blockCount * trials.length);
    this.values = new Float64Array(trials.length);
    const counts = copyIn(
      Int32Array,
      trials.map(({ centers }) => centers.length),
    );
    const inputs = [blocks.metric, this.parts, blockCount, blocks.load(cells), rows, counts, this.state] as const;
    const lists = allocate(Int32Array, LIST * blockCount * trials.length).fill(0);
    const room = allocate(Float32Array, 4 * threadCount() * (LIST + SUMS * rows + 4));
    this.pull = (relist: boolean): Float64Array =>
      runKernel("pullCenters", chunks, ...inputs, Number(relist), lists, this.owners, room, this.sums);
  }

  private readTotals(trial: number, row: number): void {
    const { totals, sums, parts, rows } = this;
    for (let field = 0; field < SUMS; field++) {
      let total = 0;
      for (let part = 0; part < parts; part++) total += sums[((trial * parts + part) * rows + row) * SUMS + field];
      totals[field] = total;
    }
  }

  /** Moves the price at `at` by the last totals, and returns what the price adds to the estimate. */
  private movePrice(at: number, least: number, most: number): number {
    const { state, speeds, totals } = this;
    const [price, load, slope] = [state[at], totals[LOAD], totals[SLOPE]];
    const wanted = price > 0 ? most : price < 0 ? least : Math.max(least, Math.min(most, load));
    const limit = SETTLING.mostExcess * Math.max(load, 1);
    const newton = slope > 0 ? Math.max(-limit, Math.min(limit, load - wanted)) / slope : -price / 2;
    const moved = price + withMomentum(newton, speeds[at], SETTLING.price);
    state[at] = moved * price < 0 || (moved < 0 && least === 0) || (moved > 0 && most === Infinity) ? 0 : moved;
    speeds[at] = state[at] - price;
    return Math.abs(newton * (load - wanted)) - (price && price * wanted);
  }

  step(relist: boolean, moves: boolean): void {
    const { state, speeds, totals, trials, parts, limits, values } = this;
    const results = this.pull(relist);
    for (let trial = 0; trial < trials.length; trial++) {
      const { centers } = trials[trial];
      let value = 0;
      for (let part = 0; part < parts; part++) value += results[trial * parts + part];
      let at = 4 * this.rows * trial;
      for (let row = 0; row < centers.length; row++, at += 4) {
        this.readTotals(trial, row);
        for (let axis = 0; axis < 3 && moves && totals[STIFFNESS] > 0 && centers[row].site === undefined; axis++) {
          speeds[at + axis] = withMomentum(-totals[axis] / totals[STIFFNESS], speeds[at + axis], SETTLING.place);
          state[at + axis] += speeds[at + axis];
        }
        value += this.movePrice(at + 3, limits.least, limits.most);
      }
      this.readTotals(trial, centers.length);
      values[trial] = value + (limits.budget === null ? 0 : this.movePrice(at + 3, 0, limits.budget));
    }
  }

  results(): Settled[] {
    const { state, rows, cells, owners, trials } = this;
    return trials.map(({ centers }, trial) => {
      const own = state.subarray(4 * rows * trial);
      const from = (trial * owners.length) / trials.length;
      return {
        centers: centers.map(({ site }, at) => ({
          site,
          place: [...own.subarray(4 * at, 4 * at + 3)],
          price: own[4 * at + 3],
        })),
        outlierPrice: own[4 * centers.length + 3],
        value: Number.isNaN(this.values[trial]) ? Infinity : this.values[trial],
        owners: owners.slice(from, from + cells.length),
      };
    });
  }
}

/** Each trial settles on its own among the same cells. In the last steps only the prices move. */
export function settle(
  meter: { work: number },
  blocks: CellBlocks,
  cells: ArrayLike<number>,
  trials: Placement[],
  limits: Limits,
  steps: number,
): Settled[] {
  return withScratch(() => {
    const settling = new Settling(blocks, cells, trials, limits);
    const centers = trials.reduce((count, trial) => count + trial.centers.length, 0);
    for (let step = 0; step < steps; step++) {
      const relist = step % SETTLING.relistEvery === 0;
      settling.step(relist, step < (1 - SETTLING.restingShare) * steps);
      meter.work += cells.length * (SETTLING.work.cell * trials.length + (relist ? SETTLING.work.pair * centers : 0));
    }
    return settling.results();
  });
}
