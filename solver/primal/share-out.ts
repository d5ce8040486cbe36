/**
 * Assigns the points to given centers where a flow cannot: with further kinds of demand, or with points that may be
 * divided. A linear program shares them out. It then fixes the large points that must stay whole, one at a time, and
 * ejection chains place the small ones.
 */

import { OUTLIER } from "../../shared/task.js";
import type { Workspace } from "../engine/workspace.js";
import { kindsOf, leastLoad, maxLoad } from "../model/problem.js";
import { ShareProgram } from "../model/shares.js";
import type { Service } from "../model/solution.js";
import { sum } from "../support/arrays.js";
import type { Choices } from "./choices.js";
import { EjectionChains } from "./ejection-chains.js";
import type { BinLoads } from "./further-penalties.js";

const SHARING = {
  /** A point that takes less of a center's capacity than this is left to the ejection chains. */
  largePoint: 0.02,
  /** The most points that are fixed, for each center. */
  fixesPerCenter: 4,
  /** Load that a center lacks costs this many times the dearest choice of all points together. */
  shortfallCost: 10,
};

export class Sharing {
  /** The least cost of the points, if all may be divided. */
  cost: number = Infinity;
  private readonly program: ShareProgram;
  /** For each center that needs load: its bin, and the option that gives it that load from nowhere. */
  private readonly fillers: { bin: number; option: number }[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly choices: Choices,
  ) {
    const { problem, loadPrices } = workspace;
    const { centers, width, end, bin, cost } = choices;
    let dearest = 0;
    const list = (point: number, offer: (bin: number, cost: number) => void): void => {
      let most = 0;
      for (let slot = point * width; slot < end[point]; slot++) {
        offer(bin[slot], cost[slot]);
        most = Math.max(most, cost[slot]);
      }
      dearest += most;
    };
    this.program = new ShareProgram(problem, centers, list, workspace);
    const { lp } = this.program;
    kindsOf(problem).forEach(({ minLoad }, kind) => {
      centers.forEach((site, own) => {
        const row = this.program.rowOf(own, kind);
        lp.prices[row] = loadPrices[kind][site];
        if (minLoad[site] === 0) return;
        lp.addOption(0);
        this.fillers.push({ bin: own, option: lp.addOption(SHARING.shortfallCost * (dearest || 1)) });
        lp.use(row, minLoad[site]);
        lp.endItem();
      });
    });
  }

  private run(program: ShareProgram = this.program): boolean {
    return program.isComplete && program.lp.solve(() => this.workspace.outOfBudget()) === "optimal";
  }

  /** Returns false if it was interrupted, or found no shares. */
  solve(): boolean {
    const { program, workspace, choices } = this;
    if (!this.run()) return false;
    const { lp } = program;
    this.cost = lp.bound();
    const isSound = !this.leavesUnplaced() && choices.centers.every((_, bin) => this.shortfall(bin) === 0);
    workspace.loadPrices.forEach((prices, kind) => {
      for (const [bin, site] of choices.centers.entries())
        prices[site] = isSound ? lp.prices[program.rowOf(bin, kind)] : 0;
    });
    return true;
  }

  /** By bin: the price of a unit of `prepared.demand`, with the usual amounts of the other kinds that go with it. */
  writePrices(prices: Float64Array): void {
    const { problem, prepared } = this.workspace;
    const totals = kindsOf(problem).map(({ demand }) => sum(demand) / (sum(prepared.demand) || 1));
    for (let bin = 0; bin < this.choices.centers.length; bin++)
      prices[bin] = totals.reduce(
        (price, total, kind) => price + total * this.program.lp.prices[this.program.rowOf(bin, kind)],
        0,
      );
  }

  leavesUnplaced(): boolean {
    const { lp, bins } = this.program;
    const isUnplaced = (option: number): boolean => bins[option] === this.choices.unplacedBin;
    return (
      lp.keys.subarray(0, lp.items).some(isUnplaced) ||
      [...lp.divided().values()].flat().some(({ option }) => isUnplaced(option))
    );
  }

  /** The share of its least loads that a center could not be given. */
  shortfall(bin: number): number {
    const { lp } = this.program;
    let total = 0;
    this.fillers.forEach(({ bin: own, option }, at) => {
      if (own !== bin) return;
      const item = this.workspace.problem.pointCount + at;
      const parts = lp.divided().get(item) ?? [{ option: lp.keys[item], share: 1 }];
      total += parts.find((part) => part.option === option)?.share ?? 0;
    });
    return total;
  }

  /** Each point where its largest share is. */
  read(): Service {
    return this.program.read();
  }

