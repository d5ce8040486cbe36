/**
 * A linear program in which each item divides itself among its options, and a few rows limit what the options use:
 *
 *   minimise Σ cost_o x_o   subject to   Σ_{o of an item} x_o = 1,   least_r ≤ Σ size_ro x_o ≤ most_r,   x ≥ 0
 *
 * It is the dual simplex method on the rows alone. Each row has a price, and each item takes its cheapest option at
 * those prices, which is its key. The basis has a place for each row. It holds that row's slack, or an option that ties
 * with its item's key. One step moves the prices past as many changes of key as pay, so the steps are about as many as
 * the rows that bind, however many items there are.
 */

import { Heap } from "./heap.js";
import { Random } from "./random.js";

/** A smaller share of an item is rounding error. */
export const LEAST_SHARE = 1e-11;

const TOLERANCE = {
  /** As a share of a row's limit. It is half of what `maxLoad` allows. */
  row: 2.5e-10,
  /** A slope below this share of the largest one is rounding error. */
  pivot: 1e-11,
};

/** A row whose limit is a smaller share of its largest size than this is scaled by that size. */
const LEAST_UNIT = 1e-4;

/** After so many steps for each row it chooses among the infeasible places at random, which ends any cycle. */
const ORDERLY_STEPS = 10;

export type LpOutcome = "optimal" | "infeasible" | "stopped";

function grown<Numbers extends Float64Array | Int32Array>(values: Numbers): Numbers {
  const larger = new (values.constructor as new (length: number) => Numbers)(2 * values.length);
  larger.set(values);
  return larger;
}

export class ChoiceLp {
  items: number = 0;
  /** By row: what a unit of it is worth. It is above 0 where `most` binds. `solve` starts from these. */
  prices: Float64Array = new Float64Array(0);
  /** Item i has the options from `first[i]` to `first[i + 1]`. */
  first: Int32Array = new Int32Array(64);
  keys: Int32Array = new Int32Array(64);

  private options: number = 0;
  private rows: number = 0;
  private costs: Float64Array = new Float64Array(64);
  private itemOf: Int32Array = new Int32Array(64);
  /** Option o has the entries from `entries[o]` to `entries[o + 1]`. */
  private entries: Int32Array = new Int32Array(64);
  private rowOf: Int32Array = new Int32Array(64);
  private sizes: Float64Array = new Float64Array(64);
  /** By item: how many of its options are in the basis, and whether it must take its key. */
  private ties: Int32Array = new Int32Array(64);
  private isFixed: Int32Array = new Int32Array(64);
  /** By item: its option that the current step reaches next. */
  private next: Int32Array = new Int32Array(64);

  private least: Float64Array = this.prices;
  private most: Float64Array = this.prices;
  /** Each row is divided by this, which brings its limit to 1. */
  private units: Float64Array = this.prices;
  /** By row: 1 or -1 while it is held at `most` or `least`, and 0 while its slack is in the basis. */
  private sides: Int32Array = new Int32Array(0);
  /** By place: an option, or -1 - r for the slack of row r. */
  private basis: Int32Array = this.sides;
  private values: Float64Array = this.prices;
  private inverse: Float64Array = this.prices;
  private norms: Float64Array = this.prices;
  private direction: Float64Array = this.prices;
  private scratch: Float64Array = this.prices;
  private isStarted: boolean = false;

  constructor(private readonly meter: { work: number }) {}

  /** Starts a new program with these rows, no items, and prices of 0. */
  reset(least: Float64Array, most: Float64Array): void {
    const rows = least.length;
    if (rows !== this.rows) {
      const byRow = (): Float64Array => new Float64Array(rows);
      [this.prices, this.units, this.values, this.norms] = [byRow(), byRow(), byRow(), byRow()];
      [this.direction, this.scratch, this.inverse] = [byRow(), byRow(), new Float64Array(rows * rows)];
      [this.sides, this.basis] = [new Int32Array(rows), new Int32Array(rows)];
    }
    [this.rows, this.least, this.most] = [rows, least, most];
    [this.items, this.options, this.isStarted] = [0, 0, false];
    this.prices.fill(0);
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
    if (this.items + 2 > this.first.length) {
      [this.first, this.keys, this.next] = [grown(this.first), grown(this.keys), grown(this.next)];
      [this.ties, this.isFixed] = [grown(this.ties), grown(this.isFixed)];
    }
    this.first[++this.items] = this.options;
  }

