/** Finds a workbook's sheet of settings or of groups. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices } from "../../../shared/schema/file.js";
import { isNone } from "../columns.js";
import { filledRows, type Grid, type Row } from "../grid.js";
import { open } from "../open.js";
import type { Remarks } from "../report.js";
import { ruleSheet, sheetNames } from "../sheet-names.js";
import { hasAxes } from "../sources/sheets.js";
import { typedRows } from "../sources/typed-table.js";
import { listRows, quote } from "../words.js";

export interface RuleSheet {
  /** `The sheet "Settings"`, to start a message. */
  title: string;
  rows: Row[];
  /** Says that the sheet holds something else. That is a refusal if the user chose it. */
  leave(why: string): void;
}

/** It is in the first of the files that has one. */
export async function openRuleSheet(
  files: Uint8Array[],
  purpose: "settings" | "groups",
  choices: FileChoices,
  limits: Limits,
  { warnings }: Remarks,
): Promise<RuleSheet | undefined> {
  const flag = `--${purpose}-sheet`;
  const chosen = choices[`${purpose}Sheet`];
  const found: { bytes: Uint8Array; sheet: string; isListed: boolean }[] = [];
  for (const bytes of files) {
    const names = await sheetNames(bytes, limits);
    const sheet = names && ruleSheet(names, purpose, choices);
    if (sheet !== undefined) found.push({ bytes, sheet, isListed: names?.includes(sheet) ?? false });
  }
  const [first, second] = found.sort((a, b) => Number(b.isListed) - Number(a.isListed));
  if (!first) {
    if (chosen === undefined || isNone({ names: [] }, chosen)) return undefined;
    throw new InputError(`${flag} picks a sheet of a workbook, and neither the points nor the sites are in one.`);
  }
  const content = await open({ ...first, wants: "costs" }, limits);
  const grid: Grid | undefined =
    content.format === "typed"
      ? { name: content.typed.name, rows: [...typedRows(content.typed)].flat(), notes: [] }
      : content.format === "xlsx"
        ? content.grids[0]
        : undefined;
  if (!grid || (chosen === undefined && hasAxes(grid))) return undefined;
  const title = `The sheet ${quote(grid.name ?? "")}`;
  if (second?.isListed) warnings.push(`${title} was read from the workbook of points, and not from that of sites.`);
  const hidden = grid.hidden?.rows.map((number) => ({ number })) ?? [];
  if (hidden.length > 0) warnings.push(`${title} hides ${listRows("row", hidden)}, and hidden rows are read too.`);
  return {
    title,
    rows: filledRows(grid),
    leave(why: string): void {
      if (chosen !== undefined) throw new InputError(`${title} cannot be used, as ${why}.`);
      warnings.push(`${title} is not used, as ${why}. To leave it out, set ${flag} to none.`);
    },
  };
}
