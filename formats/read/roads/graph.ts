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
    vertexCount: number,
  ) {
    const size = segmentEnds.length;
    this.nodes = new Int32Array(size);
    this.costs = new Float64Array(size);
    this.lengths = new Float64Array(size / 2);
    this.directionOf = new Int32Array(size).fill(-1);
    this.costBefore = new Float64Array(size);
    this.nodeOf = new Int32Array(vertexCount).fill(-1);
    this.contract(groupBy(segmentEnds, vertexCount));
    this.nodes = this.nodes.slice(0, 2 * this.edgeCount);
    this.costs = this.costs.slice(0, 2 * this.edgeCount);
    this.lengths = this.lengths.slice(0, this.edgeCount);
    this.forward = this.arcs((end) => this.costs[end]);
    this.backward = this.arcs((end) => this.costs[end ^ 1]);
  }

  /** An arc from each end of an edge that has a finite cost. */
  arcs(costFrom: (end: number) => number): Arcs {
    const tails = this.nodes.map((node, end) => (costFrom(end) < Infinity ? node : -1));
    const { starts, items } = groupBy(tails, this.nodeCount);
    const costs = new Float64Array(items.length);
    for (let arc = 0; arc < items.length; arc++) costs[arc] = costFrom(items[arc]);
    return { starts, heads: items.map((end) => this.nodes[end ^ 1]), costs };
  }

  /** Nodes are numbered breadth first, so that a search finds neighbours near each other in memory. */
  private contract({ starts, items }: Groups): void {
    const { segmentEnds, segmentCosts, nodeOf } = this;
    const isOpen = (end: number): boolean => segmentCosts[end] < Infinity;
    const isThrough = (vertex: number): boolean => {
      if (starts[vertex + 1] - starts[vertex] !== 2) return false;
      const [one, other] = [items[starts[vertex]], items[starts[vertex] + 1]];
      return isOpen(one ^ 1) === isOpen(other) && isOpen(other ^ 1) === isOpen(one);
    };
    const vertexOf = new Int32Array(nodeOf.length);
    const addNode = (vertex: number): void => {
      vertexOf[this.nodeCount] = vertex;
      nodeOf[vertex] = this.nodeCount++;
    };
    const chain: number[] = [];
    const follow = (first: number): void => {
      let count = 0;
      for (let end = first; ; ) {
        chain[count++] = end;
        const vertex = segmentEnds[end ^ 1];
        if (nodeOf[vertex] < 0 && !isThrough(vertex)) addNode(vertex);
        if (nodeOf[vertex] >= 0) break;
        end = items[starts[vertex]] === (end ^ 1) ? items[starts[vertex] + 1] : items[starts[vertex]];
      }
      this.addEdge(chain, count);
    };
    let done = 0;
    // What is left after the junctions is rings that have none, and any vertex of a ring serves as one.
    for (const takesAny of [false, true]) {
      for (let root = 0; root < nodeOf.length; root++) {
        const isNew = starts[root] < starts[root + 1] && this.directionOf[items[starts[root]]] < 0;
        if (isNew && (takesAny || !isThrough(root))) addNode(root);
        for (; done < this.nodeCount; done++) {
          const vertex = vertexOf[done];
          for (let at = starts[vertex]; at < starts[vertex + 1]; at++) {
            if (this.directionOf[items[at]] < 0) follow(items[at]);
          }
        }
      }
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
