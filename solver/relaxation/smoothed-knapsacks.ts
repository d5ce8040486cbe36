/**
 * One knapsack for each candidate list. It takes a fraction of each point, rising from 0 to 1 across a smoothing width
 * around break-even. The kernels of assembly/smoothed.ts do the work, and this converts to and from their units.
 */
import { allocate, copyIn, withScratch } from "../kernels/memory.js";
import { chunksFor, runKernel, threadCount } from "../kernels/threads.js";
import { sum } from "../support/arrays.js";
import type { PairLists } from "./pair-lists.js";
import type { SmoothedPoints, Terms } from "./smoothed-points.js";
import { SMOOTHING } from "./smoothed-points.js";

/** The places in a knapsack's row, as in assembly/smoothed.ts. */
const [LEAST, CAPACITY, ENOUGH, PRICE, VALUE, WEIGHT, ROW] = [0, 1, 2, 3, 4, 5, 6];

/** The same for each further kind of demand, as in assembly/further.ts. */
const [FURTHER_PRICE, LIMITS] = [2, 3];

/** A further kind of demand, with each knapsack's limits and the price at which its search starts. */
export interface FurtherLimits {
  demand: Float64Array;
  limitsAt(at: number): [least: number, capacity: number, price: number];
}

type Lists = Omit<PairLists, "sites">;

/** Runs `packLists` on one part of the lists after another, so that the kernels need no copy of them all. */
function pack(
  points: SmoothedPoints,
  lists: Lists,
  starts: Int32Array,
  into: [Int32Array, Float32Array] | [0, 0],
): void {
  const { start, point, cost } = lists;
  const { rank, base, unit, blocks } = points;
  for (let first = 0, end = 0; first < start.length - 1; first = end) {
    do end++;
    while (end < start.length - 1 && start[end] - start[first] < SMOOTHING.packedPairs);
    const [from, to] = [start[first], start[end]];
    withScratch(() => {
      const chunks = chunksFor(to - from, Math.min(end - first, 256));
      const pairs = [
        copyIn(
          Int32Array,
          start.subarray(first, end + 1).map((pair) => pair - from),
        ),
        copyIn(Int32Array, point.subarray(from, to)),
        into[0] ? copyIn(Float64Array, cost.subarray(from, to)) : base,
      ] as const;
      const marks = allocate(Int32Array, threadCount() * ((blocks >> 5) + 16)).fill(0);
      const room = [blocks, marks, allocate(Int32Array, threadCount() * blocks)] as const;
      runKernel(
        "packLists",
        chunks,
        chunks,
        end - first,
        ...pairs,
        rank,
        base,
        unit,
        ...room,
        starts.subarray(first),
        into[0],
        into[1],
      );
    });
  }
}

/** It lasts as long as the scratch space in which it was made. */
export class SmoothedKnapsacks {
  private readonly count: number;
  private readonly entries: [entryStart: Int32Array, blockOf: Int32Array, profits: Float32Array];
  /** For the kernels. */
  readonly rows: Float64Array;
  private further: { inputs: [Float32Array, number, number, Float32Array, Float64Array]; units: number[] } | null =
    null;

  constructor(
    private readonly points: SmoothedPoints,
    private readonly lists: Lists,
    private readonly terms: Terms,
    private readonly meter: { work: number },
  ) {
    this.count = lists.start.length - 1;
    const starts = allocate(Int32Array, this.count + 1).fill(0);
    pack(points, lists, starts, [0, 0]);
    for (let at = 0; at < this.count; at++) starts[at + 1] += starts[at];
    this.entries = [starts, allocate(Int32Array, starts[this.count]), allocate(Float32Array, 4 * starts[this.count])];
    this.rows = allocate(Float64Array, ROW * this.count).fill(0);
    this.readCosts();
  }

  /** Call it when the costs in the lists have changed. */
  readCosts(): void {
    const [starts, blockOf, profits] = this.entries;
    pack(this.points, this.lists, starts, [blockOf, profits]);
    this.meter.work += 2 * this.lists.point.length;
  }

  /** `price` is where the search for the dual price of the load starts. */
  setLimits(at: number, least: number, capacity: number, price: number): void {
    const { rows } = this;
    const { sizeUnit } = this.terms;
    rows[ROW * at + LEAST] = least / sizeUnit;
    rows[ROW * at + CAPACITY] = capacity / sizeUnit;
    rows[ROW * at + PRICE] = (price * sizeUnit) / this.points.unit;
    rows[ROW * at + ENOUGH] = -Infinity;
    rows[ROW * at + WEIGHT] = 1;
  }

  limitFurther(kinds: FurtherLimits[]): void {
    const { points, count, entries } = this;
    const stride = 4 * points.blocks;
    const sizes = allocate(Float32Array, kinds.length * stride).fill(0);
    const limits = allocate(Float64Array, LIMITS * kinds.length * count);
    const units = kinds.map(({ demand, limitsAt }, kind) => {
      const unit = sum(demand) / demand.length || 1;
      points.writeRanked(demand, unit, sizes.subarray(kind * stride));
      for (let at = 0; at < count; at++) {
        const [least, capacity, price] = limitsAt(at);
        const own = (price > 0 ? capacity < Infinity : least > 0) ? price : 0;
        limits.set([least / unit, capacity / unit, (own * unit) / points.unit], LIMITS * (kinds.length * at + kind));
      }
      return unit;
    });
    this.further = { inputs: [copyIn(Float32Array, entries[2]), points.blocks, kinds.length, sizes, limits], units };
    runKernel("chargeFurther", 1, count, ...entries, ...this.further.inputs);
  }

  furtherPrice(at: number, kind: number): number {
    const { inputs, units } = this.further as NonNullable<typeof this.further>;
    return (inputs[4][LIMITS * (units.length * at + kind) + FURTHER_PRICE] * this.points.unit) / units[kind];
  }

  /** How much the knapsack counts in `subtractService`. It is 1 until `openSites` sets it. */
  weight(at: number): number {
    return this.rows[ROW * at + WEIGHT];
  }

  value(at: number): number {
    return this.rows[ROW * at + VALUE] * this.points.unit;
  }

  /** It is below 0 where the least load binds. */
  price(at: number): number {
    return (this.rows[ROW * at + PRICE] * this.points.unit) / this.terms.sizeUnit;
  }

  fill(shift: Float32Array): void {
    const { count, entries } = this;
    const chunks = chunksFor(entries[1].length, Math.min(count, 256));
    const inputs = [...entries, shift, this.terms.values, this.rows] as const;
    const { loadTolerance, priceSteps } = SMOOTHING;
    const [name, more] = this.further ? ["fillWithFurther", this.further.inputs] : ["fillKnapsacks", []];
    const weighed = sum(runKernel(name, chunks, chunks, count, ...inputs, loadTolerance, priceSteps, ...more));
    this.meter.work += SMOOTHING.work.call + SMOOTHING.work.site * count + SMOOTHING.work.entry * weighed;
  }

  /** Takes from each point's entry `factor` times how far it is served. `shift` must be that of the last `fill`. */
  subtractService(shift: Float32Array, from: Float32Array, factor: number = 1): void {
    const { count, entries } = this;
    // Each chunk looks at every site, and the result does not depend on their number. So it has as few as will do.
    const chunks = threadCount() === 1 ? 1 : chunksFor(entries[1].length / 2, 3 * threadCount());
    const inputs = [...entries, shift, this.terms.values, this.rows, factor] as const;
    const served = sum(runKernel("subtractService", chunks, chunks, this.points.blocks, count, ...inputs, from));
    this.meter.work += served;
  }
}
