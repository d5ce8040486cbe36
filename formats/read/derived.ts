/** What the reader works out from the places: sites on a grid, and distances along roads. */
import { InputError } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import { type Data, type Reading, type Unit, unitSchema } from "../../shared/schema/data.js";
import type { FileChoices } from "../../shared/schema/file.js";
import type { JsonObject } from "./json-object.js";
import { withSource } from "./reading.js";
import type { Remarks } from "./report.js";
import type { Roads, RoadsFile, Routes } from "./roads/index.js";
import { gridSites } from "./site-grid.js";
import { count } from "./words.js";

export interface DerivedOptions extends Pick<FileChoices, "travel" | "unit" | "metric" | "maxDistance" | "siteGrid"> {
  roads?: RoadsFile;
  /** In place of `maxDistance`: how far to search, given the request that the files state. */
  reachOf?(request: JsonObject): number | undefined;
}

/** The files of a batch share their roads, which are read once. */
const opened = new WeakMap<Uint8Array, Map<string, Promise<Roads>>>();

/** Refuses the choices that cannot go together, before any file is read. */
export function refuseConflicts(options: DerivedOptions & { sites?: unknown; costs?: unknown }): void {
  const { roads, sites, costs, metric, travel, maxDistance, siteGrid } = options;
  const conflicts: [isFound: unknown, message: string][] = [
    [roads && costs, "--roads and --costs both give the distances. Leave one of them out."],
    [roads && metric, "--roads and --metric both say how distance is measured. Leave one of them out."],
    [!roads && travel, "--travel is for roads. Give OpenStreetMap with --roads."],
    [!roads && maxDistance !== undefined, "--max-distance ends the searches along roads. Give those with --roads."],
    [siteGrid && sites, "--site-grid and --sites both give the sites. Leave one of them out."],
    [siteGrid && costs, "--site-grid makes new sites, for which --costs has no distances. Leave one of them out."],
  ];
  const [, message] = conflicts.find(([isFound]) => isFound) ?? [];
  if (message) throw new InputError(message);
}

export class Derived {
  private roads?: Roads;
  private readonly unit: Unit | undefined;
  private readonly isPlanar: boolean;

  /** `whole` has the points of all groups, and `crs` is their system. */
  constructor(
    whole: Data,
    private readonly crs: JsonObject | undefined,
    private readonly options: DerivedOptions,
    private readonly limits: Limits,
  ) {
    this.unit = options.unit ?? unitSchema.safeParse(whole.unit).data;
    this.isPlanar = Object(whole.points?.[0]).lat === undefined;
  }

  /** Returns what there is to say of the file. */
  async openRoads(attached: RoadsFile): Promise<Pick<Roads, "notes" | "warnings" | "takes">> {
    const { unit, limits, options } = this;
    const file = { ...attached, forPlanarPlaces: this.isPlanar };
    const { bytes, ...choices } = file;
    const given = { travel: options.travel, unit, limits };
    const key = JSON.stringify([choices, given]);
    const known = opened.get(bytes) ?? new Map<string, Promise<Roads>>();
    const opening = known.get(key) ?? import("./roads/index.js").then(({ openRoads }) => openRoads(file, given));
    opened.set(bytes, known.set(key, opening));
    this.roads = await opening;
    return this.roads;
  }

  /** With roads, the grid keeps only the sites that are beside one. */
  withGrid(data: Data, told: Remarks): Data {
    const { siteGrid } = this.options;
    if (siteGrid === undefined) return data;
    const own = (["sites", "costs", "pairs"] as const).find((field) => data[field] !== undefined);
    if (own) throw new InputError(`--site-grid makes the sites, and the file has its own ${own}. Leave one out.`);
    const all = gridSites(data, siteGrid, this.unit ?? "km", this.limits, told);
    const isNear = this.roads?.areNear({ ...data, sites: all });
    const sites = isNear ? all.filter((_, site) => isNear[site]) : all;
    if (sites.length === 0) {
      throw new InputError("No site of the grid is near a road. Give --site-grid a finer spacing, or check the roads.");
    }
    const dropped = all.length - sites.length;
    if (dropped > 0) told.notes.push(`Left out, as far from any road: ${count(dropped, "site")} of the grid.`);
    return { ...data, sites };
  }

  private reachFor(request: JsonObject): number | undefined {
    return this.options.maxDistance ?? this.options.reachOf?.(request);
  }

  /** For a caller that takes the distances as they are found. */
  routes(data: Data, request: JsonObject): Routes | undefined {
    return this.roads?.routes(data, { maxDistance: this.reachFor(request), crs: this.crs });
  }

  withDistances(data: Data, request: JsonObject, told: Remarks): Data {
    const { roads, crs } = this;
    if (!roads) return data;
    const reach = this.reachFor(request);
    const { data: table, notes, warnings } = roads.table(data, { maxDistance: reach, crs });
    told.notes.push(...notes);
    told.warnings.push(...warnings);
    // Only latitude and longitude may have `data.unit`, and it cannot say minutes.
    const { unit: _, ...others } = table;
    const unit = roads.isPlanar ? undefined : unitSchema.safeParse(roads.distanceUnit).data;
    const reading: Reading = { distanceUnit: roads.distanceUnit, roads: roads.travel ?? "lines", reach };
    return withSource({ ...others, ...(unit && { unit }) }, { reading });
  }
}
