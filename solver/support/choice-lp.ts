/**
 * Solves a `ChoiceProgram` by the dual simplex method on its rows alone, from the prices that it is given. Each item
 * takes its cheapest option at those prices, which is its key. The basis has a place for each row. It holds that row's
 * slack, or an option that ties with its item's key. One step moves the prices past as many changes of key as pay, so the
 * steps are about as many as the rows that bind, however many items there are.
 */

import { ChoiceProgram } from "./choice-program.js";
import { Heap } from "./heap.js";
import { Random } from "./random.js";

/** A smaller share of an item is rounding error. */
export const LEAST_SHARE = 1e-11;

const TOLERANCE = {
  /** As a share of a row's limit. It is half of what `maxLoad` allows. */
  row: 2.5e-10,
  /** A slope below this share of the largest one is rounding error. */
  pivot: 1e-11,
  /** A direction proves that there is no solution if the dual rises along it by this share of its terms. */
  ray: 1e-10,
  /** If a step fails with no such proof, it starts again with the tolerance for shares multiplied by the next of these. */
  factors: [1, 30, 1000],
};

/** A row whose limit is a smaller share of its largest size than this is scaled by that size. */
const LEAST_UNIT = 1e-4;

/** After so many steps for each row it chooses among the infeasible places at random, which ends any cycle. */
const ORDERLY_STEPS = 10;

/** With more rows than this, a step moves the prices of few, and an index finds the items that use those. */
const INDEXED_ROWS = 8;

/** How far the prices move until a lead is used up. Ties go by falling slope, because a small pivot magnifies rounding errors. */
function orderOf(lead: number, slope: number): number {
  return lead > 0 ? lead / slope : -slope;
}

export type LpOutcome = "optimal" | "infeasible" | "stopped";

export class ChoiceLp extends ChoiceProgram {
  keys: Int32Array = new Int32Array(0);
  /** By item: how many of its options are in the basis, and whether it must take its key. */
  private ties: Int32Array = this.keys;
  private isFixed: Int32Array = this.keys;
  /** By item: its option that the current step reaches next, and the last step that listed it. */
  private next: Int32Array = this.keys;
  private listedIn: Int32Array = this.keys;
  /** By row: the items that have an option in it. */
  private users: number[][] | null = null;

  /** Each row is divided by this, which brings its limit to 1. */
  private units: Float64Array = new Float64Array(0);
  /** By row: 1 or -1 while it is held at `most` or `least`, and 0 while its slack is in the basis. */
  private sides: Int32Array = this.keys;
  /** By place: an option, or -1 - r for the slack of row r. */
  private basis: Int32Array = this.keys;
  private values: Float64Array = this.units;
  private inverse: Float64Array = this.units;
  private norms: Float64Array = this.units;
  private direction: Float64Array = this.units;
  private scratch: Float64Array = this.units;
  private isStarted: boolean = false;
  private steps: number = 0;
  private leastShare: number = LEAST_SHARE;

  override reset(least: Float64Array, most: Float64Array): void {
    super.reset(least, most);
    this.isStarted = false;
  }

  private makeRoom(): void {
    const { rows, items } = this;
    if (this.keys.length < items) {
      const byItem = (): Int32Array => new Int32Array(Math.max(items, 2 * this.next.length));
      [this.keys, this.ties, this.isFixed, this.listedIn, this.next] = [
        byItem(),
        byItem(),
        byItem(),
        byItem(),
        byItem(),
      ];
    }
    if (this.units.length === rows) return;
    const byRow = (): Float64Array => new Float64Array(rows);
    [this.units, this.values, this.norms, this.direction, this.scratch] = [byRow(), byRow(), byRow(), byRow(), byRow()];
    [this.sides, this.basis, this.inverse] = [
      new Int32Array(rows),
      new Int32Array(rows),
      new Float64Array(rows * rows),
    ];
  }

  private start(): void {
    this.makeRoom();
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
    this.users = rows > INDEXED_ROWS ? this.index() : null;
    this.isStarted = true;
    this.meter.work += 100 + rows * rows + 8 * this.options;
    this.refresh();
  }

