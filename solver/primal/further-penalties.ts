/** The limits on the further kinds of demand, as the ejection chains see them: each has a penalty for a unit of overload. */

/** One kind, with its limits and its dual prices by bin. */
export interface BinLoads {
  demand: Float64Array;
  least: Float64Array;
  capacity: Float64Array;
  prices: Float64Array;
}

export class FurtherPenalties {
  private readonly kinds: (BinLoads & { load: Float64Array; penalty: Float64Array })[];

  /** `penaltyAt` is given the total of a kind's demand and a bin's price. */
  constructor(kinds: BinLoads[], penaltyAt: (demand: number, price: number) => number) {
    this.kinds = kinds.map((kind) => {
      const total = kind.demand.reduce((sum, own) => sum + own, 0);
      return {
        ...kind,
        load: new Float64Array(kind.least.length),
        penalty: kind.prices.map((price) => penaltyAt(total, price)),
      };
    });
  }

  add(bin: number, point: number, sign: number): void {
    for (const { load, demand } of this.kinds) load[bin] += sign * demand[point];
  }

  /** The change in penalty when the bin takes one point and loses another. Either may be -1. */
  charge(bin: number, taken: number, lost: number): number {
    let total = 0;
    for (const { demand, least, capacity, load, penalty } of this.kinds) {
      const now = load[bin];
      const then = now + (taken < 0 ? 0 : demand[taken]) - (lost < 0 ? 0 : demand[lost]);
      let more = Math.max(0, then - capacity[bin]) - Math.max(0, now - capacity[bin]);
      if (least[bin] > 0) more += Math.max(0, least[bin] - then) - Math.max(0, least[bin] - now);
      total += penalty[bin] * more;
    }
    return total;
  }

  isOver(bin: number): boolean {
    return this.kinds.some(({ load, capacity }) => load[bin] > capacity[bin]);
  }

  isShort(bin: number): boolean {
    return this.kinds.some(({ load, least }) => least[bin] > 0 && load[bin] < least[bin]);
  }

  /** Multiplies the penalty of each limit that the bin breaks, and returns whether there is one. */
  raise(bin: number, factor: number): boolean {
    const broken = this.kinds.filter(
      ({ load, least, capacity }) => load[bin] > capacity[bin] || (least[bin] > 0 && load[bin] < least[bin]),
    );
    for (const { penalty } of broken) penalty[bin] *= factor;
    return broken.length > 0;
  }
}
