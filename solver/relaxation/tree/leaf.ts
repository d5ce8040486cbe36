import { OUTLIER } from "../../../shared/task.js";
import type { Workspace } from "../../engine/workspace.js";
import { ShareProgram } from "../../model/shares.js";
import { OPEN } from "../cardinality.js";
import type { NodeScope } from "./node.js";

/** Proposes the best solution of a node at which every site and every whole point is decided. The rest is a linear program. */
export function solveLeaf(workspace: Workspace, { lists, cardinality, points, settled, outliers }: NodeScope): void {
  const { problem, search } = workspace;
  // The lists may hold sites that the reduction has closed since.
  const centers = [...lists.sites].filter((site) => cardinality.state[site] === OPEN);
  const binOf = new Map([...centers, OUTLIER].map((site, bin) => [site, bin]));
  const choices = new Map(Array.from(points, (point): [number, [number, number][]] => [point, []]));
  lists.sites.forEach((site, position) => {
    const bin = binOf.get(site);
    for (let pair = lists.start[position]; bin !== undefined && pair < lists.start[position + 1]; pair++)
      choices.get(lists.point[pair])?.push([bin, lists.cost[pair]]);
  });
  for (const point of Array.from(outliers.eligible))
    choices.get(point)?.push([centers.length, problem.outlierCost[point]]);
  const list = (point: number, offer: (bin: number, cost: number) => void): void => {
    for (const [bin, cost] of choices.get(point) ?? [[binOf.get(settled[point]) as number, 0]]) offer(bin, cost);
  };
  const service = new ShareProgram(problem, centers, list, workspace).solveExactly();
  search.used.add("leafSolved");
  if (service) search.proposeAt(centers, service);
}
