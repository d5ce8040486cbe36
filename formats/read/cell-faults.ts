/** The cells of a workbook that should have a value and have none: errors, and formulas that were never calculated. */
import type { Cell } from "./grid.js";

const UNSAVED = /^=\(no saved value in ([A-Z]+\d+)\)$/;
const ERROR =
  /^#(?:N\/A|NULL!|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|SPILL!|CALC!|FIELD!|BLOCKED!|CONNECT!|BUSY!|UNKNOWN!|ERROR!|GETTING_DATA)$/;

/** What stands in a grid for a formula with no saved value. It is text, so it is neither empty nor a number. */
export function unsavedFormula(address: string): Cell {
  return `=(no saved value in ${address})`;
}

export function isUnsavedFormula(cell: Cell | undefined): boolean {
  return typeof cell === "string" && UNSAVED.test(cell);
}

/** Such as `#DIV/0!` or `#N/A`, which a CSV saved from a spreadsheet has too. */
export function isErrorValue(cell: Cell | undefined): boolean {
  return typeof cell === "string" && ERROR.test(cell);
}

/** The sentences that refuse a formula with no saved value, and `undefined` for any other cell. */
export function unsavedFormulaMessage(cell: Cell | undefined): string | undefined {
  const address = typeof cell === "string" ? UNSAVED.exec(cell)?.[1] : undefined;
  return (
    address &&
    `Cell ${address} is a formula with no saved value. Open the workbook in a spreadsheet, let it calculate, and save it.`
  );
}
