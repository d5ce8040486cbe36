/** Opens a file of locations, in any format that holds places. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { type Attached, open } from "../open.js";
import { prepareDelimited, readDelimited } from "../sources/delimited.js";
import { readJson } from "../sources/json.js";
import { parseJsonText } from "../sources/json-text.js";
import { dataSheets } from "../sources/sheets.js";
import { type Table, tableOf } from "../table.js";
import { namesAxes } from "../vocabulary.js";
import { quote, quoteAll } from "../words.js";

export async function locationsTable(file: Attached<FileChoices>, limits: Limits): Promise<Table> {
  const content = await open({ ...file, wants: "point" }, limits);
  if (content.format === "layer") return content.table;
  if (content.format === "typed") throw new Error("Only costs are opened as a typed table.");
  if (content.format === "csv") {
    const grid = readDelimited(prepareDelimited(content.text), limits);
    return tableOf({ ...grid, notes: content.notes }, "csv", file.header);
  }
  if (content.format === "json") {
    const { points } = readJson(parseJsonText(content.text, limits), file, limits);
    if (!points) throw new InputError("As JSON, it must be GeoJSON or a list of records.");
    return points;
  }
  const grids = dataSheets(content.grids, "point");
  const placed = content.grids.filter(({ rows }) => rows.slice(0, 20).some((cells) => namesAxes(cells.map(String))));
  const [grid, ...others] = placed.length > 0 ? placed : grids;
  const table = tableOf(grid, "xlsx", file.header);
  if (others.length > 0) {
    const names = quoteAll(others.map(({ name = "" }) => name));
    table.warnings.push(`The sheet ${quote(grid.name ?? "")} was read, and not ${names}. Choose with --sheet.`);
  }
  return table;
}
