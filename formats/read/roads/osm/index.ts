/** The roads of an OpenStreetMap file. It is scanned for its ways, and then for only those nodes that the roads use. */

import { InputError } from "../../../../shared/errors.js";
import type { Limits } from "../../../../shared/limits.js";
import type { Travel } from "../../../../shared/schema/file.js";
import { count } from "../../words.js";
import { IdIndex, NumberList } from "../lists.js";
import { metresBetween } from "../space.js";
import { checkVertexCount, Segments, type Speeds, type Streets } from "../streets.js";
import { damaged, type Scan, type Tags } from "./elements.js";
import { isBarrier, PROFILES, type Road, roadRules } from "./profiles.js";

const BY: Record<Travel, string> = { car: "by car", bike: "by bike", foot: "on foot" };

interface Ways {
  /** The ids of the nodes of all the ways, one way after another. */
  nodes: Float64Array;
  sizes: Float64Array;
  roads: Road[];
}

export function osmStreets(scan: Scan, travel: Travel, limits: Limits): Streets {
  const { nodes, sizes, roads } = readWays(scan, travel, limits);
  if (roads.length === 0) throw new InputError(`The OpenStreetMap file has no roads that are open ${BY[travel]}.`);
  const ids = new IdIndex(nodes);
  const segments = new Segments();
  const vertexOf = new Int32Array(ids.size).fill(-1);
  const barriers = new Set<number>();
  scan({
    node(id: number, lon: number, lat: number, tags?: Tags): void {
      const at = ids.indexOf(id);
      if (at < 0) return;
      if (!(Math.abs(lon) <= 180 && Math.abs(lat) <= 90)) throw damaged(`node ${id} has no valid position`);
      if (vertexOf[at] < 0) vertexOf[at] = segments.addVertex(lon, lat);
      if (tags && isBarrier(tags, travel)) barriers.add(vertexOf[at]);
    },
  });
  const vertices = new Int32Array(nodes.length);
  for (let at = 0; at < nodes.length; at++) vertices[at] = vertexOf[ids.indexOf(nodes[at])];
  const { positions } = segments;
  // Each segment that ends at a barrier gets a vertex of its own there, so it can be used up to the barrier.
  const own = (vertex: number): number =>
    barriers.has(vertex) ? segments.addVertex(positions.at(2 * vertex), positions.at(2 * vertex + 1)) : vertex;
  let [start, cut] = [0, 0];
  for (const [index, road] of roads.entries()) {
    const way = vertices.subarray(start, start + sizes[index]);
    start += way.length;
    const isCut = way.includes(-1);
    if (isCut) cut++;
    const speeds =
      road.minutes === undefined || isCut ? road.speeds : ferrySpeeds(way, positions, road.speeds, road.minutes);
    for (let at = 1; at < way.length; at++) {
      if (way[at - 1] >= 0 && way[at] >= 0) segments.add(own(way[at - 1]), own(way[at]), speeds, road.hasEntry);
    }
  }
  if (segments.ends.length === 0) {
    throw new InputError("The OpenStreetMap file has roads, but not their nodes. Export the ways with their nodes.");
  }
  const notes = [`Read from OpenStreetMap, for travel ${BY[travel]}: ${count(roads.length, "road")}.`];
  if (cut > 0) notes.push(`Used only in part, as the file lacks some of their nodes: ${count(cut, "road")}.`);
  return { segments, isPlanar: false, hasSpeeds: true, approachSpeed: PROFILES[travel].slowSpeed, notes, warnings: [] };
}

function readWays(scan: Scan, travel: Travel, limits: Limits): Ways {
  const roadOf = roadRules(travel);
  const [nodes, sizes] = [new NumberList(), new NumberList()];
  const roads: Road[] = [];
  // Millions of ways share a few rules.
  const known = new Map<string, Road>();
  scan({
    way(ids: number[], tags: Tags): void {
      const road = ids.length > 1 && roadOf(tags);
      if (!road) return;
      checkVertexCount(nodes.length + ids.length, limits);
      for (const id of ids) nodes.push(id);
      sizes.push(ids.length);
      const key = `${road.speeds[0]} ${road.speeds[1]} ${road.hasEntry} ${road.minutes}`;
      if (!known.has(key)) known.set(key, road);
      roads.push(known.get(key) ?? road);
    },
  });
  return { nodes: nodes.values(), sizes: sizes.values(), roads };
}

function ferrySpeeds(way: Int32Array, positions: NumberList, open: Speeds, minutes: number): Speeds {
  const positionOf = (at: number): [number, number] => [positions.at(2 * way[at]), positions.at(2 * way[at] + 1)];
  let metres = 0;
  for (let at = 1; at < way.length; at++) metres += metresBetween(...positionOf(at - 1), ...positionOf(at));
  return open.map((speed) => speed && ((0.06 * metres) / minutes || speed)) as Speeds;
}
