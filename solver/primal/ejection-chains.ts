/**
 * Turns an assignment that overloads some bins into one that fits, and improves it.
 *
 * It descends on cost + Σ penalty_b · overload_b, and raises the penalty of each bin that stays overloaded. A load
 * below a bin's least counts as an overload too. A move takes
 * a point to another bin, and may eject one of that bin's points to a third bin or back to the first.
 */

import type { Workspace } from "../engine/workspace.js";
import { sum } from "../support/arrays.js";
import type { Choices } from "./choices.js";
import { type BinLoads, FurtherPenalties } from "./further-penalties.js";

const EJECTION_CHAINS = {
  /** A unit of overload first costs this share of the mean cost of a unit of demand, plus this many capacity prices. */
  firstPenalty: 0.2,
  priceFactor: 1.2,
  /** The penalty of a bin that stays overloaded grows by this factor, at most so often. */
  penaltyGrowth: 1.6,
  mostRaises: 40,
  /** Passes over the points between two raises. */
  mostPasses: 30,
  /** In a larger bin only this many points may be ejected: those that lose least by leaving. */
  movablePoints: 32,
  /** Each point that arrives joins them, until they are so many that they are chosen anew. */
  mostMovable: 128,
};

export class EjectionChains {
  private readonly load: Float64Array;
  private readonly penalty: Float64Array;
  private readonly members: number[][];
  private readonly movable: Uint8Array;
  /** Bins whose points are worth another look. */
  private readonly changed: Uint8Array;
  private readonly demand: Float64Array;
  private readonly least: Float64Array;
  private readonly capacity: Float64Array;
  private readonly prices: Float64Array;
  private readonly further: FurtherPenalties | null;
  private readonly needsLoad: boolean;
  private readonly noise: number;
  private readonly outlierSizes: Float64Array | null;

  constructor(
    private readonly workspace: Workspace,
    private readonly choices: Pick<Choices, "bin" | "cost" | "end" | "width" | "outlierBin">,
    /** The outliers' bin counts points, or weight if that has a budget. The others count demand. */
    { demand: sizes, least, capacity, prices }: BinLoads,
    /** Each point's slot; changed in place. */
    private readonly slots: Int32Array,
    further: BinLoads[] = [],
  ) {
    [this.demand, this.least, this.capacity, this.prices] = [sizes, least, capacity, prices];
    const { bin, cost } = choices;
    const { maxOutlierWeight, outlierWeight } = workspace.problem;
    this.outlierSizes = maxOutlierWeight < Infinity ? outlierWeight : null;
    this.load = new Float64Array(capacity.length);
    this.members = Array.from(capacity, (): number[] => []);
    this.changed = new Uint8Array(capacity.length).fill(1);
    this.movable = new Uint8Array(slots.length);
    let total = 0;
    let demand = 0;
    slots.forEach((slot, point) => {
      this.load[bin[slot]] += this.size(point, bin[slot]);
      this.members[bin[slot]].push(point);
      total += cost[slot];
      demand += sizes[point];
    });
    this.noise = total * 1e-12;
    const penaltyAt = (all: number, price: number): number =>
      (EJECTION_CHAINS.firstPenalty * (total || 1)) / (all || 1) + EJECTION_CHAINS.priceFactor * Math.abs(price);
    this.penalty = prices.map((price) => penaltyAt(demand, price));
    this.further = further.length > 0 ? new FurtherPenalties(further, penaltyAt) : null;
    for (let point = 0; this.further && point < slots.length; point++) this.further.add(bin[slots[point]], point, 1);
    this.needsLoad = workspace.prepared.leastMultiplier < 0;
    this.penalty[choices.outlierBin] +=
      penaltyAt(demand, 0) * (demand / (this.outlierSizes ? sum(this.outlierSizes) : slots.length));
    for (const members of this.members) this.keepMovable(members);
  }

  private size(point: number, bin: number): number {
    return bin === this.choices.outlierBin ? (this.outlierSizes?.[point] ?? 1) : this.demand[point];
  }

  private keepMovable(members: number[]): void {
    if (members.length > EJECTION_CHAINS.movablePoints) {
      const { bin, cost, end, width } = this.choices;
      const losses = members.map((point) => {
        const priced = (slot: number): number => cost[slot] + this.prices[bin[slot]] * this.size(point, bin[slot]);
        let other = Infinity;
        for (let slot = point * width; slot < end[point]; slot++) {
          if (slot !== this.slots[point]) other = Math.min(other, priced(slot));
        }
        return { point, loss: other - priced(this.slots[point]) };
      });
      losses.sort((a, b) => a.loss - b.loss || 0);
      members.splice(0, members.length, ...losses.slice(0, EJECTION_CHAINS.movablePoints).map(({ point }) => point));
    }
    for (const point of members) this.movable[point] = 1;
  }

