/** What a cell of a matrix may hold. */
import type { Cell } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { isQuantity } from "./quantities.js";

const FORBIDDEN = /^(?:|-|inf|infinity|∞|null)$/i;

export function isForbidden(cell: Cell): boolean {
  return typeof cell === "string" && FORBIDDEN.test(cell);
}

export function isText(cell: Cell): boolean {
  return !isForbidden(cell) && !isNumeric(cell) && !isQuantity(cell);
}
