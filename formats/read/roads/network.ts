/** A network with its costs, and the spot at which each place joins it. */
import Flatbush from "flatbush";
import { InputError } from "../../../shared/errors.js";
import type { PlaceKind } from "../places/types.js";
import { Graph } from "./graph.js";
import { findParts, type Parts } from "./parts.js";
import { norm, Space, type Vector } from "./space.js";
import type { Streets } from "./streets.js";

/** The cost of a length at a speed in km/h. The length is in metres, or in the unit of a plane. */
export type Measure = (length: number, speed: number) => number;

/** Where places join the network. The lists of two have an entry for each direction of the place's edge. */
export interface Snaps {
  /** -1 for a place outside the network. */
  edges: Int32Array;
  /** The length from the place to its edge, and the cost of that. */
  gaps: Float64Array;
  approaches: Float64Array;
  /** Two: the cost from the start of the edge to the spot, or `Infinity` if the direction is closed. */
  offsets: Float64Array;
  /** Two: a node that a site drives to or that a point is reached from, or -1, and the cost between it and the spot. */
  nodes: Int32Array;
  nodeCosts: Float64Array;
}

interface Spot {
  segment: number;
  /** From 0 at the segment's first end to 1 at its second. */
  share: number;
  gap: number;
}

export class Network {
  readonly space: Space;
  readonly graph: Graph;
  readonly parts: Parts;
  private readonly speeds: Float64Array;
  private readonly approachSpeed?: number;
  private readonly index: Flatbush;
  /** The segment of each item of the index. */
  private readonly indexed: Int32Array;

  constructor(
    { segments, isPlanar, approachSpeed }: Streets,
    private readonly measure: Measure,
  ) {
    const ends = new Int32Array(segments.ends.values());
    const space = new Space(segments.positions.values(), isPlanar);
    const speeds = segments.speeds.values();
    const hasEntry = segments.hasEntry.values();
    const lengths = new Float64Array(ends.length / 2);
    const costs = new Float64Array(ends.length);
    for (let end = 0; end < ends.length; end += 2) {
      const length = space.length(ends[end], ends[end + 1]);
      lengths[end / 2] = hasEntry[end / 2] * length;
      costs[end] = speeds[end] > 0 ? measure(length, speeds[end]) : Infinity;
      costs[end + 1] = speeds[end + 1] > 0 ? measure(length, speeds[end + 1]) : Infinity;
    }
    this.space = space;
    this.speeds = speeds;
    this.approachSpeed = approachSpeed;
    this.graph = new Graph(ends, costs, lengths, space.nearnessOrder());
    this.parts = findParts(this.graph);
    this.indexed = this.entries(hasEntry);
    this.index = this.indexOf(this.indexed);
  }

  snap(positions: (readonly number[])[], kind: PlaceKind): Snaps {
    const { length } = positions;
    const snaps: Snaps = {
      edges: new Int32Array(length).fill(-1),
      gaps: new Float64Array(length).fill(Infinity),
      approaches: new Float64Array(length),
      offsets: new Float64Array(2 * length).fill(Infinity),
      nodes: new Int32Array(2 * length).fill(-1),
      nodeCosts: new Float64Array(2 * length),
    };
    for (const [place, [first, second]] of positions.entries()) {
      const spot = this.nearest(this.space.embed(first, second), kind);
      if (spot) this.join(snaps, place, spot, kind);
    }
    return snaps;
  }

  private entries(hasEntry: Float64Array): Int32Array {
    const usable = new Int32Array(hasEntry.length);
    let count = 0;
    for (let segment = 0; segment < hasEntry.length; segment++) {
      if (hasEntry[segment] && (this.serves(segment, "point") || this.serves(segment, "site")))
        usable[count++] = segment;
    }
    if (count > 0) return usable.subarray(0, count);
    throw new InputError(
      "No place can join these roads, as they are all motorways, tunnels or ferries, or have no length.",
    );
  }

  private indexOf(segments: Int32Array): Flatbush {
    const { vertices } = this.space;
    const { segmentEnds } = this.graph;
    const index = new Flatbush(segments.length);
    for (let at = 0; at < segments.length; at++) {
      const from = 3 * segmentEnds[2 * segments[at]];
      const to = 3 * segmentEnds[2 * segments[at] + 1];
      index.add(
        Math.min(vertices[from], vertices[to]),
        Math.min(vertices[from + 1], vertices[to + 1]),
        Math.max(vertices[from], vertices[to]),
        Math.max(vertices[from + 1], vertices[to + 1]),
      );
    }
    index.finish();
    return index;
  }