  /** Returns whether everything fits. */
  solve(): boolean {
    const { load, least, capacity, penalty, changed } = this;
    for (let raise = 0; raise < EJECTION_CHAINS.mostRaises; raise++) {
      this.descend();
      let fits = true;
      for (let bin = 0; bin < capacity.length; bin++) {
        const isBroken = load[bin] > capacity[bin] || (least[bin] > 0 && load[bin] < least[bin]);
        if (isBroken) penalty[bin] *= EJECTION_CHAINS.penaltyGrowth;
        if (!this.further?.raise(bin, EJECTION_CHAINS.penaltyGrowth) && !isBroken) continue;
        fits = false;
        changed[bin] = 1;
      }
      if (fits) return true;
      if (this.workspace.outOfBudget()) break;
    }
    return false;
  }

  private descend(): void {
    const { slots, changed } = this;
    const { bin, end, width } = this.choices;
    for (
      let pass = 0;
      pass < EJECTION_CHAINS.mostPasses && changed.includes(1) && !this.workspace.outOfBudget();
      pass++
    ) {
      const active = changed.slice();
      changed.fill(0);
      for (const members of this.members) {
        if (members.length <= EJECTION_CHAINS.mostMovable) continue;
        for (const point of members) this.movable[point] = 0;
        this.keepMovable(members);
      }
      for (let point = 0; point < slots.length; point++) {
        const home = bin[slots[point]];
        const mayLeave =
          this.movable[point] === 1 || this.load[home] > this.capacity[home] || this.further?.isOver(home);
        if (!mayLeave && !this.needsLoad) continue;
        let slot = point * width;
        while (slot < end[point] && !(active[bin[slot]] && (mayLeave || this.isShort(bin[slot])))) slot++;
        if (slot < end[point]) this.improve(point);
      }
      this.workspace.work += slots.length * width;
    }
  }

  private isShort(bin: number): boolean {
    return (this.least[bin] > 0 && this.load[bin] < this.least[bin]) || this.further?.isShort(bin) === true;
  }

  /** The change in penalty when the bin's load changes. */
  private charge(bin: number, change: number): number {
    const over = this.load[bin] - this.capacity[bin];
    const more = Math.max(0, over + change) - Math.max(0, over);
    if (this.least[bin] === 0) return this.penalty[bin] * more;
    const under = this.least[bin] - this.load[bin];
    return this.penalty[bin] * (more + Math.max(0, under - change) - Math.max(0, under));
  }

  private improve(point: number): void {
    const { bin, cost, end, width } = this.choices;
    const { slots, further } = this;
    const home = bin[slots[point]];
    const freed = this.size(point, home);
    const relief = this.charge(home, -freed) + (further ? further.charge(home, -1, point) : 0);
    let best = -this.noise;
    let bestSlot = -1;
    let bestPush = -1;
    for (let slot = point * width; slot < end[point]; slot++) {
      const target = bin[slot];
      const gain = cost[slot] - cost[slots[point]] + relief;
      if (target === home || (gain - Math.max(0, relief) >= 0 && !this.isShort(target))) continue;
      const size = this.size(point, target);
      const crowding = this.charge(target, size) + (further ? further.charge(target, point, -1) : 0);
      if (gain + crowding < best) [best, bestSlot, bestPush] = [gain + crowding, slot, -1];
      if (crowding === 0 && relief <= 0) continue;
      for (const other of this.members[target]) {
        let base = gain + this.charge(target, size - this.size(other, target)) - cost[slots[other]];
        if (further) base += further.charge(target, point, other);
        for (let push = other * width; push < end[other]; push++) {
          const third = bin[push];
          if (third === target || base + cost[push] >= best) continue;
          const added = this.size(other, third);
          let charge = third === home ? this.charge(home, added - freed) - relief : this.charge(third, added);
          if (further) charge += further.charge(third, other, third === home ? point : -1);
          if (base + cost[push] + charge < best) [best, bestSlot, bestPush] = [base + cost[push] + charge, slot, push];
        }
      }
      this.workspace.work += 3 * width * this.members[target].length;
    }
    if (bestSlot >= 0) this.place(bestSlot);
    if (bestPush >= 0) this.place(bestPush);
  }

  private place(slot: number): void {
    const { bin, width } = this.choices;
    const point = Math.floor(slot / width);
    const [from, to] = [bin[this.slots[point]], bin[slot]];
    if (this.movable[point]) this.members[from].splice(this.members[from].indexOf(point), 1);
    this.members[to].push(point);
    this.movable[point] = 1;
    this.load[from] -= this.size(point, from);
    this.load[to] += this.size(point, to);
    this.further?.add(from, point, -1);
    this.further?.add(to, point, 1);
    this.slots[point] = slot;
    this.changed[from] = 1;
    this.changed[to] = 1;
  }
}
