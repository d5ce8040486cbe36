/** The column that says which sites must open, also as ArcGIS writes it. */
import { type Cell, isMissing, type Row } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, type Table } from "../table.js";
import { badCell, isYesNo, readYesNo } from "../values.js";
import { keyOf, listRows } from "../words.js";

/** ArcGIS's FacilityType is 0 for a candidate, 1 for a required site, 2 for a competitor and 3 for one that it chose. */
const FACILITY_TYPE = "facilitytype";
const COMPETITOR = /^(?:2(?:\.0)?|competitor)$/i;
const CHOSEN = /^(?:3(?:\.0)?|chosen)$/i;
const STATE = /^(?:open(?:ed)?|closed?|keep|planned|competitor|chosen)$/i;
const KEPT = /^(?:required|existing|mandatory|must open|fixed)$/i;
const OPTIONAL = /^(?:candidate|optional|potential|proposed|new)$/i;
const SMALL_CODE = /^(?:-1|[0-3](?:\.0)?)$/;
const NO_COMPETITORS = "siteq has no competitors, and would open such a site as its own";

/** One value that speaks of opening is enough, as a stray "maybe" does not change what the column is for. */
export function mayMarkRequired({ rows }: Table, column: number): boolean {
  const cells = cellsOf(rows, column).filter((cell) => !isMissing(cell));
  const numbers = cells.filter(isNumeric);
  const isState = (cell: Cell): boolean =>
    !isNumeric(cell) && (isYesNo(cell) || [STATE, KEPT, OPTIONAL].some((words) => words.test(`${cell}`)));
  return cells.some(isState) || 2 * numbers.filter((cell) => SMALL_CODE.test(`${cell}`)).length > numbers.length;
}

/** A sentence on the rows that ArcGIS marks as competitors, if there are any. */
export function competitorAdvice({ names, rows, rowNoun }: Table): string {
  const column = names.findIndex((name) => keyOf(name) === FACILITY_TYPE);
  const rivals = rows.filter(({ cells }) => COMPETITOR.test(`${cells[column]}`));
  if (rivals.length === 0) return "";
  return ` It marks a competitor in ${listRows(rowNoun.toLowerCase(), rivals)}. ${NO_COMPETITORS}, so remove it.`;
}

export function readRequired(table: Table, row: Row, column: number): boolean {
  const cell = `${row.cells[column]}`;
  if (CHOSEN.test(cell) && keyOf(table.names[column]) === FACILITY_TYPE) return false;
  if (COMPETITOR.test(cell) && keyOf(table.names[column]) === FACILITY_TYPE) {
    throw badCell(table, row, column, `marks a competitor. ${NO_COMPETITORS}, so remove it`);
  }
  return KEPT.test(cell) || (!OPTIONAL.test(cell) && readYesNo(table, row, column));
}
