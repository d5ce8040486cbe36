/** The search for large clusters among given sites. Centers relocate on the cells, and only the best are tried on the points. */

import { SiteFinder } from "../../costs/site-finder.js";
import type { Workspace } from "../../engine/workspace.js";
import { type Descent, Relocator } from "../../primal/relocate.js";
import { COARSE } from "./cells.js";
import { FREE_SEARCH } from "./free-search.js";
import type { Level } from "./level.js";

export class SiteSearch implements Descent {
  readonly onCells: Relocator;
  private readonly positions: Map<number, number>;
  private readonly finder: SiteFinder;
  /** The cost on the cells of the last centers that were tried on the points. */
  private tried: number = Infinity;
  /** The work when the points were last shared out, and what that took. */
  private shared: { at: number; work: number } = { at: 0, work: 0 };

  constructor(
    private readonly workspace: Workspace,
    private readonly level: Level,
    private readonly onPoints: Relocator,
  ) {
    this.onCells = new Relocator(level.workspace);
    this.positions = new Map(level.sites.map((site, at) => [site, at]));
    this.finder = new SiteFinder(workspace.prepared, level.sites, workspace);
  }

  /** The nearest site stands in for one that the coarse problem lacks. */
  private positionOf(site: number): number {
    this.finder.nearestTo(site, 1);
    return this.positions.get(site) ?? this.finder.found[0];
  }

  descend(sites: number[], patience: number, leastProgress?: number): void {
    this.onCells.descend([...new Set(sites.map((site) => this.positionOf(site)))], patience, leastProgress);
    this.tryOnPoints(0, leastProgress);
    // Where the cells misjudge their own best centers, they cannot be trusted to pass over these.
    const { incumbent, objective, bound } = this.workspace.search;
    const isMisjudged = Math.abs(objective - this.tried) > COARSE.mostErrorOfGap * (objective - bound);
    if (!incumbent || (isMisjudged && !this.isShared)) this.descendOnPoints(sites, patience, leastProgress);
  }

  /** A linear program on the points takes far longer than the band's flow. It then gets one pass, and a share of the work. */
  private get isShared(): boolean {
    return this.workspace.loadPrices.length > 0;
  }

  private descendOnPoints(sites: number[], patience: number, leastProgress?: number): void {
    const { workspace } = this;
    const before = workspace.work;
    this.onPoints.descend(sites, patience, this.isShared ? Infinity : leastProgress);
    if (this.isShared && workspace.search.incumbent)
      this.shared = { at: workspace.work, work: workspace.work - before };
  }

  /** Tries the best centers on the cells, if they save more than `least` on the last that were tried. */
  tryOnPoints(least: number, leastProgress?: number, isLast: boolean = false): void {
    const { level } = this;
    const { incumbent, objective } = level.workspace.search;
    if (!incumbent || !(objective < this.tried - least)) return;
    const { wait, halvingGain } = COARSE.sharing;
    const pause = (wait * this.shared.work) / (1 + (1 - objective / this.tried) / halvingGain);
    if (this.workspace.work < this.shared.at + pause && !isLast) return;
    this.tried = objective;
    this.descendOnPoints(
      level.sites.filter((_, at) => incumbent.open[at]),
      FREE_SEARCH.patience,
      leastProgress,
    );
  }
}
