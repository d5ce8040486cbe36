/** Doubts that only show when the files and the choices are seen together. */
import { InputError } from "../../shared/errors.js";
import type { Data, Reading } from "../../shared/schema/data.js";
import type { ColumnsReport, FileChoices } from "../../shared/schema/file.js";
import { isFilled } from "./grid.js";
import { isNumeric } from "./numbers.js";
import type { Place } from "./places/types.js";
import { axisColumns, hasName, NAMES } from "./vocabulary.js";
import { quoteAll, wordsOf } from "./words.js";

const LABELS = [NAMES.id, NAMES.code, NAMES.index, NAMES.number, NAMES.postal];
const OF_SITES = [NAMES.capacity, NAMES.minLoad, NAMES.openingCost, NAMES.required];
const NOT_AN_AMOUNT = /^(?:id|no|year|date|phone|tel|fax|altitude|elevation|class|cluster|group|zone)$/;

function somePlace(places: unknown, holds: (place: Place) => boolean): boolean {
  return Array.isArray(places) && places.some((place) => holds(Object(place)));
}

/** The columns of numbers that nothing uses, and whose names do not mark them as labels or positions. */
function unusedAmounts({ columns, preview, used }: ColumnsReport, sites: ColumnsReport | undefined): string[] {
  const taken = [...Object.values(used), ...Object.values(sites?.used ?? {}), Object.values(used.demands ?? {})].flat();
  const axes = (["lat", "lon", "x", "y", "z"] as const).flatMap((axis) => axisColumns(columns, axis));
  return columns.filter((name, column) => {
    if (taken.includes(name) || axes.includes(column) || /^column \d+$/.test(name)) return false;
    if (
      [...LABELS, ...OF_SITES].some((pattern) => hasName(name, pattern)) ||
      NOT_AN_AMOUNT.test(wordsOf(name).at(-1) ?? "")
    )
      return false;
    const cells = preview.map((row) => row[column]).filter(isFilled);
    return cells.length > 0 && cells.every(isNumeric);
  });
}

/** Limits in a file of sites are nearly always in the unit of a column of the points. */
export function countedPointsDoubt(
  data: Data,
  [points, sites]: [ColumnsReport, ColumnsReport?],
  { demand }: FileChoices,
): string[] {
  const isLimited = somePlace(data.sites, ({ capacity, minLoad }) => (capacity ?? minLoad) !== undefined);
  if (!isLimited || demand !== undefined || somePlace(data.points, (point) => point.demand !== undefined)) return [];
  const amounts = unusedAmounts(points, sites);
  if (amounts.length === 0) return [];
  const limits = somePlace(data.sites, ({ capacity }) => capacity !== undefined) ? "capacities" : "minimum loads";
  return [
    `The sites' ${limits} count points, as no column is the demand, and ${quoteAll(amounts)} ` +
      `${amounts.length === 1 ? "is" : "are"} not used. Name the column with --demand, or set --demand to none.`,
  ];
}

export function degreesAsPlaneDoubt(data: Data, { metric, coords }: FileChoices): string[] {
  const isPlanar = metric === "euclidean" || metric === "sqeuclidean" || metric === "manhattan";
  if (!isPlanar || coords !== undefined || data.costs || data.pairs) return [];
  if (!somePlace(data.points, ({ lat }) => lat !== undefined)) return [];
  return [
    `The metric ${metric} takes latitude and longitude as a plane, so distances come from degrees, and those to ` +
      "the east and west are stretched. Leave out --metric for kilometres, or confirm the columns with --coords.",
  ];
}

/** A unit only labels costs, and must not label them wrongly. */
export function refuseOtherUnit({ unit }: FileChoices, { distanceUnit }: Reading): void {
  if (unit === undefined || distanceUnit === undefined || unit === distanceUnit) return;
  throw new InputError(`--unit is ${unit}, but the costs are in ${distanceUnit}, and are not converted. Leave it out.`);
}

/** A file of sites or of costs may be a whole request, of which only that part is read. */
export function unusedFieldsDoubt(fields: string[]): string[] {
  if (fields.length === 0) return [];
  return [`Not used from this file: ${quoteAll(fields)}. Give that in the file of points, or remove it.`];
}
