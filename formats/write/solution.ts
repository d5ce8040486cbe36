import { InputError } from "../../shared/errors.js";
import type { Instance } from "../../shared/instance.js";
import type { Data } from "../../shared/schema/data.js";
import type { Center, Result, Split } from "../../shared/schema/result.js";

/** A result that has an assignment, with the places that it assigns. */
export interface Solution {
  data: Data;
  instance: Instance;
  result: Result;
  assignment: (number | null)[];
  centers: Center[];
  /** Whether CSV and GeoJSON carry the input's columns. A workbook always does. */
  keepColumns: boolean;
}

export type Share = Split["shares"][number];

/** Gives each point's parts, the largest first. A point that is not divided has one. */
export function sharesOf(assignment: (number | null)[], splits: Split[] = []): (point: number) => Share[] {
  const divided = new Map(splits.map(({ point, shares }) => [point, shares]));
  return (point: number): Share[] => divided.get(point) ?? [{ site: assignment[point], share: 1 }];
}

export function centerName({ id, site }: Center): string {
  return id === null ? `site ${site}` : String(id);
}

export function noPicture(): InputError {
  return new InputError("A picture needs coordinates, and this data has only costs. Use html, csv or json.");
}