  /** The option's use of the rows, at a value for a unit of each. */
  private worth(option: number, byRow: Float64Array): number {
    const { entries, rowOf, sizes } = this;
    let total = 0;
    for (let entry = entries[option], end = entries[option + 1]; entry < end; entry++)
      total += sizes[entry] * byRow[rowOf[entry]];
    return total;
  }

  pricedCost(option: number): number {
    return this.costs[option] + this.worth(option, this.prices);
  }

  private addUse(option: number, share: number, byRow: Float64Array): void {
    for (let entry = this.entries[option]; entry < this.entries[option + 1]; entry++)
      byRow[this.rowOf[entry]] += share * this.sizes[entry];
  }

  private start(): void {
    const { rows, least, most, prices, units, inverse, first } = this;
    inverse.fill(0);
    units.fill(0);
    for (let entry = 0; entry < this.entries[this.options]; entry++)
      units[this.rowOf[entry]] = Math.max(units[this.rowOf[entry]], this.sizes[entry]);
    for (let row = 0; row < rows; row++) {
      const limit = least[row] > 0 ? least[row] : most[row] < Infinity ? most[row] : units[row];
      units[row] = Math.max(limit, LEAST_UNIT * units[row]) || 1;
      if (!(prices[row] > 0 ? most[row] < Infinity : least[row] > 0) || !Number.isFinite(prices[row])) prices[row] = 0;
      [this.basis[row], this.sides[row], this.norms[row]] = [-1 - row, 0, 1];
      inverse[row * rows + row] = -1 / units[row];
    }
    for (let item = 0; item < this.items; item++) {
      let lowest = Infinity;
      for (let option = first[item]; option < first[item + 1]; option++) {
        const cost = this.pricedCost(option);
        if (!(cost < lowest)) continue;
        lowest = cost;
        this.keys[item] = option;
      }
      this.ties[item] = 0;
      this.isFixed[item] = 0;
    }
    this.values.fill(0);
    this.isStarted = true;
    this.meter.work += 100 + rows * rows + 8 * this.options;
    this.refresh();
  }

  /** Corrects the values of the basis by what the rows lack, which also removes rounding error. */
  private refresh(): void {
    const { rows, scratch, basis, values, sides, keys } = this;
    for (let row = 0; row < rows; row++) scratch[row] = sides[row] && (sides[row] > 0 ? this.most : this.least)[row];
    for (let item = 0; item < this.items; item++) this.addUse(keys[item], -1, scratch);
    for (let place = 0; place < rows; place++) this.addColumn(basis[place], -values[place], scratch);
    this.addSolved(scratch, values);
    this.meter.work += 4 * this.items;
  }

  /** A slack counts in its row's `units`. An option's column is its use less that of its key. */
  private addColumn(variable: number, share: number, byRow: Float64Array): void {
    if (variable < 0) {
      byRow[-1 - variable] -= share * this.units[-1 - variable];
      return;
    }
    this.addUse(variable, share, byRow);
    this.addUse(this.keys[this.itemOf[variable]], -share, byRow);
  }

  /** Adds the inverse of the basis times `byRow` to `byPlace`. */
  private addSolved(byRow: Float64Array, byPlace: Float64Array): void {
    const { rows, inverse } = this;
    for (let row = 0; row < rows; row++) {
      const amount = byRow[row];
      if (amount === 0) continue;
      for (let place = 0; place < rows; place++) byPlace[place] += inverse[place * rows + row] * amount;
      this.meter.work += rows;
    }
  }

  /** How far the value of a place is above its range, or minus how far it is below. It is 0 within the tolerance. */
  private excess(place: number): number {
    const [variable, value] = [this.basis[place], this.values[place]];
    if (variable >= 0) {
      const isWrong = value < -LEAST_SHARE || (value > LEAST_SHARE && this.isFixed[this.itemOf[variable]] === 1);
      return isWrong ? value : 0;
    }
    const row = -1 - variable;
    const price = this.prices[row];
    const over = value - (price < 0 ? this.least : this.most)[row] / this.units[row];
    const under = value - (price > 0 ? this.most : this.least)[row] / this.units[row];
    return over > TOLERANCE.row ? over : under < -TOLERANCE.row ? under : 0;
  }

