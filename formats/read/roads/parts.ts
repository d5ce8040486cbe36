/** Tells the real parts of a network from its islands, and from the one-way stubs that the edge of an extract leaves. */
import type { Arcs, Graph } from "./graph.js";

/** A part is real if it has this share of the longest part's length, or this many junctions. */
const REAL_SHARE = 1 / 4;
const REAL_JUNCTIONS = 500;
/** If the parts with a way back hold less of the length, as with rivers or pipes, directions do not divide parts. */
const ROUND_TRIP_SHARE = 3 / 4;

export interface Parts {
  /** For each node, its part when directions are ignored. */
  partOf: Int32Array;
  /** 1 for each node that a real part reaches. */
  reached: Uint8Array;
  /** 1 for each node that reaches a real part. */
  reaching: Uint8Array;
  /** The share of the length that is on islands. */
  islandShare: number;
}

export function findParts(graph: Graph): Parts {
  const partOf = strongParts(graph.arcs(() => 0));
  const joined = realParts(graph, partOf);
  const strong = realParts(graph, strongParts(graph.forward));
  const { isReal } = strong.length >= ROUND_TRIP_SHARE * joined.length ? strong : joined;
  const whole = graph.lengths.reduce((sum, length) => sum + length, 0);
  return {
    partOf,
    reached: flood(graph.forward, isReal.slice()),
    reaching: flood(graph.backward, isReal.slice()),
    islandShare: 1 - joined.length / whole,
  };
}

/** Marks, in place, every node that a marked node leads to. */
export function flood({ starts, heads }: Arcs, marks: Uint8Array): Uint8Array {
  const waiting = new Int32Array(marks.length);
  let count = 0;
  for (let node = 0; node < marks.length; node++) if (marks[node]) waiting[count++] = node;
  while (count > 0) {
    const node = waiting[--count];
    for (let arc = starts[node]; arc < starts[node + 1]; arc++) {
      if (marks[heads[arc]]) continue;
      marks[heads[arc]] = 1;
      waiting[count++] = heads[arc];
    }
  }
  return marks;
}

/** The nodes of the real parts, and the length of those parts together. */
function realParts({ nodes, lengths, nodeCount }: Graph, partOf: Int32Array): { isReal: Uint8Array; length: number } {
  const own = new Float64Array(nodeCount);
  const junctions = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) junctions[partOf[node]]++;
  for (let edge = 0; edge < lengths.length; edge++) {
    const part = partOf[nodes[2 * edge]];
    if (part === partOf[nodes[2 * edge + 1]]) own[part] += lengths[edge];
  }
  const longest = own.reduce((most, length) => Math.max(most, length), 0);
  const isReal = (part: number): boolean => own[part] >= REAL_SHARE * longest || junctions[part] >= REAL_JUNCTIONS;
  return {
    isReal: new Uint8Array(nodeCount).map((_, node) => Number(isReal(partOf[node]))),
    length: own.reduce((sum, length, part) => (isReal(part) ? sum + length : sum), 0),
  };
}

/** Tarjan's strongly connected components, with a stack of its own. A part is named by one of its nodes. */
function strongParts({ starts, heads }: Arcs): Int32Array {
  const count = starts.length - 1;
  const partOf = new Int32Array(count).fill(-1);
  const [order, lowest, path, open] = Array.from({ length: 4 }, () => new Int32Array(count));
  const nextArc = starts.slice();
  let [visited, depth, opened] = [0, 0, 0];
  const visit = (node: number): void => {
    order[node] = lowest[node] = ++visited;
    path[depth++] = open[opened++] = node;
  };
  for (let root = 0; root < count; root++) {
    if (order[root] === 0) visit(root);
    while (depth > 0) {
      const node = path[depth - 1];
      if (nextArc[node] < starts[node + 1]) {
        const head = heads[nextArc[node]++];
        if (order[head] === 0) visit(head);
        else if (partOf[head] < 0) lowest[node] = Math.min(lowest[node], order[head]);
        continue;
      }
      if (lowest[node] === order[node]) while (partOf[node] < 0) partOf[open[--opened]] = node;
      if (--depth > 0) lowest[path[depth - 1]] = Math.min(lowest[path[depth - 1]], lowest[node]);
    }
  }
  return partOf;
}
