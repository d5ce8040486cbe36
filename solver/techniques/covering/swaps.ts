/**
 * Swap search on a program. A step draws an uncovered row, and finds the best swap of a center for a column that covers
 * it. While a row that must be covered is not, the swap is always made, and each such row is then worth more. Otherwise
 * simulated annealing decides. Where only the centers cost, their cost is kept under that of the best solution.
 */

import type { Workspace } from "../../engine/workspace.js";
import { sum } from "../../support/arrays.js";
import { boundNeededFor } from "../../support/bounds.js";
import { Cover } from "./cover.js";
import type { Program } from "./program.js";

const SWAPS = {
  /** The most columns that one step prices. */
  columnsPerStep: 30,
  /** The temperature falls from the first share of a center's worth to the last, in so many steps for each center. */
  annealing: { first: 0.1, last: 0.003, stepsPerCenter: 100 },
};

export class SwapSearch {
  private readonly cover: Cover;
  /** Some row has a penalty, which is weighed against the cost of the centers. */
  private readonly isPriced: boolean;
  /** What a row that must be covered gains in worth at each step. */
  private readonly unit: number;
  /** By column: its cost, but above 0. */
  private readonly burden: Float64Array;
  /** By center: the worth that the column being priced would take over from it. */
  private readonly relief: Float64Array;
  private readonly relieved: Int32Array;
  /** By column: the step before which it may not change again. */
  private readonly tabuUntil: Float64Array;
  private steps: number = 0;
  private temperature: number = 0;

  /** `pressure` is what a mean load on a budget is worth beside a mean penalty. */
  constructor(
    private readonly workspace: Workspace,
    private readonly program: Program,
    start: number[],
    pressure: number,
  ) {
    const { penalty, loads, cost } = program;
    const finite = penalty.map((own) => (own < Infinity ? own : 0));
    this.isPriced = finite.some((own) => own > 0);
    this.unit = this.isPriced ? sum(finite) / finite.length + sum(cost) / (program.column.length + 1) : 1;
    const prices = loads.map((load) => ((this.isPriced ? pressure : 1) * this.unit * load.length) / (sum(load) || 1));
    const worth = penalty.map((own, row) =>
      own < Infinity ? prices.reduce((total, price, budget) => total + price * loads[budget][row], own) : this.unit,
    );
    const least = 1e-6 * (sum(cost) / cost.length) || 1;
    this.burden = cost.map((own) => own + least);
    [this.relief, this.tabuUntil] = [0, 0].map(() => new Float64Array(cost.length));
    this.relieved = new Int32Array(cost.length);
    this.cover = new Cover(program, worth, workspace.search.meter);
    this.moveTo(start);
  }

  get sites(): number[] {
    return this.cover.centers.map((own) => this.program.site[own]);
  }

  /** Takes the rows that its last solution has missed. Returns `false` if it cannot, and so needs a new program. */
  addRows({ start, column }: Pick<Program, "start" | "column">): boolean {
    const { cover } = this;
    const worth = sum(cover.worth) / cover.columnsOf.length;
    const rows = Array.from(start.subarray(1), (end, row) => column.subarray(start[row], end));
    return rows.every((columns) => columns.length > 0 && cover.addRow(columns, worth));
  }

  get rowCount(): number {
    return this.cover.columnsOf.length;
  }

  get fitsBudgets(): boolean {
    return this.cover.loads.every((load, budget) => load <= this.program.rooms[budget]);
  }

  /**
   * Returns the best solution under `limit` that it finds in so much work. It ends at one that costs `enough` or less.
   * `margin` is the share of each budget that it leaves unused.
   */
  run(work: number, limit: number, enough: number, margin: number): number[] | null {
    const { workspace, cover, program } = this;
    let [best, cap]: [number[] | null, number] = [null, limit];
    for (const until = workspace.work + work; workspace.work < until && !workspace.outOfBudget(); this.steps++) {
      const cost = program.base + cover.opening + cover.penalty;
      const fits = cover.lacking === 0 && cover.centers.length <= program.centers && cost < cap;
      if (fits && cover.loads.every((load, budget) => load <= (1 - margin) * program.rooms[budget])) {
        [best, cap] = [this.sites, boundNeededFor(cost * (1 - 1e-9), workspace.search.costStep)];
        if (cost <= enough) break;
      }
      const weakest = this.weakest(true);
      const isOver = cover.centers.length > program.centers || (!this.isPriced && cost >= cap);
      if (isOver || (this.isPriced && weakest >= 0 && this.needFor(weakest) < 0)) {
        if (cover.centers.length === 0) break;
        this.change(-1, weakest < 0 ? this.weakest(false) : weakest);
      } else if (cover.uncovered.length > 0) this.step(weakest, cap - cost);
      else if (cover.centers.length > 0) this.change(-1, workspace.random.pick(cover.centers));
      else break;
    }
    return best;
  }

