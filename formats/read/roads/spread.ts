/**
 * The costs from a few nodes to all others. Nodes wait in buckets of nearly equal cost, which is quicker than a heap.
 * Within a bucket the order is that of arrival, so a node may be taken before its cost is final, and is then taken again.
 */
import FlatQueue from "flatqueue";
import type { Arcs } from "./graph.js";

/** The buckets cover a window of costs. What lies beyond it waits in a heap, so a long ferry costs no empty buckets. */
const BUCKETS = 2048;
const SAMPLE = 1000;

export class Spread {
  /** Final for the wanted nodes, and `Infinity` for a node that was not reached. */
  readonly costs: Float64Array;
  private readonly touched: Int32Array;
  private touchedCount = 0;
  private readonly bucketsAUnit: number;
  private readonly beyond = new FlatQueue<number>();
  /** Two for each node and then for each bucket: the next and the last in a ring. A node that does not wait has -1. */
  private readonly links: Int32Array;
  /** How many of the wanted nodes are known to have a cost, and the greatest that one of them had. */
  private seen = 0;
  private greatest = 0;

  /** A search ends at the cost `most`, or when the costs of the wanted nodes are final. */
  constructor(
    private readonly arcs: Arcs,
    private readonly wanted: Int32Array,
    private readonly most: number,
  ) {
    const count = arcs.starts.length - 1;
    this.costs = new Float64Array(count).fill(Infinity);
    this.touched = new Int32Array(count);
    this.links = new Int32Array(2 * (count + BUCKETS)).fill(-1);
    for (let ring = count; ring < count + BUCKETS; ring++) this.links.fill(ring, 2 * ring, 2 * ring + 2);
    // A bucket is narrower than three quarters of the arcs, so few nodes are taken twice.
    const sample = Float64Array.from(
      { length: SAMPLE },
      (_, at) => arcs.costs[Math.floor((at * arcs.costs.length) / SAMPLE)],
    )
      .filter((cost) => cost > 1e-100)
      .sort();
    this.bucketsAUnit = 1 / (sample[sample.length >> 2] ?? 1);
  }

  /** Gives the nodes that were reached. */
  from(seeds: [node: number, cost: number][]): Int32Array {
    const { costs, touched, beyond } = this;
    for (let at = 0; at < this.touchedCount; at++) costs[touched[at]] = Infinity;
    this.touchedCount = this.seen = this.greatest = 0;
    for (const [node, cost] of seeds) {
      if (cost >= costs[node] || cost > this.most) continue;
      if (costs[node] === Infinity) touched[this.touchedCount++] = node;
      costs[node] = cost;
      beyond.push(node, cost);
    }
    while (beyond.length > 0) this.runWindow(beyond.values[0]);
    return touched.subarray(0, this.touchedCount);
  }

  private runWindow(base: number): void {
    const { costs, links, beyond, bucketsAUnit } = this;
    while (beyond.length > 0 && (beyond.values[0] - base) * bucketsAUnit < BUCKETS) {
      const cost = beyond.values[0];
      const node = beyond.pop() as number;
      if (cost === costs[node]) enter(links, node, costs.length + (((cost - base) * bucketsAUnit) | 0));
    }
    for (let ring = costs.length; ring < costs.length + BUCKETS; ring++) {
      if (links[2 * ring] !== ring) this.runBucket(ring, base, this.limit());
    }
  }

  /** Once every wanted node has a cost, nothing above the greatest of those can matter. */
  private limit(): number {
    const { costs, wanted } = this;
    while (this.seen < wanted.length && costs[wanted[this.seen]] < Infinity) {
      this.greatest = Math.max(this.greatest, costs[wanted[this.seen++]]);
    }
    return this.seen === wanted.length ? this.greatest : this.most;
  }

  private runBucket(ring: number, base: number, limit: number): void {
    const { costs, links, touched, bucketsAUnit } = this;
    const { starts, heads, costs: arcCosts } = this.arcs;
    let { touchedCount } = this;
    for (let node = links[2 * ring]; node !== ring; node = links[2 * ring]) {
      leave(links, node);
      const own = costs[node];
      for (let arc = starts[node], last = starts[node + 1]; arc < last; arc++) {
        const head = heads[arc];
        const cost = own + arcCosts[arc];
        const known = costs[head];
        if (cost >= known || cost > limit) continue;
        costs[head] = cost;
        if (known === Infinity) touched[touchedCount++] = head;
        else if (links[2 * head] >= 0) leave(links, head);
        const bucket = (cost - base) * bucketsAUnit;
        if (bucket < BUCKETS) enter(links, head, costs.length + (bucket | 0));
        else this.beyond.push(head, cost);
      }
    }
    this.touchedCount = touchedCount;
  }
}

function enter(links: Int32Array, node: number, ring: number): void {
  const last = links[2 * ring + 1];
  links[2 * node] = ring;
  links[2 * node + 1] = last;
  links[2 * last] = node;
  links[2 * ring + 1] = node;
}

function leave(links: Int32Array, node: number): void {
  const next = links[2 * node];
  const last = links[2 * node + 1];
  links[2 * last] = next;
  links[2 * next + 1] = last;
  links[2 * node] = -1;
}
