import { Search } from "../../engine/search.js";
import { Workspace } from "../../engine/workspace.js";
import type { Cells } from "./cells.js";
import { COARSE } from "./cells.js";

/** The coarse problem of some cells, with all sites if they are few, and otherwise with one for each cell. */
export class Level {
  readonly workspace: Workspace;
  /** By site of the coarse problem: its index in the whole. */
  readonly sites: number[];
  private passedWork: number = 0;

  constructor(
    private readonly whole: Workspace,
    readonly cells: Cells,
    wantedSites: number[] = [],
  ) {
    const { search, problem, prepared, tuning } = whole;
    const near =
      problem.siteCount <= COARSE.mostSitesPerCell * cells.count
        ? whole.sites.sites
        : Array.from(cells.middles, (point) => (problem.sitesArePoints ? point : whole.sites.homeOf(point)));
    this.sites = [...new Set([...near, ...prepared.requiredSites, ...wantedSites])];
    const options = { startedAt: search.startedAt, tuning };
    this.workspace = new Workspace(new Search(cells.problemWith(this.sites), search.settings, options));
    whole.work += COARSE.setupWorkPerPoint * problem.pointCount;
  }

  /** Counts the work done here since the last call as work on the whole problem. */
  passWorkOn(): void {
    this.whole.work += this.workspace.work - this.passedWork;
    this.passedWork = this.workspace.work;
  }
}
