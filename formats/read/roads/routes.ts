/** The distances from the sites of one problem to its points, and what there is to say about those places. */
import { InputError } from "../../../shared/errors.js";
import { describeLimit, formatCount, type Limits } from "../../../shared/limits.js";
import type { Data, Pair } from "../../../shared/schema/data.js";
import type { Remarks } from "../report.js";
import { count } from "../words.js";
import type { Network, Snaps } from "./network.js";
import { flood } from "./parts.js";
import { describePlaces, type Places, placesOf } from "./places.js";
import { type Row, Search } from "./search.js";

/** A listed pair takes about as much memory as this many cells of a matrix. */
const CELLS_A_PAIR = 4;

interface Side extends Places {
  snaps: Snaps;
  /** 1 for each place that has a distance to another place. */
  isListed: Uint8Array;
}

export class Routes {
  private readonly points: Side;
  private readonly sites: Side;
  private readonly sitesArePoints: boolean;
  /** There is one search for each place of the smaller side. */
  private readonly isFromSites: boolean;

  /** Distances are rounded to `1 / steps`, and none is above `maxDistance`. */
  constructor(
    private readonly network: Network,
    data: Data,
    private readonly steps: number,
    private readonly maxDistance: number,
  ) {
    this.sitesArePoints = data.sites === undefined;
    [this.points, this.sites] = (["point", "site"] as const).map((kind) => {
      const places = placesOf(data, kind, network.space.isPlanar);
      const snaps = network.snap(places.positions, kind);
      if (snaps.edges.every((edge) => edge < 0)) {
        throw new InputError(
          `No ${kind} is near the roads. Check that both cover one area, in one coordinate system, with the axes in one order.`,
        );
      }
      return { ...places, snaps, isListed: new Uint8Array(places.positions.length) };
    });
    this.isFromSites = this.sites.positions.length <= this.points.positions.length;
  }

  /** The pairs of each search in turn, so that a table of any length can be written without being held. */
  *batches(): Generator<Pair[]> {
    for (const [source, { targets, costs }] of this.rows()) {
      const pairs = Array.from(
        targets,
        (target, at): Pair => (this.isFromSites ? [target, source, costs[at]] : [source, target, costs[at]]),
      );
      yield pairs.sort((one, other) => one[0] - other[0] || one[1] - other[1]);
    }
  }

  /** A matrix, or the pairs if those are few. */
  table(limits: Limits): Pick<Data, "costs" | "pairs"> {
    const [height, width] = [this.points.positions.length, this.sites.positions.length];
    const fits = height * width <= limits.matrixCells;
    const refuse = (what: string, fix: string): never => {
      const limit = describeLimit(limits, "matrixCells");
      throw new InputError(`${count(height, "point")} and ${count(width, "site")} ${what}; ${limit}. ${fix}.`, [], 413);
    };
    if (!fits && this.maxDistance === Infinity) {
      refuse(`make ${formatCount(height * width)} pairs`, "Give fewer sites, or set --max-distance");
    }
    const rows: Row[] = [];
    let listed = 0;
    for (const [, row] of this.rows()) {
      rows.push(row);
      listed += row.targets.length;
      if (listed > limits.matrixCells)
        refuse("have too many pairs within reach", "Give fewer sites, or lower --max-distance");
    }
    const each = (take: (point: number, site: number, cost: number) => void): void => {
      for (const [source, { targets, costs }] of rows.entries()) {
        for (let at = 0; at < targets.length; at++) {
          if (this.isFromSites) take(targets[at], source, costs[at]);
          else take(source, targets[at], costs[at]);
        }
      }
    };
    // A list of pairs may not be empty.
    if (fits && (listed === 0 || CELLS_A_PAIR * listed >= height * width)) {
      const cells = new Float64Array(height * width).fill(-1);
      each((point, site, cost) => {
        cells[point * width + site] = cost;
      });
      return {
        costs: Array.from({ length: height }, (_, point) => rowOf(cells.subarray(point * width, (point + 1) * width))),
      };
    }
    if (listed === 0) throw new InputError("No site reaches any point. Raise --max-distance, or check the roads.");
    const pairs: Pair[] = [];
    each((point, site, cost) => pairs.push([point, site, cost]));
    return { pairs };
  }