  /** The most that the point takes of any capacity of the bin. */
  private sizeIn(point: number, bin: number): number {
    const site = this.choices.centers[bin];
    if (site === undefined) return 0;
    return Math.max(
      ...kindsOf(this.workspace.problem).map(({ demand, capacity }) => demand[point] / capacity[site] || 0),
    );
  }

  /** The whole points that are divided, each with the option of its largest share and its size there. */
  private broken(): { option: number; size: number }[] {
    const { maySplit, pointCount } = this.workspace.problem;
    const { lp, bins } = this.program;
    const divided = [...lp.divided()].filter(
      ([point, parts]) => point < pointCount && parts.length > 1 && !maySplit?.[point],
    );
    return divided.map(([point, [{ option }]]) => ({ option, size: this.sizeIn(point, bins[option]) }));
  }

  /** A solution in which no point is divided that must stay whole. It may break a limit. */
  makeWhole(): Service {
    const { program, workspace, choices } = this;
    const { maySplit } = workspace.problem;
    let [service, broken] = [program.read(), this.broken()];
    for (let fixes = 0; broken.length > 0 && fixes < SHARING.fixesPerCenter * choices.centers.length; fixes++) {
      const largest = broken.reduce((most, own) => (own.size > most.size ? own : most));
      if (largest.size < SHARING.largePoint) break;
      program.lp.fix(largest.option);
      if (!this.run() || this.leavesUnplaced()) break;
      [service, broken] = [program.read(), this.broken()];
    }
    if (broken.length === 0) return service;
    const slots = this.placeWhole(service);
    const { bin, cost, width, end, centers } = choices;
    const list = (point: number, offer: (bin: number, cost: number) => void): void => {
      const [from, to] = maySplit?.[point] ? [point * width, end[point]] : [slots[point], slots[point] + 1];
      for (let slot = from; slot < to; slot++) offer(bin[slot], cost[slot]);
    };
    const rest = maySplit && new ShareProgram(workspace.problem, centers, list, workspace);
    if (rest && this.run(rest)) return rest.read();
    return { assignment: slots.map((slot) => centers[bin[slot]] ?? OUTLIER), shares: [] };
  }

  /** Runs the ejection chains on the whole points, in the room that the others leave. Returns each point's slot. */
  private placeWhole({ assignment, shares }: Service): Int32Array {
    const { workspace, choices, program } = this;
    const { problem } = workspace;
    const { centers, bin, width, outlierBin, unplacedBin } = choices;
    const { maySplit, maxOutliers, maxOutlierWeight } = problem;
    const binOf = new Map([...centers, OUTLIER].map((site, own) => [site, own]));
    const end = choices.end.map((stop, point) =>
      stop - 1 > point * width && bin[stop - 1] === unplacedBin ? stop - 1 : stop,
    );
    const slots = assignment.map((site, point) => {
      const slot = bin.subarray(point * width, end[point]).indexOf(binOf.get(site) as number);
      return point * width + Math.max(0, slot);
    });
    const parts = [
      ...Array.from(assignment, (site, point) => ({ point, site, part: 1 })),
      ...shares.flatMap((share) => [share, { ...share, site: assignment[share.point], part: -share.part }]),
    ].filter(({ point }) => maySplit?.[point]);
    const [first, ...further] = kindsOf(problem).map(({ demand, capacity, minLoad }, kind): BinLoads => {
      const byBin = (read: (site: number, own: number) => number, rest: number): Float64Array =>
        Float64Array.from([...centers.map(read), rest, rest]);
      const loads = {
        demand: demand.map((own, point) => (maySplit?.[point] ? 0 : own)),
        least: byBin((site) => leastLoad(minLoad[site]), 0),
        capacity: byBin((site) => maxLoad(capacity[site]), Infinity),
        prices: byBin((_, own) => program.lp.prices[program.rowOf(own, kind)] || 0, 0),
      };
      for (const { point, site, part } of parts) {
        const own = binOf.get(site) as number;
        loads.least[own] = Math.max(0, loads.least[own] - part * demand[point]);
        loads.capacity[own] -= part * demand[point];
      }
      return loads;
    });
    const isWeighted = maxOutlierWeight < Infinity;
    first.capacity[outlierBin] = isWeighted ? maxOutlierWeight : maxOutliers;
    first.prices[outlierBin] = program.lp.prices[program.rowOf(outlierBin, 0) + Number(isWeighted)] || 0;
    // The points that may be divided have no size here, and no other choice.
    for (let point = 0; maySplit && point < end.length; point++) if (maySplit[point]) end[point] = point * width;
    new EjectionChains(workspace, { ...choices, end }, first, slots, further).solve();
    return slots;
  }
}
