/** The graph that is searched. Its nodes are the junctions, and each edge is a whole chain of segments between two. */
import { type Groups, groupBy } from "./lists.js";

/** The arcs that leave each node, as in `Groups`. */
export interface Arcs {
  starts: Int32Array;
  heads: Int32Array;
  costs: Float64Array;
}

/** As with segments, edge `e` has the ends `2e` and `2e + 1`. An end also names the direction that starts at it. */
export class Graph {
  nodeCount = 0;
  /** The node at each end of an edge. */
  readonly nodes: Int32Array;
  /** The cost of an edge from each of its ends, or `Infinity` if that direction is closed. */
  readonly costs: Float64Array;
  /** The length of each edge along which places may join it. */
  readonly lengths: Float64Array;
  /** For each end of a segment, the direction of its edge in which travel from that end runs. */
  readonly directionOf: Int32Array;
  /** For each end of a segment, the cost of its edge up to there, in that direction. */
  readonly costBefore: Float64Array;
  /** The node of each vertex, or -1 if it lies within an edge. */
  readonly nodeOf: Int32Array;
  readonly forward: Arcs;
  readonly backward: Arcs;
  private edgeCount = 0;

  /** The arguments are by end of a segment, except for the lengths, which are by segment. */
  constructor(
    readonly segmentEnds: Int32Array,
    readonly segmentCosts: Float64Array,
    private readonly segmentLengths: Float64Array,
    /** The vertices in the order in which those that are junctions are numbered. */
    order: Int32Array,
  ) {
    const size = segmentEnds.length;
    this.nodes = new Int32Array(size);
    this.costs = new Float64Array(size);
    this.lengths = new Float64Array(size / 2);
    this.directionOf = new Int32Array(size).fill(-1);
    this.costBefore = new Float64Array(size);
    this.nodeOf = new Int32Array(order.length).fill(-1);
    this.contract(groupBy(segmentEnds, order.length), order);
    this.nodes = this.nodes.subarray(0, 2 * this.edgeCount);
    this.costs = this.costs.subarray(0, 2 * this.edgeCount);
    this.lengths = this.lengths.subarray(0, this.edgeCount);
    const byNode = groupBy(this.nodes, this.nodeCount);
    this.forward = this.arcs(byNode, 0);
    this.backward = this.arcs(byNode, 1);
  }

  /** An arc for each open direction. With `turn` 1, the arcs point against the travel. */
  private arcs({ starts: firstEnds, items: ends }: Groups, turn: number): Arcs {
    const { nodes, costs: edgeCosts, nodeCount } = this;
    const starts = new Int32Array(nodeCount + 1);
    const heads = new Int32Array(ends.length);
    const costs = new Float64Array(ends.length);
    let count = 0;
    for (let node = 0; node < nodeCount; node++) {
      for (let at = firstEnds[node]; at < firstEnds[node + 1]; at++) {
        if (edgeCosts[ends[at] ^ turn] === Infinity) continue;
        heads[count] = nodes[ends[at] ^ 1];
        costs[count++] = edgeCosts[ends[at] ^ turn];
      }
      starts[node + 1] = count;
    }
    return { starts, heads: heads.subarray(0, count), costs: costs.subarray(0, count) };
  }

  private contract({ starts, items }: Groups, order: Int32Array): void {
    const { segmentEnds, segmentCosts, nodeOf, directionOf } = this;
    const isOpen = (end: number): boolean => segmentCosts[end] < Infinity;
    const isThrough = (vertex: number): boolean => {
      if (starts[vertex + 1] - starts[vertex] !== 2) return false;
      const one = items[starts[vertex]];
      const other = items[starts[vertex] + 1];
      return isOpen(one ^ 1) === isOpen(other) && isOpen(other ^ 1) === isOpen(one);
    };
    const chain: number[] = [];
    const follow = (first: number): void => {
      let count = 0;
      for (let end = first; ; ) {
        chain[count++] = end;
        const vertex = segmentEnds[end ^ 1];
        if (nodeOf[vertex] >= 0) break;
        end = items[starts[vertex]] === (end ^ 1) ? items[starts[vertex] + 1] : items[starts[vertex]];
      }
      this.addEdge(chain, count);
    };
    for (let at = 0; at < order.length; at++) if (!isThrough(order[at])) nodeOf[order[at]] = this.nodeCount++;
    for (let end = 0; end < segmentEnds.length; end++) {
      if (directionOf[end] < 0 && nodeOf[segmentEnds[end]] >= 0) follow(end);
    }
    // What is left is rings with no junction, and any vertex of a ring serves as one.
    for (let end = 0; end < segmentEnds.length; end++) {
      if (directionOf[end] >= 0) continue;
      nodeOf[segmentEnds[end]] = this.nodeCount++;
      follow(end);
    }
  }

  /** `chain` starts with the `count` ends by which the edge enters its segments. */
  private addEdge(chain: number[], count: number): void {
    const edge = this.edgeCount++;
    for (let side = 0; side < 2; side++) {
      const direction = 2 * edge + side;
      for (let step = 0; step < count; step++) {
        const end = side === 0 ? chain[step] : chain[count - 1 - step] ^ 1;
        if (step === 0) this.nodes[direction] = this.nodeOf[this.segmentEnds[end]];
        this.directionOf[end] = direction;
        this.costBefore[end] = this.costs[direction];
        this.costs[direction] += this.segmentCosts[end];
        if (side === 0) this.lengths[edge] += this.segmentLengths[end >> 1];
      }
    }
  }
}