  /** A site must be able to get from the segment to a real part of the network, and a point must be reached from one. */
  private serves(segment: number, kind: PlaceKind): boolean {
    const { directionOf, nodes, costs } = this.graph;
    const either = directionOf[2 * segment];
    const direction = costs[either] < Infinity ? either : either ^ 1;
    return (kind === "site" ? this.parts.reaching[nodes[direction ^ 1]] : this.parts.reached[nodes[direction]]) === 1;
  }

  /** The segment with the nearest box gives a radius, and every segment whose box is within that is then measured. */
  private nearest(place: Vector, kind: PlaceKind): Spot | undefined {
    const { index, indexed, space } = this;
    if (space.isBeyond(place)) return undefined;
    const serves = (item: number): boolean => this.serves(indexed[item], kind);
    const [first] = index.neighbors(place[0], place[1], 1, space.outside, serves);
    if (first === undefined) return undefined;
    let best = this.spotOn(indexed[first], place);
    index.neighbors(place[0], place[1], Infinity, Math.min(best.gap, space.outside), (item) => {
      const spot = this.spotOn(indexed[item], place);
      if (spot.gap < best.gap && serves(item)) best = spot;
      return false;
    });
    return best.gap <= space.outside ? this.spotOn(best.segment, place, !space.isPlanar) : undefined;
  }

  /** A straight segment runs under the curve of the Earth. With `isLevel`, that depth is no part of the gap. */
  private spotOn(segment: number, place: Vector, isLevel = false): Spot {
    const { vertices, tolerance } = this.space;
    const from = 3 * this.graph.segmentEnds[2 * segment];
    const to = 3 * this.graph.segmentEnds[2 * segment + 1];
    const x = place[0] - vertices[from];
    const y = place[1] - vertices[from + 1];
    const z = place[2] - vertices[from + 2];
    const dx = vertices[to] - vertices[from];
    const dy = vertices[to + 1] - vertices[from + 1];
    const dz = vertices[to + 2] - vertices[from + 2];
    const length = norm(dx, dy, dz);
    const along = length > 0 ? (x * dx + y * dy + z * dz) / length : 0;
    // Rounding must not put a place just past a junction, where a one-way street would send it round the block.
    const share = along <= tolerance ? 0 : along >= length - tolerance ? 1 : along / length;
    const [awayX, awayY, awayZ] = [x - share * dx, y - share * dy, z - share * dz];
    const depth = isLevel ? (awayX * place[0] + awayY * place[1] + awayZ * place[2]) / norm(...place) : 0;
    return {
      segment,
      share,
      gap: Math.sqrt(Math.max(0, awayX * awayX + awayY * awayY + awayZ * awayZ - depth * depth)),
    };
  }

  private join(snaps: Snaps, place: number, { segment, share, gap }: Spot, kind: PlaceKind): void {
    const { directionOf, costBefore, segmentCosts, segmentEnds, nodeOf, nodes, costs } = this.graph;
    const speed = this.approachSpeed ?? Math.max(this.speeds[2 * segment], this.speeds[2 * segment + 1]);
    snaps.edges[place] = directionOf[2 * segment] >> 1;
    snaps.gaps[place] = gap;
    snaps.approaches[place] = this.measure(gap, speed);
    for (const end of [2 * segment, 2 * segment + 1]) {
      const direction = directionOf[end];
      if (costs[direction] === Infinity) continue;
      const at = 2 * place + (direction & 1);
      const offset = costBefore[end] + segmentCosts[end] * (end & 1 ? 1 - share : share);
      snaps.offsets[at] = offset;
      snaps.nodes[at] = nodes[kind === "site" ? direction ^ 1 : direction];
      snaps.nodeCosts[at] = kind === "site" ? Math.max(0, costs[direction] - offset) : offset;
    }
    // A place at a junction may use all of its roads, whichever way this one runs.
    const junction = share === 0 || share === 1 ? nodeOf[segmentEnds[2 * segment + share]] : -1;
    if (junction < 0) return;
    snaps.nodes.fill(junction, 2 * place, 2 * place + 2);
    snaps.nodeCosts.fill(0, 2 * place, 2 * place + 2);
  }
}
