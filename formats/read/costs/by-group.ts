/** One table of costs for all the groups of a table. It is read once, for each id, and each group takes its part. */
import { InputError } from "../../../shared/errors.js";
import { Instance } from "../../../shared/instance.js";
import type { Data, Pair } from "../../../shared/schema/data.js";
import type { Place } from "../places/types.js";
import type { CostsRead } from "./index.js";

type Places = NonNullable<Data["points"]>;

const RULE = "With --group-by, one table of costs serves every group, and is matched by id.";

function idOf(place: number[] | Place): Place["id"] {
  // Sites in JSON are not validated yet.
  return Object(place).id;
}

/** The position of each id among the distinct ones. */
function positionsOf(places: Places, kind: string, flag: string): Map<Place["id"], number> {
  const positions = new Map<Place["id"], number>();
  for (const id of places.map(idOf)) if (!positions.has(id)) positions.set(id, positions.size);
  if (positions.has(undefined))
    throw new InputError(`${RULE} Give each ${kind} one, or choose their column with ${flag}.`);
  return positions;
}

export class GroupCosts {
  /** What the table is read for: each id once. */
  readonly places: Data;
  private readonly points: Map<Place["id"], number>;
  private readonly sites: Map<Place["id"], number> | undefined;
  private whole: Data = {};
  private readonly pairsOf: Map<number, Pair[]> = new Map();

  constructor({ points = [], sites }: Data) {
    this.points = positionsOf(points, "point", "--id");
    this.sites = sites && positionsOf(sites, "site", "--site-id");
    const listed = (positions: Map<Place["id"], number>): Place[] => [...positions.keys()].map((id) => ({ id }));
    this.places = { points: listed(this.points), ...(this.sites && { sites: listed(this.sites) }) };
  }

  async take(reading: Promise<CostsRead>): Promise<CostsRead> {
    const read = await reading.catch((error: unknown) => {
      if (error instanceof InputError) error.message += ` ${RULE}`;
      throw error;
    });
    this.whole = read.data;
    for (const pair of read.data.pairs ?? [])
      if (!this.pairsOf.get(pair[0])?.push(pair)) this.pairsOf.set(pair[0], [pair]);
    return read;
  }

  /** A group's places with their costs. Sites that only the table names are open to every group. */
  of({ points = [], sites }: Data): Data {
    const { whole } = this;
    const instance = new Instance(whole);
    const rows = points.map((point) => this.points.get(idOf(point)) ?? -1);
    const columns =
      sites?.map((site) => this.sites?.get(idOf(site)) ?? -1) ??
      (instance.sitesArePoints ? rows : [...Array(instance.siteCount).keys()]);
    // The table may hold values of the places too, such as a column of demands.
    const filled = (own: Places, at: number[], read: Places = []): Places =>
      own.map((place, index) => ({ ...read[at[index]], ...place }));
    const ownSites = sites ? filled(sites, columns, whole.sites) : whole.sites;
    const places = { points: filled(points, rows, whole.points), ...(ownSites && { sites: ownSites }) };
    const { costs } = whole;
    if (costs) return { ...places, costs: rows.map((row) => columns.map((column) => costs[row][column])) };
    const siteOf = new Map(columns.map((column, site) => [column, site]));
    const pairs = rows.flatMap((row, point) =>
      (this.pairsOf.get(row) ?? []).flatMap(([, column, cost]): Pair[] =>
        siteOf.has(column) ? [[point, siteOf.get(column) ?? -1, cost]] : [],
      ),
    );
    if (pairs.length === 0) throw new InputError("No row gives a cost for a point and a site of this group.");
    return { ...places, pairs };
  }
}
