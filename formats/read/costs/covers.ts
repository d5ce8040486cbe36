/** A table of who covers whom. A site serves the points that it covers at no cost, and no others. */
import { InputError } from "../../../shared/errors.js";
import type { Data, Pair } from "../../../shared/schema/data.js";
import type { Cell } from "../grid.js";
import type { CostContext } from "./labels.js";

const YES = /^(?:true|yes|wahr|ja|vrai|oui)$/i;
const NO = /^(?:false|no|falsch|nein|faux|non)$/i;
const TICK = /^[x✓✔y]$/i;

export function isCoverWord(cell: Cell | undefined): boolean {
  return typeof cell === "string" && (YES.test(cell) || NO.test(cell));
}

/** Writes yes and no as 1 and 0. The first row and column may be labels such as "No" or "X", so they need more proof. */
export function withCoverNumbers(rows: Cell[][], startsFile: boolean): Cell[][] {
  return rows.map((cells, row) => {
    const isAllWords = cells.every(isCoverWord);
    return cells.map((cell, column) => {
      if (typeof cell !== "string" || (!isAllWords && (column === 0 || (startsFile && row === 0)))) return cell;
      return YES.test(cell) || TICK.test(cell) ? 1 : NO.test(cell) ? 0 : cell;
    });
  });
}

function* valuesOf({ costs = [], pairs = [] }: Data): Generator<Pair> {
  yield* pairs;
  for (const [point, row] of costs.entries()) {
    for (const [site, cost] of row.entries()) if (cost !== null) yield [point, site, cost];
  }
}

/** The first value that is neither 0 nor 1, and whether there are both. A place is always at 0 from itself. */
function survey(data: Data): { other?: number; hasBoth: boolean } {
  let [hasZero, hasOne] = [false, false];
  const isSquare = !data.sites && (!data.costs || data.costs.length === data.costs[0].length);
  for (const [point, site, value] of valuesOf(data)) {
    if (value !== 0 && value !== 1) return { other: value, hasBoth: false };
    hasOne ||= value === 1;
    hasZero ||= value === 0 && !(isSquare && point === site);
  }
  return { hasBoth: hasZero && hasOne };
}

export function withCovers(data: Data, { choices, notes, warnings, reading }: CostContext): Data {
  if (choices.costValues === "distances") return data;
  const { other, hasBoth } = survey(data);
  if (!choices.costValues) {
    if (hasBoth) {
      warnings.push(
        "Every cost is 0 or 1, and was read as a distance, so 0 is the nearer. " +
          "If 1 means that a site covers a point, set --cost-values to covers. If not, set it to distances.",
      );
    }
    return data;
  }
  if (other !== undefined) {
    throw new InputError(
      `--cost-values is covers, but a cell holds ${other}, and not 1 or 0. For distances, leave it out and set a greatest distance.`,
    );
  }
  reading.distanceUnit = undefined;
  notes.push("A site serves the points for which it has a 1, at no cost, and no others.");
  if (data.costs) return { ...data, costs: data.costs.map((row) => row.map((value) => (value === 1 ? 0 : null))) };
  const pairs = (data.pairs ?? []).filter((pair) => pair[2] === 1).map(([point, site]): Pair => [point, site, 0]);
  if (pairs.length === 0) throw new InputError("No site covers any point.");
  return { ...data, pairs };
}