  private index(): number[][] {
    const users = Array.from(this.units, (): number[] => []);
    for (let option = 0; option < this.options; option++) {
      for (let entry = this.entries[option]; entry < this.entries[option + 1]; entry++)
        users[this.rowOf[entry]].push(this.itemOf[option]);
    }
    [this.listedIn, this.steps] = [this.listedIn.fill(0), 0];
    this.meter.work += 10 * this.options;
    return users;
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
      const isWrong =
        value < -this.leastShare || (value > this.leastShare && this.isFixed[this.itemOf[variable]] === 1);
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
        if (this.keyShare(place) < -this.leastShare) this.swapKey(place);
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
      const distance = orderOf(this.pricedCost(option) - keyCost, gain);
      if (distance >= soonest) continue;
      soonest = distance;
      this.next[item] = option;
    }
    if (soonest < Infinity) queue.push(soonest, item);
  }

  private listAll(noise: number, queue: Heap<number>): void {
    const { direction, users, listedIn, isFixed, keys } = this;
    const onlyRises = direction.every((slope) => slope >= 0);
    const step = ++this.steps;
    const moved = users?.filter((_, row) => direction[row] !== 0) ?? [];
    const isSparse = users !== null && moved.reduce((count, { length }) => count + length, 0) < this.items;
    let [seen, listed] = [0, 0];
    for (const items of isSparse ? moved : [null]) {
      const count = items?.length ?? this.items;
      seen += count;
      for (let at = 0; at < count; at++) {
        const item = items ? items[at] : at;
        if (isFixed[item] || (items && listedIn[item] === step)) continue;
        if (items) listedIn[item] = step;
        if (onlyRises && this.worth(keys[item], direction) === 0) continue;
        this.listNext(item, noise, queue);
        listed++;
      }
    }
    this.meter.work += 4 * this.rows + 4 * seen + (10 * listed * this.options) / (this.items || 1);
  }

  /** Moves the prices for as long as the dual rises. Returns the variable that enters, or `null` if it rises for ever. */
  private movePrices(excess: number): number | null {
    const { rows, direction, prices, sides, scratch, least, most, units, keys } = this;
    let steepest = 0;
    for (let row = 0; row < rows; row++) steepest = Math.max(steepest, Math.abs(direction[row]) * units[row]);
    const noise = TOLERANCE.pivot * Math.min(1, steepest);
    const queue = new Heap<number>();
    for (let row = 0; row < rows; row++)
      if (sides[row] * direction[row] * units[row] < -noise)
        queue.push(orderOf(sides[row] * prices[row] * units[row], -sides[row] * direction[row] * units[row]), -1 - row);
    this.listAll(noise, queue);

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
      if (slope <= this.leastShare || (at >= 0 && this.ties[at] > 0)) {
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

  /** Returns false if nothing stops the prices. */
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

  /** "stopped" may also mean that rounding errors kept it from an answer. The prices then still give a bound. After "infeasible" nothing can be read. */
  solve(mustStop?: () => boolean): LpOutcome {
    if (this.least.some((least, row) => least > this.most[row] * (1 + TOLERANCE.row))) return "infeasible";
    for (const factor of TOLERANCE.factors) {
      this.leastShare = factor * LEAST_SHARE;
      if (!this.isStarted) this.start();
      const outcome = this.iterate(mustStop);
      if (outcome !== "infeasible" || this.isRay()) return outcome;
      this.isStarted = false;
    }
    this.start();
    return "stopped";
  }

  /** Whether the dual rises for ever along `direction`, by the program's own numbers and not by those of the basis. */
  private isRay(): boolean {
    const { direction, first, least, most } = this;
    let [total, magnitude] = [0, 0];
    for (let row = 0; row < this.rows; row++) {
      if (direction[row] > 0 && most[row] === Infinity) direction[row] = 0;
      const paid = direction[row] && direction[row] * (direction[row] > 0 ? most[row] : Math.max(0, least[row]));
      [total, magnitude] = [total - paid, magnitude + Math.abs(paid)];
    }
    for (let item = 0; item < this.items; item++) {
      let lowest = this.worth(this.keys[item], direction);
      for (let option = first[item]; option < first[item + 1] && !this.isFixed[item]; option++)
        lowest = Math.min(lowest, this.worth(option, direction));
      [total, magnitude] = [total + lowest, magnitude + Math.abs(lowest)];
    }
    this.meter.work += 4 * this.options;
    return total > TOLERANCE.ray * magnitude;
  }

  private iterate(mustStop?: () => boolean): LpOutcome {
    let random: Random | null = null;
    for (let [steps, isFresh] = [0, true]; ; steps++) {
      if (steps > ORDERLY_STEPS * this.rows) random ??= new Random(1);
      const place = this.leaving(random);
      if (place < 0 && isFresh) return "optimal";
      if (place >= 0 && mustStop?.()) return "stopped";
      isFresh = place < 0;
      if (isFresh) this.refresh();
      else if (!this.step(place)) return "infeasible";
    }
  }

  /** The items that the solution may divide, each with its options and their shares, the largest first. */
  divided(): Map<number, { option: number; share: number }[]> {
    const found = new Map<number, { option: number; share: number }[]>();
    this.basis.forEach((option, place) => {
      if (option < 0 || this.values[place] <= this.leastShare) return;
      const item = this.itemOf[option];
      const shares = found.get(item) ?? [{ option: this.keys[item], share: 1 }];
      shares[0].share -= this.values[place];
      found.set(item, [...shares, { option, share: this.values[place] }]);
    });
    for (const [item, shares] of found) {
      found.set(
        item,
        shares.filter(({ share }) => share > this.leastShare).sort((a, b) => b.share - a.share),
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
}
