/**
 * A linear program in which each item divides itself among its options, and a few rows limit what the options use:
 *
 *   minimise Σ cost_o x_o   subject to   Σ_{o of an item} x_o = 1,   least_r ≤ Σ size_ro x_o ≤ most_r,   x ≥ 0
 *
 * choice-lp.ts solves it. Its storage is used again for each program.
 */

function grown<Numbers extends Float64Array | Int32Array>(values: Numbers): Numbers {
  const larger = new (values.constructor as new (length: number) => Numbers)(2 * values.length);
  larger.set(values);
  return larger;
}

export class ChoiceProgram {
  items: number = 0;
  /** By row: what a unit of it is worth. It is above 0 where `most` binds. */
  prices: Float64Array = new Float64Array(0);

  protected options: number = 0;
  protected rows: number = 0;
  protected least: Float64Array = this.prices;
  protected most: Float64Array = this.prices;
  /** Item i has the options from `first[i]` to `first[i + 1]`. */
  protected first: Int32Array = new Int32Array(64);
  protected itemOf: Int32Array = new Int32Array(64);
  /** Option o has the entries from `entries[o]` to `entries[o + 1]`. */
  protected entries: Int32Array = new Int32Array(64);
  protected rowOf: Int32Array = new Int32Array(64);
  protected sizes: Float64Array = new Float64Array(64);
  private costs: Float64Array = new Float64Array(64);

  constructor(protected readonly meter: { work: number }) {}

  /** Starts a new program with these rows, no items, and prices of 0. */
  reset(least: Float64Array, most: Float64Array): void {
    this.prices = least.length === this.rows ? this.prices.fill(0) : new Float64Array(least.length);
    [this.rows, this.least, this.most, this.items, this.options] = [least.length, least, most, 0, 0];
  }

  /** Adds an option to the item that `endItem` will end, and returns its number. */
  addOption(cost: number): number {
    if (this.options + 2 > this.costs.length)
      [this.costs, this.itemOf, this.entries] = [grown(this.costs), grown(this.itemOf), grown(this.entries)];
    this.costs[this.options] = cost;
    this.itemOf[this.options] = this.items;
    this.entries[this.options + 1] = this.entries[this.options];
    return this.options++;
  }

  /** The last option uses this much of the row, which is not below 0. */
  use(row: number, size: number): void {
    if (size === 0) return;
    const entry = this.entries[this.options]++;
    if (entry === this.sizes.length) [this.rowOf, this.sizes] = [grown(this.rowOf), grown(this.sizes)];
    this.rowOf[entry] = row;
    this.sizes[entry] = size;
  }

  /** The item must have an option. */
  endItem(): void {
    if (this.items + 2 > this.first.length) this.first = grown(this.first);
    this.first[++this.items] = this.options;
  }

  /** The option's use of the rows, at a value for a unit of each. */
  protected worth(option: number, byRow: Float64Array): number {
    const { entries, rowOf, sizes } = this;
    let total = 0;
    for (let entry = entries[option], end = entries[option + 1]; entry < end; entry++)
      total += sizes[entry] * byRow[rowOf[entry]];
    return total;
  }

  pricedCost(option: number): number {
    return this.costs[option] + this.worth(option, this.prices);
  }

  protected addUse(option: number, share: number, byRow: Float64Array): void {
    for (let entry = this.entries[option]; entry < this.entries[option + 1]; entry++)
      byRow[this.rowOf[entry]] += share * this.sizes[entry];
  }

  /** The dual at the current prices, less its rounding error. No solution costs less. */
  bound(): number {
    const { prices, first } = this;
    let [total, magnitude] = [0, 0];
    for (let item = 0; item < this.items; item++) {
      let lowest = Infinity;
      for (let option = first[item]; option < first[item + 1]; option++)
        lowest = Math.min(lowest, this.pricedCost(option));
      total += lowest;
      magnitude += Math.abs(lowest);
    }
    for (let row = 0; row < this.rows; row++) {
      const paid = prices[row] && prices[row] * (prices[row] > 0 ? this.most : this.least)[row];
      total -= paid;
      magnitude += Math.abs(paid);
    }
    this.meter.work += 4 * this.options;
    return total - 1e-13 * magnitude;
  }
}
