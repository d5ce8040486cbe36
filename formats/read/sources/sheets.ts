/** Picks among the sheets of a workbook, and warns of those that look meant for the model and go unused. */
import { InputError } from "../../../shared/errors.js";
import { isUnsavedFormula } from "../cell-faults.js";
import { shapeOf } from "../cell-shapes.js";
import { type Cell, columnLetters, type Grid } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { degreeColumns } from "../places/degree-names.js";
import { hasName, namesAxes, SHEETS } from "../vocabulary.js";
import { keyOf, listRows, quote, quoteAll } from "../words.js";

const PURPOSES = ["point", "site", "costs"] as const;
type Purpose = (typeof PURPOSES)[number];

/** The position of a sheet, layer or file that the user gave by name or by its number from 1. */
export function pickNamed(names: string[], chosen: string, holder: string): number {
  const stem = (name: string): string => name.replace(/^.*\/|\.\w+$/g, "");
  const at = [
    names.findIndex((name) => keyOf(name) === keyOf(chosen)),
    names.findIndex((name) => keyOf(stem(name)) === keyOf(chosen)),
    Number(chosen) - 1,
  ].find((index) => names[index] !== undefined);
  if (at !== undefined) return at;
  throw new InputError(`There is no sheet ${quote(chosen)}. The ${holder} has ${quoteAll(names)}.`);
}

function isNamedFor({ name = "" }: Grid, purpose: keyof typeof SHEETS): boolean {
  return hasName(name, SHEETS[purpose]);
}

export function hasAxes({ rows }: Grid): boolean {
  return rows.slice(0, 30).some((cells) => {
    const names = cells.slice(0, 100).map(String);
    return namesAxes(names) || degreeColumns(names).length > 0;
  });
}

/** A number, a length of time, two coordinates in one cell, or a formula that may give any of those. */
function mayBeNumber(cell: Cell): boolean {
  return isNumeric(cell) || /^\d+:\d\d/.test(`${cell}`) || isUnsavedFormula(cell) || shapeOf(cell) !== undefined;
}

/**
 * The sheets that may hold the data. One with no numbers counts only if it is named for the purpose and no sheet of
 * another name can stand in for it: a sheet that is named for something else never does.
 */
export function dataSheets(all: Grid[], purpose: Purpose): Grid[] {
  const grids = all.filter((grid) => !(isNamedFor(grid, "settings") || isNamedFor(grid, "groups")) || hasAxes(grid));
  const withNumbers = grids.filter(({ rows }) => rows.some((cells) => cells.some(mayBeNumber)));
  const hasStandIn = withNumbers.some(
    (grid) =>
      isNamedFor(grid, purpose) ||
      (!PURPOSES.some((other) => isNamedFor(grid, other)) && hasAxes(grid) === (purpose !== "costs")),
  );
  const kept = grids.filter((grid) => withNumbers.includes(grid) || (!hasStandIn && isNamedFor(grid, purpose)));
  return [kept, grids].find(({ length }) => length > 0) ?? all;
}

/** The sheet that is named for the purpose, else the first with coordinates, else the longest. */
export function likeliest(grids: Grid[], purpose: Purpose): Grid {
  const placed = purpose === "costs" ? [] : grids.filter(hasAxes);
  return (
    grids.find((grid) => isNamedFor(grid, purpose)) ??
    placed.find((grid) => !isNamedFor(grid, "site") && !isNamedFor(grid, "point")) ??
    placed[0] ??
    grids.reduce((best, grid) => (grid.rows.length > best.rows.length ? grid : best))
  );
}

/** What to add to the refusal of a sheet that the reader chose among several. */
export function sheetAdvice(grids: Grid[], read: Grid): string {
  const others = grids.filter((grid) => grid !== read);
  if (others.length === 0) return "";
  const placed = hasAxes(read) ? [] : others.filter(hasAxes);
  const names = quoteAll((placed.length > 0 ? placed : others).map(({ name = "" }) => name));
  const rest = placed.length > 0 ? `There are coordinates in ${names}` : `The workbook also has ${names}`;
  return ` The sheet ${quote(read.name ?? "")} was read. ${rest}: choose with --sheet.`;
}

/** A hidden column matters only among costs, where it may be a site. In a table of places it is one more property. */
function hiddenWarnings({ hidden }: Grid, purpose: Purpose): string[] {
  const { rows = [], columns = [] } = hidden ?? {};
  const parts = [
    ["row", rows] as const,
    ["column", purpose === "costs" ? columns.map(columnLetters) : []] as const,
  ].filter(([, numbers]) => numbers.length > 0);
  return parts.map(
    ([noun, numbers]) =>
      `Hidden or filtered out, but read: ${listRows(
        noun,
        numbers.map((number) => ({ number })),
      )}. ` + `Delete such ${noun}s to leave them out, or show them to confirm them.`,
  );
}

/** `given` says which other files there are, since those may be this same workbook. */
export function sheetWarnings(
  grids: Grid[],
  read: Grid,
  purpose: Purpose,
  given: { hasSites: boolean; hasCosts: boolean },
): string[] {
  const warnings = hiddenWarnings(read, purpose);
  const others = grids.filter((grid) => grid !== read);
  const unused = (other: Purpose, flag: string): void => {
    const sheet = others.find((grid) => isNamedFor(grid, other));
    if (!sheet) return;
    const fix = `To use it, give the workbook with ${flag} too. To leave it out, name the sheet of points with --sheet.`;
    warnings.push(`The sheet ${quote(sheet.name ?? "")} is not used. ${fix}`);
  };
  if (purpose === "point" && !given.hasSites) unused("site", "--sites");
  if (purpose === "point" && !given.hasCosts) unused("costs", "--costs");
  const rivals = others.filter(
    (grid) =>
      !PURPOSES.some((other) => other !== purpose && isNamedFor(grid, other)) &&
      (purpose === "costs" ? !hasAxes(grid) : hasAxes(grid)),
  );
  // A sheet's name does not settle it if only another sheet has the coordinates, unless that is an answer's centers.
  const isPlaced = given.hasCosts || hasAxes(read) || rivals.every(({ name }) => name === "Centers");
  const isSettled = isNamedFor(read, purpose) && (purpose === "costs" || isPlaced);
  if (rivals.length > 0 && !isSettled) {
    const names = quoteAll(rivals.map(({ name = "" }) => name));
    const asSites = purpose === "point" && !given.hasSites ? " A sheet of sites is given with --sites." : "";
    warnings.push(`The sheet ${quote(read.name ?? "")} was read, and not ${names}. Choose with --sheet.${asSites}`);
  }
  return warnings;
}