  moveTo(sites: number[]): void {
    const { cover, program } = this;
    const wanted = new Set(sites);
    for (const own of cover.centers.slice()) if (!wanted.delete(program.site[own])) cover.close(own);
    for (let own = 0; wanted.size > 0 && own < program.site.length; own++)
      if (wanted.delete(program.site[own])) cover.open(own);
  }

  /** What it would lose to close a center: beyond its cost, or else for each unit of it. */
  private needFor(center: number): number {
    const lost = this.cover.loss[center] - this.relief[center];
    return this.isPriced ? lost - this.program.cost[center] : lost / this.burden[center];
  }

  /** The center that is needed least, or -1. They are in the order of their opening, so the oldest wins a tie. */
  private weakest(heedsTabu: boolean): number {
    const { centers } = this.cover;
    let best = -1;
    let least = Infinity;
    for (let at = 0; at < centers.length; at++) {
      const need = this.needFor(centers[at]);
      if (need >= least || (heedsTabu && this.tabuUntil[centers[at]] > this.steps)) continue;
      best = centers[at];
      least = need;
    }
    this.workspace.work += 30 + 2 * centers.length;
    return best;
  }

  private change(opened: number, closed: number): void {
    if (opened >= 0) this.cover.open(opened);
    if (closed >= 0) this.cover.close(closed);
    if (opened >= 0) this.tabuUntil[opened] = this.steps + 2 + this.workspace.random.below(2);
    if (closed >= 0) this.tabuUntil[closed] = this.steps + 2 + this.workspace.random.below(3);
  }

  /** `spare` is how far the cost is under the cap. */
  private step(weakest: number, spare: number): void {
    const { workspace, cover, tabuUntil, relief, relieved, burden, isPriced, steps } = this;
    const { random } = workspace;
    const { cost } = this.program;
    const { uncovered, worth, count, only, start, end, rows } = cover;
    const [a, b] = [random.pick(uncovered), random.pick(uncovered)];
    const columns = cover.columnsOf[worth[a] > worth[b] ? a : b];
    const size = columns.length;
    const hasRoom = cover.centers.length < this.program.centers;
    const stride = Math.max(1, size / SWAPS.columnsPerStep);
    let [bestOpened, bestClosed, bestChange, looked] = [-1, -1, -Infinity, 0];
    for (let draw = 0, first = random.below(size); draw < size; draw += stride) {
      const opened = columns[(first + Math.floor(draw)) % size];
      if (tabuUntil[opened] > steps) continue;
      let gain = 0;
      let touched = 0;
      for (let at = start[opened], stop = end[opened]; at < stop; at++) {
        const row = rows[at];
        if (count[row] === 0) gain += worth[row];
        else if (count[row] === 1 && worth[row] > 0) {
          if (relief[only[row]] === 0) relieved[touched++] = only[row];
          relief[only[row]] += worth[row];
        }
      }
      looked += 10 + end[opened] - start[opened] + 2 * touched;
      let closed = weakest;
      let need = closed < 0 ? Infinity : this.needFor(closed);
      for (let at = 0; at < touched; at++) {
        const own = this.needFor(relieved[at]);
        if (own >= need || tabuUntil[relieved[at]] > steps) continue;
        closed = relieved[at];
        need = own;
      }
      for (let at = 0; at < touched; at++) relief[relieved[at]] = 0;
      const isAdded = hasRoom && (isPriced ? need > 0 : cost[opened] < spare);
      const change = isPriced
        ? gain - cost[opened] - (isAdded ? 0 : need)
        : gain / burden[opened] - (isAdded ? 0 : need);
      if (change <= bestChange) continue;
      bestOpened = opened;
      bestClosed = isAdded ? -1 : closed;
      bestChange = change;
    }
    workspace.work += 100 + 2 * looked;
    const gained = isPriced ? bestChange : bestChange * burden[bestOpened];
    if (bestOpened >= 0 && (cover.lacking > 0 || gained >= this.cool() * Math.log(random.next())))
      this.change(bestOpened, bestClosed);
    if (cover.lacking === 0) return;
    for (let at = 0; at < uncovered.length; at++) if (cover.isHard(uncovered[at])) worth[uncovered[at]] += this.unit;
    workspace.work += uncovered.length;
  }

  /** The temperature falls and rises again in cycles. It is in proportion to what one center could gain or lose. */
  private cool(): number {
    const { first, last, stepsPerCenter } = SWAPS.annealing;
    const { centers, uncovered, worth, loss } = this.cover;
    if (this.steps % 16 > 0) return this.temperature;
    const held = centers.reduce((total, center) => total + loss[center], 0);
    const missed = uncovered.reduce((total, row) => total + worth[row], 0);
    const phase = (this.steps / (stepsPerCenter * (centers.length + 1))) % 1;
    this.temperature = (first * (last / first) ** phase * Math.min(held, missed)) / (centers.length + 1);
    this.workspace.work += uncovered.length + centers.length;
    return this.temperature;
  }
}
