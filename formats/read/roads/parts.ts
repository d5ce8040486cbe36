/** Tells the real parts of a network from its islands, and from the one-way stubs that the edge of an extract leaves. */
import type { Arcs, Graph } from "./graph.js";

/** A part is real if it has this share of the longest part's length, or this many junctions. */
const REAL_SHARE = 1 / 4;
const REAL_JUNCTIONS = 500;
/** If the parts with a way back hold fewer of the junctions, as with rivers or pipes, directions do not divide parts. */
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
  const partOf = joinedParts(graph);
  const joined = realParts(graph, partOf);
  const strong = realParts(graph, strongParts(graph.forward));
  const { isReal } = strong.junctions >= ROUND_TRIP_SHARE * joined.junctions ? strong : joined;
  const reached = flood(graph.forward, isReal.slice());
  const reaching = flood(graph.backward, isReal.slice());
  let [whole, onIslands] = [0, 0];
  for (let edge = 0; edge < graph.lengths.length; edge++) {
    const node = graph.nodes[2 * edge];
    whole += graph.lengths[edge];
    if (!(reached[node] || reaching[node] || joined.isReal[node])) onIslands += graph.lengths[edge];
  }
  return { partOf, reached, reaching, islandShare: onIslands / whole };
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

/** Marks and counts the nodes of the real parts. */
function realParts(
  { nodes, lengths, nodeCount }: Graph,
  partOf: Int32Array,
): { isReal: Uint8Array; junctions: number } {
  const own = new Float64Array(nodeCount);
  const junctions = new Int32Array(nodeCount);
  for (let node = 0; node < nodeCount; node++) junctions[partOf[node]]++;
  for (let edge = 0; edge < lengths.length; edge++) {
    const part = partOf[nodes[2 * edge]];
    if (part === partOf[nodes[2 * edge + 1]]) own[part] += lengths[edge];
  }
  let longest = 0;
  for (let part = 0; part < nodeCount; part++) longest = Math.max(longest, own[part]);
  const found = { isReal: new Uint8Array(nodeCount), junctions: 0 };
  for (let node = 0; node < nodeCount; node++) {
    const part = partOf[node];
    found.isReal[node] = Number(
      own[part] > 0 && (own[part] >= REAL_SHARE * longest || junctions[part] >= REAL_JUNCTIONS),
    );
    found.junctions += found.isReal[node];
  }
  return found;
}

/** A part is named by one of its nodes. */
function joinedParts({ nodes, nodeCount }: Graph): Int32Array {
  const parents = new Int32Array(nodeCount).fill(-1);
  const rootOf = (start: number): number => {
    let node = start;
    for (; parents[node] >= 0; node = parents[node])
      if (parents[parents[node]] >= 0) parents[node] = parents[parents[node]];
    return node;
  };
  for (let end = 0; end < nodes.length; end += 2) {
    const one = rootOf(nodes[end]);
    const other = rootOf(nodes[end + 1]);
    if (one !== other) parents[Math.max(one, other)] = Math.min(one, other);
  }
  return parents.map((_, node) => rootOf(node));
}

/** Tarjan's strongly connected components, with a stack of its own. */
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
