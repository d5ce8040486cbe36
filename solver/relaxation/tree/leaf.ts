import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import { ShareProgram } from "../../model/shares.js";
import type { NodeScope } from "./node.js";

/** Proposes the best solution of a node at which every site and every whole point is decided. The rest is a linear program. */
export function solveLeaf(workspace: Workspace, { lists, points, settled, outliers }: NodeScope): void {
  const { problem, search } = workspace;
  const centers = [...lists.sites];
  const binOf = new Map([...centers, OUTLIER].map((site, bin) => [site, bin]));
  const choices = new Map(Array.from(points, (point): [number, [number, number][]] => [point, []]));
  for (let bin = 0; bin < centers.length; bin++) {
    for (let pair = lists.start[bin]; pair < lists.start[bin + 1]; pair++)
      choices.get(lists.point[pair])?.push([bin, lists.cost[pair]]);
  }
  for (const point of Array.from(outliers.eligible))
    choices.get(point)?.push([centers.length, problem.outlierCost[point]]);
  const list = (point: number, offer: (bin: number, cost: number) => void): void => {
    for (const [bin, cost] of choices.get(point) ?? [[binOf.get(settled[point]) as number, 0]]) offer(bin, cost);
  };
  const program = new ShareProgram(problem, centers, list, workspace);
  search.used.add("leafSolved");
  if (program.lp.solve() === "optimal") search.proposeAt(centers, program.read());
}
