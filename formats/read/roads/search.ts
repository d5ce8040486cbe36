/** Dijkstra's search from one place to all the places of the other kind. */
import FlatQueue from "flatqueue";
import type { Arcs, Graph } from "./graph.js";
import { type Groups, groupBy } from "./lists.js";
import type { Snaps } from "./network.js";

/** Two spots on an edge are the same if their costs differ by less than this share of the edge's. */
const SAME_SPOT = 1e-9;

export interface Row {
  /** In rising order. */
  targets: Int32Array;
  costs: Float64Array;
}

export class Search {
  private readonly arcs: Arcs;
  private readonly queue: FlatQueue<number>;
  private readonly byNode: Groups;
  private readonly byEdge: Groups;
  /** The number of nodes that lead to a target. A search ends when it has been to them all. */
  private readonly wanted: number;
  private readonly nodeCosts: Float64Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly targetCosts: Float64Array;
  private readonly found: Int32Array;
  private foundCount = 0;

  /** A search from points runs against the directions of travel. It finds no cost above `most`. */
  constructor(
    private readonly graph: Graph,
    private readonly sources: Snaps,
    private readonly targets: Snaps,
    private readonly isFromSites: boolean,
    private readonly most: number,
  ) {
    this.arcs = isFromSites ? graph.forward : graph.backward;
    this.queue = new FlatQueue(this.arcs.heads.length + 2, Float64Array, Int32Array);
    this.byNode = groupBy(targets.nodes, graph.nodeCount);
    this.byEdge = groupBy(targets.edges, graph.lengths.length);
    this.wanted = new Set(targets.nodes.filter((node) => node >= 0)).size;
    this.nodeCosts = new Float64Array(graph.nodeCount).fill(Infinity);
    this.touched = new Int32Array(graph.nodeCount);
    this.targetCosts = new Float64Array(targets.edges.length).fill(Infinity);
    this.found = new Int32Array(targets.edges.length);
  }

  /** `twins` are the targets at the very position of the source, which need no road. */
  from(source: number, twins: number[]): Row {
    const { sources, nodeCosts, touched, targetCosts } = this;
    for (const twin of twins) this.offer(twin, 0);
    if (sources.edges[source] >= 0) this.alongOwnEdge(source);
    for (const at of [2 * source, 2 * source + 1]) {
      if (sources.nodes[at] >= 0) this.reach(sources.nodes[at], sources.approaches[source] + sources.nodeCosts[at]);
    }
    this.run();
    const targets = this.found.slice(0, this.foundCount).sort();
    const costs = new Float64Array(targets.length);
    for (let at = 0; at < targets.length; at++) {
      costs[at] = targetCosts[targets[at]];
      targetCosts[targets[at]] = Infinity;
    }
    for (let at = 0; at < this.touchedCount; at++) nodeCosts[touched[at]] = Infinity;
    this.touchedCount = this.foundCount = 0;
    this.queue.clear();
    return { targets, costs };
  }

  private alongOwnEdge(source: number): void {
    const { sources, targets } = this;
    const { starts, items } = this.byEdge;
    const edge = sources.edges[source];
    for (let side = 0; side < 2; side++) {
      const whole = this.graph.costs[2 * edge + side];
      if (whole === Infinity) continue;
      for (let at = starts[edge]; at < starts[edge + 1]; at++) {
        const target = items[at];
        const ahead = targets.offsets[2 * target + side] - sources.offsets[2 * source + side];
        if ((this.isFromSites ? ahead : -ahead) < -SAME_SPOT * whole) continue;
        this.offer(target, sources.approaches[source] + Math.abs(ahead) + targets.approaches[target]);
      }
    }
  }

  private run(): void {
    const { queue, nodeCosts, targets } = this;
    const { starts, heads, costs } = this.arcs;
    const { starts: firstLink, items: links } = this.byNode;
    for (let left = this.wanted; left > 0 && queue.length > 0; ) {
      const cost = queue.values[0];
      const node = queue.pop() as number;
      if (cost > nodeCosts[node]) continue;
      if (firstLink[node] < firstLink[node + 1]) left--;
      for (let at = firstLink[node]; at < firstLink[node + 1]; at++) {
        const target = links[at] >> 1;
        this.offer(target, cost + targets.nodeCosts[links[at]] + targets.approaches[target]);
      }
      for (let arc = starts[node], last = starts[node + 1]; arc < last; arc++)
        this.reach(heads[arc], cost + costs[arc]);
    }
  }

  private reach(node: number, cost: number): void {
    const known = this.nodeCosts[node];
    if (cost >= known || cost > this.most) return;
    if (known === Infinity) this.touched[this.touchedCount++] = node;
    this.nodeCosts[node] = cost;
    this.queue.push(node, cost);
  }

  private offer(target: number, cost: number): void {
    const known = this.targetCosts[target];
    if (cost >= known || cost > this.most) return;
    if (known === Infinity) this.found[this.foundCount++] = target;
    this.targetCosts[target] = cost;
  }
}
