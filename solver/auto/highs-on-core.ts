/**
 * HiGHS's branch-and-cut on the core. The Lagrangian tree is far quicker on most problems, but its bound converges
 * slowly where many solutions tie or costs differ by many orders of magnitude. The simplex method has no such trouble.
 */
import { Columns } from "../formulation/columns.js";
import type { Highs } from "../highs.js";
import { runMip } from "../mip/run-mip.js";
import type { Search } from "../search.js";
import type { PairLists } from "./dual/pair-lists.js";

export function solveCoreInHighs(search: Search, highs: Highs, core: PairLists, nodes: number): void {
  const site = new Int32Array(core.point.length);
  core.sites.forEach((listed, position) => {
    site.fill(listed, core.start[position], core.start[position + 1]);
  });
  search.log(`HiGHS takes the core for up to ${nodes} nodes`);
  search.report();
  const columns = new Columns(search.problem, { point: core.point, site });
  runMip(search, highs, { source: "highsOnCore", columns, cuts: ["linking"], nodes });
}
