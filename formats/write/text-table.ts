/** A table whose cells are ready to read, for the terminal, the reports and the dashboard. */
import { formatNumber } from "./numbers.js";

export interface TextTable {
  title: string;
  header: string[];
  rows: string[][];
  /** This many columns at the left hold text, and the others hold figures. */
  textColumns: number;
  /** Says how many rows were left out, if any were. */
  more: string | null;
}

export function andMore(count: number): string | null {
  return count > 0 ? `… and ${formatNumber(count)} more.` : null;
}

export function cut<Item>(
  items: Item[],
  most: number,
  row: (item: Item) => string[],
): Pick<TextTable, "rows" | "more"> {
  return { rows: items.slice(0, most).map(row), more: andMore(items.length - most) };
}
