/**
 * Swap search for a covering problem. A step draws an uncovered point, and finds the best swap of a center for a site
 * that covers it. If every point must be covered, the swap is always made, and each point that stays uncovered is then
 * worth more. Otherwise worth is fixed, and simulated annealing decides. When centers cost something, each feasible set
 * is followed by a search with one center fewer.
 */

import type { Workspace } from "../../engine/workspace.js";
import type { Problem } from "../../model/problem.js";
import type { Descent } from "../../primal/relocate.js";
import { sum } from "../../support/arrays.js";
import { Cover } from "./cover.js";
import { COVERING, CoverLists } from "./lists.js";

/** A point's share of the cost and of each budget. */
function worthOf({ outlierCost, outlierWeight, maxOutliers, maxOutlierWeight, pointCount }: Problem): Float64Array {
  const perCost = maxOutliers > 0 ? pointCount / (sum(outlierCost) || Infinity) : 0;
  const perWeight = maxOutlierWeight < Infinity ? pointCount / sum(outlierWeight) : 0;
  const each = Number(maxOutliers < pointCount);
  return outlierCost.map((cost, point) => each + perCost * cost + perWeight * outlierWeight[point]);
}

export class SwapSearch implements Descent {
  readonly lists: CoverLists;
  private readonly cover: Cover;
  /** By center: the worth that the site being priced would take over from it. */
  private readonly relief: Float64Array;
  /** By site: the step before which it may not change again. */
  private readonly tabuUntil: Float64Array;
  private readonly centersCost: boolean;
  private steps: number = 0;
  private best: { centers: number[]; cost: number } = { centers: [], cost: Infinity };

  constructor(private readonly workspace: Workspace) {
    const { problem } = workspace;
    this.lists = new CoverLists(workspace);
    this.cover = new Cover(workspace, this.lists, worthOf(problem));
    this.relief = new Float64Array(problem.siteCount);
    this.tabuUntil = new Float64Array(problem.siteCount);
    this.centersCost = problem.openingCost.some((cost) => cost > 0);
  }

  /** A short search from the given centers. The long search goes on from there only if this one finds a better solution. */
  descend(centers: number[]): void {
    const { cover, workspace } = this;
    if (!workspace.tuning.heuristics) return;
    const [earlier, objective] = [cover.centers.slice(), workspace.search.objective];
    cover.moveTo([...workspace.prepared.requiredSites, ...centers]);
    const lastStep = this.steps + COVERING.descentStepsPerCenter * (centers.length + 1);
    this.run(() => this.steps < lastStep, 0);
    if (earlier.length > 0 && workspace.search.objective === objective) cover.moveTo(earlier);
  }

  /** The long search, in turns of about this much work. Each counts as one node. It ends when it can gain no more. */
  *improve(work: number): Generator<void> {
    const { workspace } = this;
    const { search } = workspace;
    for (let until = 0; workspace.work >= until; ) {
      if (search.incumbent && search.objective < this.best.cost * (1 - 1e-9))
        this.cover.moveTo(search.incumbent.centers.toSorted((a, b) => a - b));
      until = workspace.work + work;
      search.nodes++;
      this.run(() => workspace.work < until, 1);
      if (workspace.work >= until) yield;
    }
  }

  private run(goesOn: () => boolean, heat: number): void {
    const { workspace, cover } = this;
    const { search, prepared, problem } = workspace;
    this.best = { centers: [], cost: search.objective };
    for (; !workspace.outOfBudget(); this.steps++) {
      const { cost } = cover;
      if (cost < this.best.cost) this.best = { centers: cover.centers.slice(), cost };
      const fewer = this.centersCost && cost < Infinity;
      if (!goesOn() || this.best.cost * (1 - search.settings.gap) <= search.bound) break;
      if (fewer || cover.centers.length > prepared.mostCenters) {
        const site = this.leastNeeded(false);
        if (site < 0 || cover.centers.length <= problem.minCenters) break;
        cover.close(site);
      } else if (cover.uncovered.length === 0) break;
      else this.step(heat);
    }
    if (this.best.cost < search.objective) search.propose(cover.assignmentTo(this.best.centers));
  }

  private mayClose(site: number, heedsTabu: boolean): boolean {
    return !this.workspace.problem.required[site] && !(heedsTabu && this.tabuUntil[site] > this.steps);
  }

  /** The center whose closing, net of its relief, loses least; -1 if none may close. */
  private leastNeeded(heedsTabu: boolean): number {
    const { centers, loss } = this.cover;
    let [best, least] = [-1, Infinity];
    for (let at = 0; at < centers.length; at++) {
      const site = centers[at];
      const lost = loss[site] - this.relief[site];
      if (lost < least && this.mayClose(site, heedsTabu)) [best, least] = [site, lost];
    }
    this.workspace.work += 2 * centers.length;
    return best;
  }

  /** The worth that opening the site would add. It fills `relief`. */
  private gainOf(site: number): number {
    const { relief } = this;
    const { count, only, worth } = this.cover;
    const points = this.lists.pointsOf(site);
    let gain = 0;
    for (let at = 0; at < points.length; at++) {
      const point = points[at];
      if (count[point] === 0) gain += worth[point];
      else if (count[point] === 1) relief[only[point]] += worth[point];
    }
    this.workspace.work += 2 * points.length;
    return gain;
  }

  private step(heat: number): void {
    const { workspace, cover, tabuUntil } = this;
    const { random, prepared, problem } = workspace;
    const { centers, uncovered, worth, loss } = cover;
    const [a, b] = [random.pick(uncovered), random.pick(uncovered)];
    const sites = this.lists.sitesOf(worth[a] > worth[b] ? a : b);
    const wanted = this.centersCost ? Math.ceil(this.best.cost / problem.openingCost[0] - 1) : Infinity;
    const grows = centers.length < Math.min(prepared.mostCenters, wanted);
    let best = { opened: -1, closed: -1, change: -Infinity };
    const first = random.below(sites.length);
    for (let draw = 0; draw < Math.min(sites.length, COVERING.sitesPerStep); draw++) {
      const opened = sites.length > COVERING.sitesPerStep ? random.pick(sites) : sites[(first + draw) % sites.length];
      if (tabuUntil[opened] > this.steps) continue;
      const gain = this.gainOf(opened);
      const closed = grows ? -1 : this.leastNeeded(true);
      const change = grows ? gain : closed < 0 ? -Infinity : gain - loss[closed] + this.relief[closed];
      if (change > best.change) best = { opened, closed, change };
      for (let at = 0; at < centers.length; at++) this.relief[centers[at]] = 0;
    }
    workspace.work += 100;
    const coversAll = problem.maxOutliers === 0;
    if (best.opened >= 0 && (coversAll || grows || best.change >= this.temperature(heat) * Math.log(random.next()))) {
      cover.open(best.opened);
      if (best.closed >= 0) cover.close(best.closed);
      for (const site of grows ? [] : [best.opened, best.closed]) tabuUntil[site] = this.steps + 2 + random.below(2);
    }
    if (coversAll) for (const point of uncovered) worth[point]++;
  }

  /** It falls and rises again in cycles, and is in proportion to what the least needed center is worth. */
  private temperature(heat: number): number {
    const { first, last, stepsPerCenter } = COVERING.annealing;
    const phase = (this.steps / (stepsPerCenter * this.cover.centers.length)) % 1;
    return heat * first * (last / first) ** phase * (this.cover.loss[this.leastNeeded(false)] ?? 0);
  }
}
