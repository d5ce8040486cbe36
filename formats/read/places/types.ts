import type { Limits } from "../../../shared/limits.js";
import type { PointObject, SiteObject } from "../../../shared/schema/data.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import type { Cell } from "../grid.js";
import type { SiteChoices } from "../report.js";

export type Place = PointObject & SiteObject;
export type PlaceKind = "point" | "site";

export interface PlaceOptions {
  kind: PlaceKind;
  choices: FileChoices & SiteChoices;
  hasSites: boolean;
  /** With a file of costs, coordinates are only drawn, so none are guessed. */
  hasCosts: boolean;
  /** Whether the coordinate columns in `choices` are those of the points, and not the user's. */
  followsPoints?: boolean;
  limits: Limits;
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
