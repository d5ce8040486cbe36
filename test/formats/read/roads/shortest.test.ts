import { expect, test } from "vitest";
import { openRoads } from "../../../../formats/read/roads/index.js";
import { Random } from "../../../../solver/support/random.js";
import { linesCsv, matrixOf } from "./support.js";

type Position = number[];
interface Line {
  vertices: Position[];
  oneway: number;
  speed: number;
}

const apart = (a: Position, b: Position) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** A ring through all the junctions leaves no island. Each line bends, so that no two lie on each other. */
function drawLines(random: Random): Line[] {
  const position = () => [1000 * random.next(), 1000 * random.next()];
  const junctions = Array.from({ length: 1 + random.below(7) }, position);
  const line = (from: Position, to: Position, oneway: number): Line => ({
    vertices: [from, ...Array.from({ length: (from === to ? 2 : 1) + random.below(2) }, position), to],
    oneway,
    // The slowest take so long that a search needs several windows of buckets.
    speed: random.pick([0.001, 5, 30, 30, 50, 100]),
  });
  return [
    ...junctions.map((from, at) => line(from, junctions[(at + 1) % junctions.length], random.pick([0, 1, 1]))),
    ...Array.from({ length: random.below(6) }, () =>
      line(random.pick(junctions), random.pick(junctions), random.pick([0, 1, -1])),
    ),
    ...Array.from({ length: random.below(3) }, () => line(random.pick(junctions), position(), 0)),
  ];
}

/** Cuts every segment at the places that join it, and runs Floyd and Warshall's algorithm on the pieces. */
function plainMinutes(lines: Line[], places: Position[]) {
  const segments = lines.flatMap((line) =>
    line.vertices.slice(1).map((to, at) => ({ ...line, from: line.vertices[at], to })),
  );
  const ids = new Map<string, number>();
  const nodeAt = ({ from, to }: (typeof segments)[number], share: number) => {
    const key = `${share === 1 ? to : from.map((value, axis) => value + share * (to[axis] - value))}`;
    return ids.get(key) ?? ids.set(key, ids.size).size - 1;
  };
  const spots = places.map((place) => {
    const all = segments.map((segment) => {
      const { from, to } = segment;
      const dot = (place[0] - from[0]) * (to[0] - from[0]) + (place[1] - from[1]) * (to[1] - from[1]);
      const share = place === to ? 1 : Math.min(1, Math.max(0, dot / apart(from, to) ** 2));
      const gap = apart(
        place,
        from.map((value, axis) => value + share * (to[axis] - value)),
      );
      return { segment, share, gap, approach: (0.06 * gap) / segment.speed };
    });
    const [best, ...others] = all.sort((a, b) => a.gap - b.gap);
    // Off a corner where lines of two speeds meet, either may give the speed of the way there.
    const isTied =
      best.gap > 1e-6 &&
      others.some(({ gap, segment }) => gap < best.gap + 1e-6 && segment.speed !== best.segment.speed);
    return { ...best, isTied, node: nodeAt(best.segment, best.share) };
  });
  const arcs = segments.flatMap((segment) => {
    const shares = [0, ...spots.filter((spot) => spot.segment === segment).map(({ share }) => share), 1].sort(
      (a, b) => a - b,
    );
    return shares.slice(1).flatMap((share, at) => {
      const [from, to] = [nodeAt(segment, shares[at]), nodeAt(segment, share)];
      const minutes = (0.06 * (share - shares[at]) * apart(segment.from, segment.to)) / segment.speed;
      return [
        ...(segment.oneway >= 0 ? [[from, to, minutes]] : []),
        ...(segment.oneway <= 0 ? [[to, from, minutes]] : []),
      ];
    });
  });
  const nodes = [...ids.values()];
  const best = nodes.map((from) => nodes.map((to) => (from === to ? 0 : Infinity)));
  for (const [from, to, minutes] of arcs) best[from][to] = Math.min(best[from][to], minutes);
  for (const via of nodes) {
    for (const row of best) for (const to of nodes) row[to] = Math.min(row[to], row[via] + best[via][to]);
  }
  return (site: Position, point: Position) => {
    const [from, to] = [site, point].map((place) => spots[places.indexOf(place)]);
    const minutes = site === point ? 0 : from.approach + best[from.node][to.node] + to.approach;
    return {
      minutes,
      isTied: from.isTied || to.isTied,
      isOnOneWay: site !== point && from.segment === to.segment && from.segment.oneway !== 0,
    };
  };
}

test("the table equals a plain search of all pairs, on seeded networks", async () => {
  const seen = { compared: 0, sameOneWay: 0, cut: 0, fromPoints: 0, pairs: 0 };
  for (let seed = 1; seed <= 150; seed++) {
    const random = new Random(seed);
    const lines = drawLines(random);
    const corners = lines.flatMap(({ vertices }) => vertices);
    const draw = () =>
      random.next() < 0.3 ? random.pick(corners) : [200 + 600 * random.next(), 200 + 600 * random.next()];
    const points = Array.from({ length: 1 + random.below(7) }, draw);
    const sites = seed % 3 === 0 ? undefined : Array.from({ length: 1 + random.below(7) }, draw);
    const maxDistance = seed % 2 === 0 ? undefined : 4 * random.next();
    const rows = lines.map(({ vertices, oneway, speed }) => [
      vertices.map((vertex) => vertex.join(" ")).join(),
      oneway,
      speed,
    ]);
    const roads = await openRoads(linesCsv(rows, "oneway,speed"));
    const { data } = roads.table({ points, sites }, { maxDistance });
    const costs = matrixOf(data);
    const streamed = [...roads.routes({ points, sites }, { maxDistance }).batches()].flat();
    expect(matrixOf({ points, sites, pairs: streamed })).toEqual(costs);
    const plain = plainMinutes(lines, [...points, ...(sites ?? [])]);
    for (const [row, point] of points.entries()) {
      for (const [column, site] of (sites ?? points).entries()) {
        const { minutes, isTied, isOnOneWay } = plain(site, point);
        if (isTied) continue;
        const isCut = minutes > (maxDistance ?? Infinity);
        if (isCut) expect(costs[row][column], `seed ${seed}`).toBeNull();
        else expect(costs[row][column] ?? Number.NaN, `seed ${seed}`).toBeCloseTo(minutes, 5);
        seen.compared++;
        seen.cut += Number(isCut);
        seen.sameOneWay += Number(isOnOneWay);
      }
    }
    seen.fromPoints += Number(sites !== undefined && sites.length > points.length);
    seen.pairs += Number(data.pairs !== undefined);
  }
  for (const [kind, times] of Object.entries(seen)) expect(times, kind).toBeGreaterThan(10);
});
