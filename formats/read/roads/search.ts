/** The shortest ways from one place to all the places of the other kind. */
import type { Graph } from "./graph.js";
import { type Groups, groupBy } from "./lists.js";
import type { Snaps } from "./network.js";
import { Spread } from "./spread.js";

/** Two spots on an edge are the same if their costs differ by less than this share of the edge's. */
const SAME_SPOT = 1e-9;

export interface Row {
  targets: Int32Array;
  costs: Float64Array;
}

export class Search {
  private readonly spread: Spread;
  private readonly byEdge: Groups;
  /** The targets that each node leads to, and beside those the costs from the node. */
  private readonly byNode: Groups;
  private readonly lastCosts: Float64Array;
  /** The nodes that lead to a target. */
  private readonly wanted: Int32Array;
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
    const { starts, items } = groupBy(targets.nodes, graph.nodeCount);
    this.byNode = { starts, items: items.map((link) => link >> 1) };
    this.lastCosts = Float64Array.from(items, (link) => targets.nodeCosts[link] + targets.approaches[link >> 1]);
    this.byEdge = groupBy(targets.edges, graph.lengths.length);
    this.wanted = items.map((link) => targets.nodes[link]).filter((node, at, all) => at === 0 || node !== all[at - 1]);
    this.spread = new Spread(isFromSites ? graph.forward : graph.backward, this.wanted, most);
    this.targetCosts = new Float64Array(targets.edges.length).fill(Infinity);
    this.found = new Int32Array(targets.edges.length);
  }

  /** `twins` are the targets at the very position of the source, which need no road. */
  from(source: number, twins: number[]): Row {
    const { sources, wanted } = this;
    for (const twin of twins) this.offer(twin, 0);
    if (sources.edges[source] >= 0) this.alongOwnEdge(source);
    const seeds = [2 * source, 2 * source + 1]
      .filter((link) => sources.nodes[link] >= 0)
      .map((link): [number, number] => [sources.nodes[link], sources.approaches[source] + sources.nodeCosts[link]]);
    const reached = this.spread.from(seeds);
    this.leaveRoads(wanted.length < reached.length ? wanted : reached);
    return this.takeRow();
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

  private leaveRoads(nodes: Int32Array): void {
    const { lastCosts } = this;
    const { costs } = this.spread;
    const { starts, items } = this.byNode;
    for (let index = 0; index < nodes.length; index++) {
      const node = nodes[index];
      for (let at = starts[node]; at < starts[node + 1]; at++) this.offer(items[at], costs[node] + lastCosts[at]);
    }
  }

  private offer(target: number, cost: number): void {
    const known = this.targetCosts[target];
    if (cost >= known || cost > this.most) return;
    if (known === Infinity) this.found[this.foundCount++] = target;
    this.targetCosts[target] = cost;
  }

  private takeRow(): Row {
    const { targetCosts } = this;
    const targets = this.found.slice(0, this.foundCount);
    const costs = new Float64Array(targets.length);
    for (let at = 0; at < targets.length; at++) {
      costs[at] = targetCosts[targets[at]];
      targetCosts[targets[at]] = Infinity;
    }
    this.foundCount = 0;
    return { targets, costs };
  }
}
