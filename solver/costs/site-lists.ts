/** The cheapest sites of all points at once, which is several times quicker than to ask a `SiteFinder` for each. */

import { allocate, copyIn, withScratch } from "../kernels/memory.js";
import { chunksFor, runKernel, threadCount } from "../kernels/threads.js";
import { sum } from "../support/arrays.js";
import type { Geometry } from "./geometry.js";
import type { KdTree } from "./kd-tree.js";
import { type KernelMetric, kernelMetricOf } from "./kernel-metric.js";
import type { PreparedProblem } from "./prepared.js";
import type { SiteFinder } from "./site-finder.js";

/** Sizes and places in doubles, as in assembly/nearest.ts. */
const [PRICE, HIGH, NODE] = [3, 4, 8];
const [CAPACITY, SITE] = [4, 5];

/** The table is stored site by site, so each site is offered to all points in turn. */
function listByTable({ prepared, sites, prices, meter }: SiteFinder, table: Float64Array, wanted: number): Int32Array {
  const { pointCount, demand } = prepared;
  const lists = new Int32Array(wanted * pointCount).fill(-1);
  const keys = new Float64Array(wanted * pointCount).fill(Infinity);
  const worst = new Float64Array(pointCount).fill(Infinity);
  for (let position = 0; position < sites.length; position++) {
    const row = sites[position] * pointCount;
    const price = prices ? prices[position] : 0;
    for (let point = 0; point < pointCount; point++) {
      const key = table[row + point] + price * demand[point];
      if (!(key < worst[point])) continue;
      const first = point * wanted;
      let at = first + wanted - 1;
      for (; at > first && keys[at - 1] > key; at--) {
        keys[at] = keys[at - 1];
        lists[at] = lists[at - 1];
      }
      keys[at] = key;
      lists[at] = position;
      worst[point] = keys[first + wanted - 1];
    }
  }
  meter.work += pointCount * (sites.length + 10 * wanted);
  return lists;
}

function loadTree(finder: SiteFinder, tree: KdTree): [nodes: Float64Array, starts: Int32Array, sites: Float64Array] {
  const { prepared, positions, prices, discount } = finder;
  const { sites: places, dimensions } = prepared.geometry as Geometry;
  const { items, firstLeaf, low, high } = tree;
  const nodes = allocate(Float64Array, NODE * 2 * firstLeaf).fill(0);
  for (let node = 1; node < 2 * firstLeaf; node++) {
    for (let axis = 0; axis < dimensions; axis++) {
      nodes[NODE * node + axis] = low[node * dimensions + axis];
      nodes[NODE * node + HIGH + axis] = high[node * dimensions + axis];
    }
    if (discount) nodes[NODE * node + PRICE] = -discount[node];
  }
  const starts = allocate(Int32Array, firstLeaf + 1).fill(items.length);
  starts.set(tree.from.subarray(firstLeaf));
  const sites = allocate(Float64Array, SITE * items.length).fill(0);
  for (let at = 0; at < items.length; at++) {
    for (let axis = 0; axis < dimensions; axis++) sites[SITE * at + axis] = places[items[at] * dimensions + axis];
    if (prices) sites[SITE * at + PRICE] = prices[positions[items[at]]];
    sites[SITE * at + CAPACITY] = prepared.splitsPoints ? Infinity : prepared.capacity[items[at]];
  }
  return [nodes, starts, sites];
}

function listByKernel(finder: SiteFinder, tree: KdTree, metric: KernelMetric, wanted: number): Int32Array {
  const { prepared, positions, meter } = finder;
  const { pointCount, geometry, problem, demand } = prepared;
  const weight = finder.byDistance ? new Float64Array(pointCount).fill(1) : problem.weight;
  const columns = [(geometry as Geometry).points, weight, demand].map((own) => copyIn(Float64Array, own));
  const points = [pointCount, columns[0], columns[1], columns[2]] as const;
  const room = allocate(Float64Array, threadCount() * (wanted + 8));
  const found = allocate(Int32Array, wanted * pointCount);
  const chunks = chunksFor(50 * pointCount, 64);
  const sites = [tree.firstLeaf, ...loadTree(finder, tree)] as const;
  meter.work += 2 * sum(runKernel("listCheapest", chunks, chunks, ...metric, ...points, ...sites, wanted, room, found));
  const lists = new Int32Array(found.length);
  for (let at = 0; at < found.length; at++) lists[at] = found[at] < 0 ? -1 : positions[tree.items[found[at]]];
  return lists;
}

function listOneByOne(finder: SiteFinder, { pointCount }: PreparedProblem, wanted: number): Int32Array {
  const lists = new Int32Array(wanted * pointCount).fill(-1);
  for (let point = 0; point < pointCount; point++) {
    finder.cheapestFor(point, wanted);
    for (let at = 0; at < finder.count; at++) lists[point * wanted + at] = finder.found[at];
  }
  return lists;
}

/**
 * For each point, `wanted` entries: what `cheapestFor` would find, and then -1. A pair that is just beyond `maxDistance`
 * may be among them.
 */
export function listCheapestSites(finder: SiteFinder, wanted: number): Int32Array {
  const { prepared, tree } = finder;
  if (prepared.table && !finder.byDistance) return listByTable(finder, prepared.table, wanted);
  const metric = kernelMetricOf(prepared);
  return tree && metric
    ? withScratch(() => listByKernel(finder, tree, metric, wanted))
    : listOneByOne(finder, prepared, wanted);
}
