import { searchWithin } from "../../engine/subsolve.js";
import { Workspace } from "../../engine/workspace.js";
import { indexesWhere } from "../../support/arrays.js";
import type { Cells } from "./cells.js";
import { COARSE } from "./cells.js";

/** The coarse problem of some cells, with all sites if they are few, and otherwise with one for each cell. */
export class Level {
  readonly workspace: Workspace;
  /** By site of the coarse problem: its index in the whole. */
  readonly sites: number[];

  constructor(
    whole: Workspace,
    readonly cells: Cells,
    wantedSites: number[] = [],
  ) {
    const { search, problem, prepared } = whole;
    const near =
      problem.siteCount <= COARSE.mostSitesPerCell * cells.count
        ? whole.sites.sites
        : Array.from(cells.middles, (point) => (problem.sitesArePoints ? point : whole.sites.homeOf(point)));
    const ruled = [
      ...problem.groups.flatMap(({ sites, least }) => (least > 0 ? sites : [])),
      ...indexesWhere(problem.closingCost?.length ?? 0, (site) => (problem.closingCost?.[site] ?? 0) > 0),
    ];
    this.sites = [...new Set([...near, ...prepared.requiredSites, ...wantedSites, ...ruled])];
    this.workspace = new Workspace(searchWithin(search, { problem: cells.problemWith(this.sites) }));
    whole.work += COARSE.setupWorkPerPoint * problem.pointCount;
  }
}
