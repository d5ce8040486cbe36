/** Each point's cheapest sites, by a search of the sites' k-d tree. costs/site-lists.ts loads it. */
import { intAt, realAt, setInt, setReal, startOf } from "./lanes";
import { lengthOf, lengthToBox, reach, setMetric } from "./metric";

/** A node has three low sides, its least price and three high sides. A site has three coordinates, a price and a capacity. */
const NODE: usize = 64;
const SITE: usize = 40;
const PRICE: usize = 24;
const CAPACITY: usize = 32;

/** The tree and the point in hand. Each thread has its own globals. */
let nodes: usize = 0;
let starts: usize = 0;
let sites: usize = 0;
let firstLeaf: i32 = 0;
let x: f64 = 0;
let y: f64 = 0;
let z: f64 = 0;
let weight: f64 = 0;
let demand: f64 = 0;
/** Its list so far, and the cost that a site must beat to join it. */
let found: usize = 0;
let keys: usize = 0;
let wanted: i32 = 0;
let worst: f64 = 0;
let looked: i32 = 0;

/** At most the cost at any site of the node. */
function leastIn(node: i32): f64 {
  const box = nodes + NODE * <usize>node;
  const length = lengthToBox(box, x, y, z);
  return length > reach ? Infinity : weight * length + demand * load<f64>(box, PRICE);
}

function keep(index: i32, key: f64): void {
  let at = wanted - 1;
  for (; at > 0 && realAt(keys, at - 1) > key; at--) {
    setReal(keys, at, realAt(keys, at - 1));
    setInt(found, at, intAt(found, at - 1));
  }
  setReal(keys, at, key);
  setInt(found, at, index);
  worst = realAt(keys, wanted - 1);
}

function visit(node: i32): void {
  if (node < firstLeaf) {
    const left = leastIn(2 * node);
    const right = leastIn(2 * node + 1);
    const first = 2 * node + <i32>(right < left);
    looked += 2;
    if (min(left, right) < worst) visit(first);
    if (max(left, right) < worst) visit(first ^ 1);
    return;
  }
  const from = intAt(starts, node - firstLeaf);
  const to = intAt(starts, node - firstLeaf + 1);
  for (let index = from; index < to; index++) {
    const site = sites + SITE * <usize>index;
    const length = lengthOf(abs(load<f64>(site) - x), abs(load<f64>(site, 8) - y), abs(load<f64>(site, 16) - z));
    const key = weight * length + demand * load<f64>(site, PRICE);
    if (key < worst && length <= reach && demand <= load<f64>(site, CAPACITY)) keep(index, key);
  }
  looked += to - from;
}

/**
 * Writes `count` entries for each point: the indexes of its cheapest sites with the cheapest first, and then -1. A cost
 * includes the price of the point's demand. Returns how many boxes and sites it looked at.
 */
export function listCheapest(
  chunk: i32,
  thread: i32,
  chunks: i32,
  kind: i32,
  dimensions: i32,
  earthRadius: f64,
  longest: f64,
  pointCount: i32,
  coordinates: usize,
  weights: usize,
  demands: usize,
  leaves: i32,
  allNodes: usize,
  leafStarts: usize,
  allSites: usize,
  count: i32,
  room: usize,
  lists: usize,
): f64 {
  setMetric(kind, dimensions, earthRadius, longest);
  nodes = allNodes;
  starts = leafStarts;
  sites = allSites;
  firstLeaf = leaves;
  wanted = count;
  keys = room + ((<usize>(thread * (count + 8))) << 3);
  let total: f64 = 0;
  for (let point = startOf(chunk, chunks, pointCount); point < startOf(chunk + 1, chunks, pointCount); point++) {
    x = realAt(coordinates, point * dimensions);
    y = dimensions > 1 ? realAt(coordinates, point * dimensions + 1) : 0;
    z = dimensions > 2 ? realAt(coordinates, point * dimensions + 2) : 0;
    weight = realAt(weights, point);
    demand = realAt(demands, point);
    found = lists + ((<usize>point * <usize>count) << 2);
    for (let at = 0; at < count; at++) {
      setReal(keys, at, Infinity);
      setInt(found, at, -1);
    }
    worst = Infinity;
    looked = 0;
    visit(1);
    total += looked;
  }
  return total;
}