  /** Call it after the last batch, or after the table. */
  remarks(): Remarks {
    const { points, sites, sitesArePoints } = this;
    const sides = sitesArePoints ? [points] : [points, sites];
    const apart = this.apart(sides);
    const warnings = sides.flatMap((side) => [...this.farWarnings(side), ...this.lostWarnings(side)]);
    // With sites of their own, the places of another part are either served there or named as unreachable.
    return sitesArePoints ? { notes: [], warnings: [...warnings, ...apart] } : { notes: apart, warnings };
  }

  private *rows(): Generator<[source: number, row: Row]> {
    const { isFromSites, steps } = this;
    const [sources, targets] = isFromSites ? [this.sites, this.points] : [this.points, this.sites];
    const twins = new Map(sources.positions.map((position): [string, number[]] => [position.join(), []]));
    for (const [target, position] of targets.positions.entries()) twins.get(position.join())?.push(target);
    const most = (Math.floor(this.maxDistance * steps + 1e-3) + 0.499) / steps;
    const search = new Search(this.network.graph, sources.snaps, targets.snaps, isFromSites, most);
    for (const [source, position] of sources.positions.entries()) {
      const row = search.from(source, twins.get(position.join()) ?? []);
      for (let at = 0; at < row.costs.length; at++) {
        row.costs[at] = Math.round(row.costs[at] * steps) / steps;
        if (this.sitesArePoints && row.targets[at] === source && sources.positions.length > 1) continue;
        sources.isListed[source] = targets.isListed[row.targets[at]] = 1;
      }
      yield [source, row];
    }
  }

  private farWarnings(side: Side): string[] {
    const { far, outside, isPlanar } = this.network.space;
    const { gaps } = side.snaps;
    const words = (length: number): string =>
      isPlanar ? `${Number(length.toPrecision(3))}` : `${Number((length / 1000).toFixed(1))} km`;
    const all = [...gaps.keys()];
    const beyond = all.filter((place) => gaps[place] === Infinity);
    const distant = all
      .filter((place) => gaps[place] > far && gaps[place] < Infinity)
      .sort((a, b) => gaps[b] - gaps[a]);
    return [
      ...describePlaces(side, beyond, `More than ${words(outside)} from any usable road, and so out of reach`),
      ...describePlaces(
        side,
        distant,
        `More than ${words(far)} from any usable road, with the way there counted as a straight line`,
        (place) => words(gaps[place]),
      ),
    ];
  }

  /** A place that is only beyond `maxDistance` is for the model to deal with. */
  private lostWarnings(side: Side): string[] {
    const { graph } = this.network;
    const { nodes, edges } = side.snaps;
    const isPoint = side === this.points;
    const marks = new Uint8Array(graph.nodeCount);
    if (this.maxDistance < Infinity) {
      for (const node of (isPoint ? this.sites : this.points).snaps.nodes) if (node >= 0) marks[node] = 1;
      flood(isPoint ? graph.forward : graph.backward, marks);
    }
    const lost = [...edges.keys()].filter(
      (place) => edges[place] >= 0 && !side.isListed[place] && !marks[nodes[2 * place]] && !marks[nodes[2 * place + 1]],
    );
    const other = this.sitesArePoints ? "other place" : "site";
    return describePlaces(
      side,
      lost,
      isPoint ? `Reached by road from no ${other}` : "With no way by road to any point",
    );
  }

  /** Names the places that are not on the part of the network that has the most. */
  private apart(sides: Side[]): string[] {
    const { graph, parts } = this.network;
    const partsOf = sides.map(({ snaps }) =>
      snaps.edges.map((edge) => (edge < 0 ? -1 : parts.partOf[graph.nodes[2 * edge]])),
    );
    const sizes = new Map<number, number>();
    for (const own of partsOf) for (const part of own) if (part >= 0) sizes.set(part, (sizes.get(part) ?? 0) + 1);
    const [main] = [...sizes].reduce((best, other) => (other[1] > best[1] ? other : best));
    return sides.flatMap((side, at) => {
      const others = [...partsOf[at].keys()].filter((place) => partsOf[at][place] >= 0 && partsOf[at][place] !== main);
      return describePlaces(side, others, "On roads that do not join those of most places");
    });
  }
}

/** A list that never held `null` keeps its numbers unboxed, in a third of the memory. */
function rowOf(cells: Float64Array): (number | null)[] {
  const row: (number | null)[] = new Array(cells.length);
  for (let at = 0; at < cells.length; at++) row[at] = cells[at];
  return cells.includes(-1) ? row.map((cost) => (cost === -1 ? null : cost)) : row;
}
