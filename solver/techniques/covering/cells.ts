/**
 * Where points may be missed and the pairs are too many, a row stands for a box of the k-d tree. It counts as covered
 * if a center reaches any place in it. The boxes where a solution gains most by that are split.
 */

import type { KdTree } from "../../costs/kd-tree.js";
import { indexesWhere, sortedBy } from "../../support/arrays.js";
import { Heap } from "../../support/heap.js";
import type { Reach } from "./reach.js";
import { type Row, type Rows, rowOf } from "./rows.js";

/** One refinement splits at most this share of the rows: the first, or the second while there is room for many more. */
const GROWTH = [0.1, 0.6];

export class Cells implements Rows {
  rows: Row[] = [];
  readonly isExact: boolean = false;
  /** By row: its node of the tree, or 0 for a single point. */
  private nodes: number[] = [];
  private readonly tree: KdTree;
  private readonly dimensions: number;

  constructor(private readonly reach: Reach) {
    const tree = reach.points.tree as KdTree;
    this.tree = tree;
    this.dimensions = tree.low.length / tree.from.length;
    const widest = new Heap<number>();
    const whole: number[] = [];
    for (widest.push(0, 1); widest.size > 0 && widest.size + whole.length < reach.workspace.tuning.firstCells; ) {
      const node = widest.pop();
      if (node >= tree.firstLeaf) whole.push(node);
      else for (const child of [2 * node, 2 * node + 1]) widest.push(-this.coarseness(child), child);
    }
    while (widest.size > 0) whole.push(widest.pop());
    for (const node of whole.sort((a, b) => tree.from[a] - tree.from[b])) this.add(node);
  }

  private coarseness(node: number): number {
    const { low, high, from, to } = this.tree;
    let square = 0;
    for (let side = node * this.dimensions; side < (node + 1) * this.dimensions; side++)
      square += (high[side] - low[side]) ** 2;
    return to[node] > from[node] ? square * Math.sqrt(to[node] - from[node]) : 0;
  }

  private add(node: number): void {
    const { reach, dimensions } = this;
    const { low, high, from, to } = this.tree;
    if (reach.workspace.search.coverRows.splitNodes.has(node)) {
      this.split(node, 0);
      return;
    }
    if (!reach.matters.subarray(from[node], to[node]).includes(1)) return;
    const first = node * dimensions;
    const middle = low.slice(first, first + dimensions).map((side, axis) => (side + high[first + axis]) / 2);
    const [sites, likely] = [reach.sitesNear(low, high, first), reach.sitesNear(middle, middle, 0)];
    this.keep(rowOf(reach, from[node], to[node], sites, likely), node);
  }

  private keep(row: Row, node: number): void {
    this.rows.push(row);
    this.nodes.push(node);
  }

  private split(node: number, multiplier: number): void {
    const { reach, tree, rows } = this;
    const first = rows.length;
    reach.workspace.search.coverRows.splitNodes.add(node);
    if (node < tree.firstLeaf) for (const child of [2 * node, 2 * node + 1]) this.add(child);
    for (let point = tree.from[node]; node >= tree.firstLeaf && point < tree.to[node]; point++) {
      if (reach.matters[point]) this.keep(rowOf(reach, point, point + 1, reach.sitesOf(point)), 0);
    }
    for (const row of rows.slice(first)) row.multiplier = multiplier / (rows.length - first);
  }

  refine(sites: number[], shares: number[] | undefined, isAmple: boolean): boolean {
    const { reach, rows, nodes } = this;
    const { from, to } = this.tree;
    const coverage = reach.coverageBy(sites, shares);
    const before = new Float64Array(reach.cost.length + 1);
    for (const [at, site] of sites.entries()) before[site + 1] = shares?.[at] ?? 1;
    for (let site = 1; site < before.length; site++) before[site] += before[site - 1];
    const [totalPenalty, totalLoad] = rows.reduce(([a, b], row) => [a + row.penalty, b + (row.loads[0] ?? 0)], [0, 0]);
    const gains = rows.map(({ sites: runs, penalty, loads }, row) => {
      let [claimed, excess] = [0, 0];
      for (let at = 0; at < runs.length; at += 2) claimed += before[runs[at + 1]] - before[runs[at]];
      for (let point = from[nodes[row]]; point < to[nodes[row]]; point++)
        if (reach.matters[point]) excess += Math.max(0, Math.min(1, claimed) - coverage[point]);
      reach.workspace.work += runs.length;
      const worth = (penalty / totalPenalty || 0) + (loads[0] / totalLoad || 0) + 1e-9;
      return excess && (worth * excess) / (to[nodes[row]] - from[nodes[row]]);
    });
    const gaining = indexesWhere(rows.length, (row) => gains[row] > 0);
    const chosen = new Set(
      sortedBy(gaining, (row) => -gains[row]).slice(0, Math.ceil(GROWTH[Number(isAmple)] * rows.length)),
    );
    reach.workspace.work += 2 * (coverage.length + before.length) + 100 * rows.length;
    if (chosen.size === 0) return false;
    [this.rows, this.nodes] = [[], []];
    for (const [row, node] of nodes.entries()) {
      if (chosen.has(row)) this.split(node, rows[row].multiplier);
      else this.keep(rows[row], node);
    }
    reach.workspace.search.used.add("cellSplit");
    return true;
  }
}