  /** What the other options of its item leave for the key of the option at this place. */
  private keyShare(place: number): number {
    const item = this.itemOf[this.basis[place]];
    if (this.ties[item] === 1) return 1 - this.values[place];
    let share = 1;
    for (let other = 0; other < this.rows; other++) if (this.isOf(other, item)) share -= this.values[other];
    return share;
  }

  private isOf(place: number, item: number): boolean {
    return this.basis[place] >= 0 && this.itemOf[this.basis[place]] === item;
  }

  /** The option at this place becomes its item's key, and the key takes the place. */
  private swapKey(place: number): void {
    const { rows, inverse, basis, keys } = this;
    const item = this.itemOf[basis[place]];
    this.values[place] = this.keyShare(place);
    for (let other = 0; other < rows; other++) {
      if (other === place || !this.isOf(other, item)) continue;
      for (let row = 0; row < rows; row++) inverse[place * rows + row] += inverse[other * rows + row];
    }
    for (let row = 0; row < rows; row++) inverse[place * rows + row] *= -1;
    [basis[place], keys[item]] = [keys[item], basis[place]];
  }

  /** The place that is most infeasible, by the length of the step that it calls for, or -1. */
  private leaving(random: Random | null): number {
    let [chosen, highest] = [-1, 0];
    for (let place = 0; place < this.rows; place++) {
      if (this.basis[place] >= 0 && !this.isFixed[this.itemOf[this.basis[place]]]) {
        if (this.keyShare(place) < -LEAST_SHARE) this.swapKey(place);
      }
      const excess = this.excess(place);
      const score = excess && (random ? 1 + random.next() : (excess * excess) / this.norms[place]);
      if (score > highest) [chosen, highest] = [place, score];
    }
    return chosen;
  }

  /** Lists the first option that overtakes the item's key as the prices move along `direction`. */
  private listNext(item: number, noise: number, queue: Heap<number>): void {
    const { direction, first } = this;
    const key = this.keys[item];
    const keySlope = this.worth(key, direction);
    let soonest = Infinity;
    let keyCost = Number.NaN;
    for (let option = first[item], end = first[item + 1]; option < end; option++) {
      const gain = keySlope - this.worth(option, direction);
      if (gain <= noise || (this.ties[item] > 0 && this.basis.includes(option))) continue;
      if (Number.isNaN(keyCost)) keyCost = this.pricedCost(key);
      const distance = (this.pricedCost(option) - keyCost) / gain;
      if (distance >= soonest) continue;
      soonest = distance;
      this.next[item] = option;
    }
    if (soonest < Infinity) queue.push(soonest, item);
  }

  /** Moves the prices for as long as the dual rises. Returns the variable that enters, or `null` if it rises for ever. */
  private movePrices(excess: number): number | null {
    const { rows, direction, prices, sides, scratch, least, most, units, keys } = this;
    let steepest = 0;
    for (let row = 0; row < rows; row++) steepest = Math.max(steepest, Math.abs(direction[row]) * units[row]);
    const noise = TOLERANCE.pivot * Math.min(1, steepest);
    const queue = new Heap<number>();
    for (let row = 0; row < rows; row++)
      if (sides[row] * direction[row] * units[row] < -noise) queue.push(-prices[row] / direction[row], -1 - row);
    for (let item = 0; item < this.items; item++) if (!this.isFixed[item]) this.listNext(item, noise, queue);
    this.meter.work += 6 * this.options + 4 * rows;

    scratch.fill(0);
    for (let slope = Math.abs(excess); queue.size > 0; ) {
      const distance = Math.max(0, queue.topKey);
      const at = queue.pop();
      const row = -1 - at;
      const entering = at < 0 ? at : this.next[at];
      const range = at < 0 && (least[row] > 0 ? most[row] - least[row] : Infinity);
      slope -=
        range === false
          ? this.worth(keys[at], direction) - this.worth(entering, direction)
          : range * Math.abs(direction[row]);
      if (slope <= LEAST_SHARE || (at >= 0 && this.ties[at] > 0)) {
        for (let own = 0; own < rows; own++) {
          if (sides[own] !== 0) prices[own] += distance * direction[own];
          if (sides[own] * prices[own] < 0 || own === row) prices[own] = 0;
        }
        this.addSolved(scratch, this.values);
        return entering;
      }
      if (range === false) {
        this.addColumn(entering, -1, scratch);
        keys[at] = entering;
        this.listNext(at, noise, queue);
      } else {
        sides[row] = -sides[row];
        scratch[row] += sides[row] * range;
      }
      this.meter.work += 40;
    }
    return null;
  }

