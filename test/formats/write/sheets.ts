import { open } from "../../../formats/read/open.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";

/** The rows of each sheet of a workbook, by the sheet's name. A sheet of text alone must be named. */
export async function sheetsOf(bytes: Uint8Array, sheet?: string) {
  const content = await open({ bytes, sheet }, DEFAULT_LIMITS);
  if (content.format !== "xlsx") throw new Error(`It is ${content.format}, not a workbook`);
  return Object.fromEntries(content.grids.map(({ name, rows }) => [name, rows]));
}
