/** Reads the rows of a long table in batches, and keeps three numbers of each. */
import { InputError } from "../../../shared/errors.js";
import type { Pair } from "../../../shared/schema/data.js";
import { isErrorValue, isUnsavedFormula } from "../cell-faults.js";
import { type Cell, isFilled, type Row, tooMany, widthOf } from "../grid.js";
import { cellsOf, withoutGuard } from "../table.js";
import { badCell, type Source } from "../values.js";
import { FOOTNOTE, TOTAL } from "../vocabulary.js";
import { QUOTE_FIX } from "../widths.js";
import { count, quote } from "../words.js";
import { PairStatuses } from "./engine-status.js";
import { type CostContext, labelOf } from "./labels.js";
import { FieldValues } from "./long-fields.js";
import type { LongLayout } from "./long-layout.js";
import { costReader } from "./quantities.js";

export interface LongTable {
  /** The labels of origins and of destinations, in the order in which they first appear. */
  labels: [string[], string[]];
  names: [string, string];
  isOriginLeft: boolean;
  /** The positions of two labels, and a cost. */
  pairs: Pair[];
  fields: FieldValues[];
}

/** How routing tools write that there is no route. A spreadsheet's error, such as #REF!, is refused instead. */
const UNREACHABLE = /^(?:|-|na|nan|null|<null>|none|\\N|inf|infinity|∞)$/i;

const MOST_FOOTERS = 10;

/** Totals and footnotes lack a point or a site. */
function isFooter(cells: Cell[], { origin, destination }: LongLayout): boolean {
  if (isFilled(cells[origin]) && isFilled(cells[destination])) return false;
  const first = String(cells.find(isFilled));
  return TOTAL.test(first) || FOOTNOTE.test(first);
}

function pairsOf(blocks: Float64Array[], pairCount: number): Pair[] {
  const pairs = new Array<Pair>(pairCount);
  let next = 0;
  for (const block of blocks) {
    for (let at = 0; at < block.length; at += 3) pairs[next++] = [block[at], block[at + 1], block[at + 2]];
  }
  return pairs;
}

export function readLongTable(
  batches: Iterable<Cell[][]>,
  layout: LongLayout & { delimiter?: string },
  context: CostContext,
): LongTable {
  const { names, firstRow, width, origin, destination, cost, status, sample, delimiter } = layout;
  const { limits, notes, reading } = context;
  reading.used = { distance: names[cost] };
  const source: Source = { names, rowNoun: "Row", delimiter };
  const readCost = costReader(source, () => cellsOf(sample, cost), names[cost], context);
  const fields = layout.fields.map((field) => new FieldValues(field, source, sample, context));
  // These are the columns that `siteq distances` writes.
  const isOwnTable = delimiter !== undefined && names[0] === "point" && names[1] === "site" && width === 3;
  const labels: LongTable["labels"] = [[], []];
  const [originOf, destinationOf] = [origin, destination].map((column, end) => {
    const positions = new Map<Cell, number>();
    return (row: Row): number => {
      const cell = row.cells[column] ?? "";
      const known = positions.get(cell);
      if (known !== undefined) return known;
      if (cell === "" || isErrorValue(cell) || isUnsavedFormula(cell)) throw badCell(source, row, column, "");
      const label = isOwnTable ? withoutGuard(labelOf(cell)) : labelOf(cell);
      // A workbook can hold one label both as text and as a number.
      const position = positions.get(label) ?? labels[end].push(label) - 1;
      if (position >= limits.points) throw tooMany("points or sites", limits, "points");
      positions.set(cell, position).set(label, position);
      return position;
    };
  });
  const statuses = new PairStatuses((from, to) => `${quote(labels[0][from])} and ${quote(labels[1][to])}`);
  // The pairs are built at the end. Millions of them in the heap would let the garbage of parsing pile up beside them.
  const blocks: Float64Array[] = [];
  let pairCount = 0;
  let number = 0;
  let unreachable = 0;
  let footers = 0;
  let usualLength: number | undefined;
  for (const batch of batches) {
    const numbers: number[] = [];
    for (const cells of batch) {
      if (++number < firstRow || !cells.some(isFilled)) continue;
      usualLength ??= Math.max(width, cells.length);
      if (delimiter && (cells.length > usualLength || widthOf(cells) > width)) {
        throw new InputError(
          `Row ${number} has ${count(cells.length, "cell")}, but the table has ${width} columns. ${QUOTE_FIX}.`,
        );
      }
      // Files that were joined end to end repeat their header.
      if (cells[cost] === names[cost] && cells[origin] === names[origin]) continue;
      if (isFooter(cells, layout)) {
        notes.push(`Skipped as not data: row ${number} (${quote(cells.find(isFilled) ?? "")}).`);
        if (++footers > MOST_FOOTERS)
          throw new InputError(`Row ${number} and others above it hold totals or notes. Remove them.`);
        continue;
      }
      const row = { number, cells };
      const [from, to] = [originOf(row), destinationOf(row)];
      for (const field of fields) field.add(row, [from, to], labels);
      const hasRoute =
        status < 0 || !isFilled(cells[status]) || statuses.hasRoute({ status: `${cells[status]}` }, from, to);
      if (!hasRoute || UNREACHABLE.test(`${cells[cost] ?? ""}`)) unreachable++;
      else if (++pairCount > limits.matrixCells) throw tooMany("pairs", limits, "matrixCells");
      else numbers.push(from, to, readCost(row, cost));
    }
    blocks.push(Float64Array.from(numbers));
  }
  statuses.report(context);
  const pairs = pairsOf(blocks, pairCount);
  notes.unshift(
    `Read the costs of ${count(pairs.length, "pair")} from ${quote(names[cost])}. A pair that is not listed is forbidden.` +
      (unreachable > 0 ? ` Also forbidden, as the cost is missing: ${count(unreachable, "pair")}.` : ""),
  );
  return { labels, names: [names[origin], names[destination]], isOriginLeft: origin < destination, pairs, fields };
}