  /** Returns false if the program is infeasible. */
  private step(place: number): boolean {
    const { rows, inverse, direction, scratch, basis, values, sides, prices, units } = this;
    const [leaving, excess] = [basis[place], this.excess(place)];
    const sign = -Math.sign(excess);
    for (let row = 0; row < rows; row++) direction[row] = sign * inverse[place * rows + row];
    if (leaving < 0) {
      // From here on the slack counts as held at its limit, and its place holds the difference.
      sides[-1 - leaving] = Math.sign(prices[-1 - leaving]) || -sign;
      values[place] = excess;
    }
    const entering = this.movePrices(excess);
    if (entering === null) return false;

    scratch.fill(0);
    this.addColumn(entering, 1, scratch);
    const column = direction.fill(0);
    this.addSolved(scratch, column);
    const value = values[place] / column[place];
    for (let row = 0; row < rows; row++) inverse[place * rows + row] /= column[place];
    for (let other = 0; other < rows; other++) {
      const factor = other === place ? 0 : column[other];
      if (other !== place && Math.abs(factor) < 1e-14) continue;
      values[other] -= factor * value;
      let norm = 0;
      for (let row = 0, at = other * rows; row < rows; row++, at++) {
        inverse[at] -= factor * inverse[place * rows + row];
        norm += inverse[at] * units[row] * inverse[at] * units[row];
      }
      this.norms[other] = norm;
      this.meter.work += 2 * rows;
    }
    [basis[place], values[place]] = [entering, value];
    if (leaving >= 0) this.ties[this.itemOf[leaving]]--;
    if (entering >= 0) {
      this.ties[this.itemOf[entering]]++;
    } else {
      const row = -1 - entering;
      values[place] += (sides[row] > 0 ? this.most : this.least)[row] / units[row];
      sides[row] = 0;
    }
    return true;
  }

  /** After "stopped" the prices still give a bound. After "infeasible" nothing can be read. */
  solve(mustStop?: (steps: number) => boolean): LpOutcome {
    if (this.least.some((least, row) => least > this.most[row] * (1 + TOLERANCE.row))) return "infeasible";
    if (!this.isStarted) this.start();
    let random: Random | null = null;
    for (let [steps, isFresh] = [0, true]; ; steps++) {
      if (steps > ORDERLY_STEPS * this.rows) random ??= new Random(1);
      const place = this.leaving(random);
      if (place < 0 && isFresh) return "optimal";
      if (place >= 0 && mustStop?.(steps)) return "stopped";
      isFresh = place < 0;
      if (isFresh) this.refresh();
      else if (!this.step(place)) return "infeasible";
    }
  }

  /** The items that the solution may divide, each with its options and their shares, the largest first. */
  divided(): Map<number, { option: number; share: number }[]> {
    const found = new Map<number, { option: number; share: number }[]>();
    this.basis.forEach((option, place) => {
      if (option < 0 || this.values[place] <= LEAST_SHARE) return;
      const item = this.itemOf[option];
      const shares = found.get(item) ?? [{ option: this.keys[item], share: 1 }];
      shares[0].share -= this.values[place];
      found.set(item, [...shares, { option, share: this.values[place] }]);
    });
    for (const [item, shares] of found) {
      found.set(
        item,
        shares.filter(({ share }) => share > LEAST_SHARE).sort((a, b) => b.share - a.share),
      );
    }
    return found;
  }

  /** From the next `solve` on, a divided item goes whole to this one of its options. */
  fix(option: number): void {
    const place = this.basis.indexOf(option);
    if (place >= 0) this.swapKey(place);
    this.isFixed[this.itemOf[option]] = 1;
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
