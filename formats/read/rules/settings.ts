/** A sheet of settings: in each row a name, its value, and any remarks. */
import { InputError } from "../../../shared/errors.js";
import { type FileChoices, fileChoicesSchema } from "../../../shared/schema/file.js";
import { type Model, modelSchema } from "../../../shared/schema/model.js";
import { parseShape } from "../../../shared/validate/shape.js";
import { type Cell, columnLetters, isFilled, type Row } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { findDemand, LIMIT_NAMES, LIMITS, type Limit, limitedBy } from "../places/further.js";
import type { Remarks } from "../report.js";
import { numberReader, readYesNo, type Source } from "../values.js";
import { kebabCase, keyOf, quote, withoutUnit } from "../words.js";
import { didYouMean } from "./names.js";
import type { RuleSheet } from "./sheet.js";

/** The lists of a model are stated by other columns and sheets. */
const ELSEWHERE: Partial<Record<keyof Model, string>> = {
  requiredSites: 'a column "required" of the sites',
  excludedSites: 'a column "excluded" of the sites',
  fixedAssignments: 'a column "fixed site" of the points',
  groups: 'a sheet "Groups"',
  capacities: 'a row such as "orders capacity" for each demand',
  minLoads: 'a row such as "orders min load" for each demand',
};
const CHOICES = ["demand", "weight", "demands", "unit", "metric", "neighbours", "link"] as const;
const NAMES = [...modelSchema.keyof().options, ...CHOICES];
const HEADER = /^(?:value|values|wert|valeur|valor)$/;

type Name = (typeof NAMES)[number];

interface Setting {
  label: string;
  name: Name | undefined;
  row: Row;
  /** That of the value. */
  column: number;
}

function isChoice(name: Name | undefined): name is (typeof CHOICES)[number] {
  return CHOICES.some((own) => own === name);
}

function nameOf(label: string): Name | undefined {
  // "Capacity (orders)" is not the capacity.
  const keys = [label, ...(/^(?:capacity|min\W*load)\b/i.test(label) ? [] : [withoutUnit(label)])].map(keyOf);
  return NAMES.find((name) => keys.includes(name.toLowerCase()));
}

export class Settings {
  private readonly settings: Setting[];

  constructor(
    private readonly sheet: RuleSheet,
    private readonly given: FileChoices,
  ) {
    const all = sheet.rows.map((row): Setting => {
      const at = row.cells.findIndex(isFilled);
      const label = String(row.cells[at]);
      return { label, name: nameOf(label), row, column: at + 1 };
    });
    // A row of one cell is a heading, or a setting that is left open.
    const stated = all.filter(({ row }) => row.cells.filter(isFilled).length > 1);
    const settings = stated.filter((own, at) => at > 0 || !HEADER.test(keyOf(`${cellOf(own)}`)));
    const isLimit = ({ label }: Setting): boolean => LIMIT_NAMES.some((own) => LIMITS[own].pattern.test(keyOf(label)));
    const isKnown = all.some(({ name }) => name) || (given.demands !== undefined && settings.some(isLimit));
    if (!isKnown && settings.length > 0) sheet.leave("no row starts with the name of a setting, such as rate");
    this.settings = isKnown ? settings.filter((own) => isFilled(cellOf(own))) : [];
  }

  private where({ row }: Setting): string {
    return `${this.sheet.title}, row ${row.number}`;
  }

  /** The choices of columns and units that the caller has not made. */
  choices({ notes }: Remarks): FileChoices {
    const choices: FileChoices = {};
    for (const setting of this.settings) {
      const { name } = setting;
      if (!isChoice(name)) continue;
      const value = String(cellOf(setting));
      const given = this.given[name];
      if (given === undefined) Object.assign(choices, this.checked(setting, fileChoicesSchema, { [name]: value }));
      else if (given !== value) notes.push(`--${name} overrides ${quote(value)} in the sheet of settings.`);
    }
    return choices;
  }

  /** `demands` are the names of the points' further demands. */
  model(demands: string[], { notes }: Remarks): Model {
    const model: Model = {};
    const read = new Map<string, Setting>();
    for (const setting of this.settings) {
      const { name } = setting;
      const limit = name ? undefined : this.limitOf(setting, demands);
      const path = name ?? limit?.join(".") ?? "";
      const earlier = read.get(path);
      if (earlier)
        throw new InputError(`${this.where(setting)}: row ${earlier.row.number} sets ${path} too. Keep one.`);
      read.set(path, setting);
      if (isChoice(name)) continue;
      if (name && ELSEWHERE[name]) throw new InputError(`${this.where(setting)}: give ${name} as ${ELSEWHERE[name]}.`);
      const value = this.parsed(setting);
      if (limit && value === null) continue;
      const own = limit ? { [limit[0]]: { ...model[limit[0]], [limit[1]]: value } } : { [path]: value };
      Object.assign(model, this.checked(setting, modelSchema, own));
    }
    const listed = [...read].map(
      ([path, own]) => `${path} ${isNumeric(cellOf(own)) ? cellOf(own) : quote(cellOf(own))}`,
    );
    if (listed.length > 0) notes.push(`Read the settings: ${listed.join("; ")}.`);
    return model;
  }

  private limitOf(setting: Setting, demands: string[]): [Limit, string] {
    const { label } = setting;
    for (const limit of LIMIT_NAMES) {
      const demand = limitedBy(label, limit, demands);
      if (demand !== undefined) return [limit, demand];
    }
    const near = didYouMean(
      label,
      NAMES.map((name) => kebabCase(name).replaceAll("-", " ")),
    );
    const stem = LIMIT_NAMES.flatMap((own) => LIMITS[own].pattern.exec(keyOf(label))?.slice(1) ?? []).find(Boolean);
    if (!near && stem) findDemand(stem, demands, this.where(setting));
    const advice = near ?? "A setting has the name of a field of the model, such as rate or max centers.";
    throw new InputError(`${this.where(setting)}: there is no setting ${quote(label)}. ${advice}`);
  }

  private parsed(setting: Setting): unknown {
    const { name, row, column } = setting;
    const text = String(cellOf(setting));
    if (/^none$/i.test(text)) return null;
    if (name === "goal") return text.toLowerCase();
    const source: Source = { names: row.cells.map((_, at) => columnLetters(at + 1)), rowNoun: "Row" };
    const percent = name === "minCoverage" ? /^(\d+(?:\.\d+)?)\s*%$/.exec(text)?.[1] : undefined;
    if (percent) return Number(`${percent}e-2`);
    return this.placed(`${this.sheet.title}:`, () =>
      name === "splitDemand" || name === "contiguous"
        ? readYesNo(source, row, column)
        : numberReader(source, this.given.decimal, () => undefined)(row, column),
    );
  }

  private checked(setting: Setting, schema: typeof modelSchema | typeof fileChoicesSchema, value: object): object {
    this.placed(`${this.where(setting)}:`, () => parseShape(schema, value));
    return value;
  }

  private placed<Value>(where: string, read: () => Value): Value {
    try {
      return read();
    } catch (error) {
      throw error instanceof InputError ? new InputError(`${where} ${error.message}`) : error;
    }
  }
}

function cellOf({ row, column }: Setting): Cell {
  return row.cells[column] ?? "";
}
