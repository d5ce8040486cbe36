import type { Limits } from "../../../shared/limits.js";
import type { PointObject, SiteObject } from "../../../shared/schema/data.js";
import type { ColumnsReport, FileChoices } from "../../../shared/schema/file.js";
import type { Cell, Row, RowFaults } from "../grid.js";
import type { SiteChoices } from "../report.js";
import type { Table } from "../table.js";

export const FIELDS = {
  point: ["demand", "weight", "split", "currentSite", "fixedSite"],
  site: ["capacity", "openingCost", "required", "minLoad", "unitCost", "closingCost", "excluded"],
} as const;
export type Field = (typeof FIELDS)[keyof typeof FIELDS][number];

export type Place = PointObject & SiteObject;
export type PlaceKind = "point" | "site";

/** How to read a table whose rows were given coordinates. */
export interface Located {
  choices: Pick<FileChoices, "lat" | "lon" | "coords">;
  keyColumns: number[];
}

export interface Locator {
  /** Fills in the table's rows. It gives nothing if all had coordinates. */
  locate(table: Table, choices: FileChoices, pointsKey?: string): Located | undefined;
}

export interface PlaceOptions {
  kind: PlaceKind;
  choices: FileChoices & SiteChoices;
  hasSites: boolean;
  /** With a file of costs, coordinates are only drawn, so none are guessed. */
  hasCosts: boolean;
  /** Whether the coordinate columns in `choices` are those of the points, and not the user's. */
  followsPoints?: boolean;
  /** Whether the rows are a list of a request's `data`, where a number as `currentSite` is an index. */
  isData?: boolean;
  /** For sites: the names of the points' further demands, how they were read, and whether a sheet chose their demand. */
  demands?: { names: string[]; of: ColumnsReport; isStated?: boolean };
  /** For sites: the columns that put them in groups. */
  groupColumns?(table: Table): number[];
  /** The columns whose values divide the rows into problems. For sites, it is how the points were divided. */
  groupBy?: string | Grouping;
  locations?: Locator;
  /** For sites: the choice by which the points are found among the locations. */
  pointsKey?: string;
  /** The columns by which the rows were found there. */
  keyColumns?: number[];
  limits: Limits;
}

/** How a table is divided into problems. */
export interface Grouping {
  /** Of the columns. A table of sites may have only some of the points' columns, or none. */
  names: string[];
  /** By key, in the order of their first rows. The rows include those that have a fault. */
  groups: Map<string, { values: string[]; rows: Row[] }>;
  faults: RowFaults;
}

/** A row for each place, for the rules that can be read only when all files are. */
export interface PlaceRows {
  table: Table;
  fields: Map<Field, number>;
  options: PlaceOptions;
}

/** With `geographic`, the coordinates are latitude and longitude, in that order. */
export interface Position {
  columns: number[];
  geographic: boolean;
  /** Set if nothing names the columns as coordinates. */
  isGuess?: boolean;
  /** Set if one column holds both coordinates. It gives none for an empty shape, and `undefined` for a bad cell. */
  split?(cell: Cell): number[] | undefined;
}
