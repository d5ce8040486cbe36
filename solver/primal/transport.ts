/**
 * The transportation problem: each point's demand is shared among its choices at least cost, within the bins' limits.
 * With unit demands no point is split, and this is the best assignment.
 *
 * It is min-cost flow by successive shortest paths on the bins alone. Each point starts in its cheapest bin at the
 * given prices, and an arc between two bins is a heap of the points that could move along it. Good prices leave
 * little to move.
 */

import type { Workspace } from "../engine/workspace.js";
import { Heap } from "../support/heap.js";
import type { Choices } from "./choices.js";

interface Arc {
  to: number;
  /** Each entry is a source slot · width + the offset of the target slot, keyed by the cost of moving one unit. */
  moves: Heap<number>;
}

export class Transport {
  /** Demand in each slot. */
  readonly flow: Float64Array;
  /** All bins drain into this node, each from its least load up to its capacity. */
  private readonly sink: number;
  private readonly drained: Float64Array;
  private readonly excess: Float64Array;
  private readonly potential: Float64Array;
  /** A bin's arcs are built when a path first reaches it; until then its slots wait in a list. */
  private readonly arcs: (Arc[] | undefined)[];
  private readonly waiting: number[][];
  private readonly distance: Float64Array;
  private readonly previous: Int32Array;
  private readonly move: Int32Array;
  private readonly settled: Uint8Array;
  private readonly tolerance: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly choices: Choices,
    private readonly least: Float64Array,
    private readonly capacity: Float64Array,
    /** Read as a start, and left holding the dual price of each bin's load. It is below 0 where the least load binds. */
    private readonly prices: Float64Array,
  ) {
    const nodes = capacity.length + 1;
    this.sink = capacity.length;
    this.flow = new Float64Array(choices.bin.length);
    this.drained = new Float64Array(nodes);
    this.excess = new Float64Array(nodes);
    this.potential = new Float64Array(nodes);
    this.potential.set(prices);
    this.arcs = new Array(nodes).fill(undefined);
    this.waiting = Array.from(capacity, (): number[] => []);
    this.distance = new Float64Array(nodes).fill(Infinity);
    this.previous = new Int32Array(nodes);
    this.move = new Int32Array(nodes);
    this.settled = new Uint8Array(nodes);
    this.tolerance = this.start() * 1e-13;
  }

  /** Returns the total demand. */
  private start(): number {
    const { bin, cost, end, width } = this.choices;
    const { demand, pointCount } = this.workspace.prepared;
    const { excess, prices, least, capacity, drained, sink } = this;
    let total = 0;
    for (let point = 0; point < pointCount; point++) {
      let best = point * width;
      for (let slot = best + 1; slot < end[point]; slot++) {
        if (cost[slot] - cost[best] < (prices[bin[best]] - prices[bin[slot]]) * demand[point]) best = slot;
      }
      this.flow[best] = demand[point];
      excess[bin[best]] += demand[point];
      total += demand[point];
      if (demand[point] > 0) this.waiting[bin[best]].push(best);
    }
    for (let node = 0; node < sink; node++) {
      const wanted = prices[node] > 0 ? Infinity : prices[node] < 0 ? 0 : excess[node];
      drained[node] = Math.max(least[node], Math.min(capacity[node], wanted));
      excess[node] -= drained[node];
      excess[sink] -= excess[node];
    }
    this.workspace.work += 3 * bin.length;
    return total;
  }

  /** Returns false if it was interrupted. */
  solve(): boolean {
    const { excess, potential, prices, drained, least, capacity, sink } = this;
    for (let source = 0; source <= sink; source++) {
      while (excess[source] > this.tolerance) {
        if (this.workspace.outOfBudget()) return false;
        const target = this.shortestPath(source);
        if (target < 0) break;
        this.joinMoves(source, target);
        this.augment(source, target);
      }
    }
    for (let bin = 0; bin < sink; bin++) {
      const price = potential[bin] - potential[sink];
      const binds = price > 0 ? drained[bin] >= capacity[bin] : drained[bin] <= least[bin] && least[bin] > 0;
      prices[bin] = binds ? price : 0;
    }
    return true;
  }

  /** After `solve`: the share of its least load that a bin could not be given. */
  shortfall(bin: number): number {
    return this.least[bin] > 0 && this.excess[bin] < -this.tolerance ? -this.excess[bin] / this.least[bin] : 0;
  }

  private arcsFrom(bin: number): Arc[] {
    let arcs = this.arcs[bin];
    if (!arcs) {
      arcs = [];
      this.arcs[bin] = arcs;
      for (const slot of this.waiting[bin]) this.listMoves(arcs, slot);
    }
    return arcs;
  }

  private listMoves(arcs: Arc[], slot: number): void {
    const { bin, cost, end, width } = this.choices;
    const point = Math.floor(slot / width);
    const demand = this.workspace.prepared.demand[point];
    for (let target = point * width; target < end[point]; target++) {
      if (target === slot) continue;
      let at = 0;
      while (at < arcs.length && arcs[at].to !== bin[target]) at++;
      if (at === arcs.length) arcs.push({ to: bin[target], moves: new Heap() });
      arcs[at].moves.push((cost[target] - cost[slot]) / demand, slot * width + target - point * width);
      this.workspace.work += 20 + at;
    }
  }

  /** Dijkstra's method to the nearest node that lacks flow. It leaves every arc's reduced cost non-negative. */
  private shortestPath(source: number): number {
    const { distance, potential, settled, drained, sink, flow } = this;
    const { width } = this.choices;
    const queue = new Heap<number>();
    const touched = [source];
    const reach = (from: number, to: number, cost: number, move: number): void => {
      const length = distance[from] + Math.max(0, cost + potential[to] - potential[from]);
      if (length >= distance[to]) return;
      if (distance[to] === Infinity) touched.push(to);
      distance[to] = length;
      this.previous[to] = from;
      this.move[to] = move;
      queue.push(length, to);
    };
    distance[source] = 0;
    queue.push(0, source);
    let target = -1;
    while (queue.size > 0) {
      const node = queue.pop();
      if (settled[node]) continue;
      settled[node] = 1;
      if (this.excess[node] < -this.tolerance) {
        target = node;
        break;
      }
      if (node === sink) {
        for (let bin = 0; bin < sink; bin++) if (drained[bin] > this.least[bin]) reach(sink, bin, 0, -1);
        this.workspace.work += 20 * sink;
        continue;
      }
      if (drained[node] < this.capacity[node]) reach(node, sink, 0, -1);
      const arcs = this.arcsFrom(node);
      for (const { to, moves } of arcs) {
        if (settled[to]) continue;
        while (moves.size > 0 && flow[Math.floor(moves.top / width)] === 0) moves.pop();
        if (moves.size > 0) reach(node, to, moves.topKey, moves.top);
      }
      this.workspace.work += 50 + 15 * arcs.length;
    }
    const length = target < 0 ? 0 : distance[target];
    for (const node of touched) {
      if (distance[node] < length) potential[node] += length - distance[node];
      distance[node] = Infinity;
      settled[node] = 0;
    }
    return target;
  }

  /** Joins consecutive moves of one point. Otherwise a tiny flow of it in the bin between would limit every path. */
  private joinMoves(source: number, target: number): void {
    const { previous, move } = this;
    const { width } = this.choices;
    const pointOf = (node: number): number => Math.floor(move[node] / (width * width));
    for (let node = target; node !== source; node = previous[node]) {
      for (
        let via = previous[node];
        via !== source && move[node] >= 0 && pointOf(via) === pointOf(node);
        via = previous[node]
      ) {
        move[node] = move[via] - (move[via] % width) + (move[node] % width);
        previous[node] = previous[via];
      }
    }
  }

  private augment(source: number, target: number): void {
    const { previous, move, drained, least, capacity, flow, excess, sink } = this;
    const { width } = this.choices;
    let amount = Math.min(excess[source], -excess[target]);
    for (let node = target; node !== source; node = previous[node]) {
      const from = previous[node];
      if (node === sink) amount = Math.min(amount, capacity[from] - drained[from]);
      else
        amount = Math.min(amount, from === sink ? drained[node] - least[node] : flow[Math.floor(move[node] / width)]);
    }
    excess[source] -= amount;
    excess[target] += amount;
    for (let node = target; node !== source; node = previous[node]) {
      const from = previous[node];
      if (node === sink) {
        drained[from] = amount === capacity[from] - drained[from] ? capacity[from] : drained[from] + amount;
      } else if (from === sink) {
        drained[node] = amount === drained[node] - least[node] ? least[node] : drained[node] - amount;
      } else {
        const slot = Math.floor(move[node] / width);
        const into = slot - (slot % width) + (move[node] % width);
        const arcs = this.arcs[node];
        if (flow[into] === 0 && arcs) this.listMoves(arcs, into);
        else if (flow[into] === 0) this.waiting[node].push(into);
        flow[slot] -= amount;
        flow[into] += amount;
      }
    }
  }
}
