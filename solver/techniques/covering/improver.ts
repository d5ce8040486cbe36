/** Runs the swap search on cores, tries its solutions on all the points, and refines the rows where they fail. */

import { hintsOf } from "../../primal/start.js";
import { completeGreedily } from "./greedy.js";
import type { CoverModel } from "./model.js";
import { SwapSearch } from "./swaps.js";

const IMPROVER = {
  /** A turn has this much work for each entry of the core, and for each point, more if the rows are exact. A core lasts for so many turns. */
  workPerEntry: 30,
  workPerPoint: { exact: 100, rough: 10 },
  turns: 10,
  /** A turn ends at a solution that closes this share of the gap, since the rows may be wrong about it. */
  enough: 0.2,
  /** The share of a budget that is left unused after a first solution that the rows were wrong about. */
  firstMargin: 0.002,
};

export class Improver {
  /** The search's work at the last time that it got anywhere. */
  lastSuccess: number = 0;
  private sites: number[] = [];
  /** The objective when `sites` was last compared with the best solution. */
  private objective: number = Infinity;
  private margin: number = 0;
  private pressure: number = 0;

  constructor(private readonly model: CoverModel) {}

  private positionsOf(centers: number[]): number[] {
    const { sites, cost } = this.model.reach;
    return centers.map((site) => sites.positions[site]).filter((site) => cost[site] < Infinity);
  }

  start(): void {
    const hints = hintsOf(this.model.workspace.search).map((hint) => this.positionsOf(hint));
    for (const hint of hints.length > 0 ? hints : [[]]) this.complete(hint);
    this.sites = hints[0] ?? [];
  }

  private complete(sites: number[]): void {
    const centers = completeGreedily(this.model, sites);
    if (centers) this.model.reach.propose(centers);
  }

  *steps(): Generator<void> {
    const { model } = this;
    const { workspace } = model;
    const { search, problem } = workspace;
    for (;;) {
      if (search.incumbent && search.objective < this.objective)
        this.sites = this.positionsOf(search.incumbent.centers);
      this.objective = search.objective;
      const { version } = model;
      const { program } = model.core(workspace.cutoff, "likely", this.sites);
      const swaps = new SwapSearch(workspace, program, this.sites, this.pressure);
      const work =
        IMPROVER.workPerEntry * program.column.length +
        IMPROVER.workPerPoint[model.isExact ? "exact" : "rough"] * problem.pointCount;
      const until = search.spent + IMPROVER.turns * work;
      for (let [known, goesOn] = [version, true]; goesOn && search.spent < until; yield) {
        if (model.version !== known) break;
        const { cutoff } = workspace;
        const enough = model.isExact ? search.bound : cutoff - IMPROVER.enough * (cutoff - search.bound);
        const found = swaps.run(work, cutoff, search.settings.gap < 1 ? enough : Infinity, this.margin);
        if (found && model.isFull && model.refine(found)) {
          [known, this.lastSuccess] = [model.version, search.spent];
          swaps.moveTo(found);
          goesOn = swaps.addRows(model.rowsFrom(swaps.rowCount, program));
          if (!search.incumbent) this.complete(found);
        } else if (found) this.offer(found);
        // A column that was dominated may be just what the added rows need.
        else [this.margin, goesOn] = [this.margin / 2, known === version];
      }
      this.sites = swaps.sites;
      this.pressure = swaps.fitsBudgets ? this.pressure / 2 : 2 * this.pressure + 0.25;
      search.nodes++;
    }
  }

  private offer(sites: number[]): void {
    const { search } = this.model.workspace;
    if (this.model.reach.propose(sites)) this.lastSuccess = search.spent;
    else this.margin = Math.min(1, 2 * this.margin + IMPROVER.firstMargin);
    this.objective = search.objective;
  }
}
