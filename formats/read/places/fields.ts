/** Chooses the columns that give the fields of points and sites, such as demand, and warns of likely ones left out. */
import { distance } from "fastest-levenshtein";
import { InputError } from "../../../shared/errors.js";
import { findColumn, holdsNumbers, isNone } from "../columns.js";
import { isFilled } from "../grid.js";
import { isNumeric } from "../numbers.js";
import { cellsOf, type Table } from "../table.js";
import { isYesNo } from "../values.js";
import { FIELD_WORDS, hasName, NAMES } from "../vocabulary.js";
import { keyOf, quoteAll, wordsOf } from "../words.js";
import { competitorAdvice, mayMarkRequired } from "./required.js";
import { FIELDS, type Field, type PlaceOptions } from "./types.js";

export const FLAGS: Record<Field, string> = {
  demand: "--demand",
  weight: "--weight",
  capacity: "--site-capacity",
  openingCost: "--site-opening-cost",
  required: "--site-required",
  minLoad: "--site-min-load",
  split: "--split",
  currentSite: "--current-site",
  fixedSite: "--fixed-site",
  unitCost: "--site-unit-cost",
  closingCost: "--site-closing-cost",
  excluded: "--site-excluded",
};

const MEANINGS: Record<Field, string> = {
  demand: "the demand, but each point counts 1",
  weight: "a load or a weight, but is not used",
  capacity: "the capacity, but is not used",
  openingCost: "the opening cost, but is not used",
  required: "the sites that must open, but is not used",
  minLoad: "the minimum load, but is not used",
  split: "the points that may be shared among centers, but is not used",
  currentSite: "the site that serves each point today, but is not used",
  fixedSite: "the site that must serve each point, but is not used",
  unitCost: "the cost of each unit served, but is not used",
  closingCost: "the closing cost, but is not used",
  excluded: "the sites that stay closed, but is not used",
};

const AMOUNTS = ["demand", "weight", "capacity", "openingCost", "minLoad", "unitCost", "closingCost"] as const;

export function isAmount(field: Field): field is (typeof AMOUNTS)[number] {
  return AMOUNTS.some((own) => own === field);
}

function mayHold(table: Table, column: number, field: Field): boolean {
  if (field === "required") return mayMarkRequired(table, column);
  if (field !== "split" && field !== "excluded") return !isAmount(field) || holdsNumbers(table, column);
  const cells = cellsOf(table.rows, column).filter(isFilled);
  // A number other than 0 and 1 shows a count, and a stray word does not change what the column is for.
  return cells.every((cell) => isYesNo(cell) || !isNumeric(cell)) && (cells.length === 0 || cells.some(isYesNo));
}

export function fieldColumns(table: Table, { kind, choices }: PlaceOptions, taken: number[]): Map<Field, number> {
  const fields = new Map<Field, number>();
  for (const field of FIELDS[kind]) {
    const choice = choices[field];
    if (choice !== undefined && !isNone(table, choice)) fields.set(field, findColumn(table, choice, FLAGS[field]));
  }
  const chosen = [...taken, ...fields.values()];
  for (const field of FIELDS[kind]) {
    if (choices[field] !== undefined) continue;
    const matches = [...(table.header ?? []).entries()].filter(
      ([column, name]) =>
        // "Weight (kg)" is a load to carry, not a multiplier of cost.
        (field === "weight" ? NAMES.weight.test(keyOf(name)) : hasName(name, NAMES[field])) &&
        !chosen.includes(column) &&
        // Tables of measurements have a column "split" that says train or test.
        (field !== "split" || mayHold(table, column, field)),
    );
    if (matches.length > 1) {
      const names = quoteAll(matches.map(([column]) => table.names[column]));
      throw new InputError(`Several columns could be the ${field}: ${names}. Choose with ${FLAGS[field]}.`);
    }
    if (matches.length === 1) fields.set(field, matches[0][0]);
  }
  return fields;
}

export function unusedFieldWarnings(
  table: Table,
  { kind, choices, hasSites }: PlaceOptions,
  fields: Map<Field, number>,
  taken: Set<number>,
  likely: (field: Field) => number | undefined,
): string[] {
  const unused = (field: Field, isNamed: (name: string) => boolean): string[] =>
    table.names.filter((name, column) => {
      if (taken.has(column) || !isNamed(name)) return false;
      return mayHold(table, column, field);
    });
  const warnings = FIELDS[kind].flatMap((field) => {
    if (fields.has(field) || choices[field] !== undefined) return [];
    const named = table.names[likely(field) ?? -1];
    const names = unused(field, (name) => (suggests(name, field) && !isOtherCost(name, field)) || name === named);
    if (names.length === 0) return [];
    const flags = field === "weight" && !fields.has("demand") ? "--demand or --weight" : FLAGS[field];
    return [
      `${quoteAll(names)} may be ${MEANINGS[field]}. Name the column with ${flags}, or set ${FLAGS[field]} to none.${field === "required" ? competitorAdvice(table) : ""}`,
    ];
  });
  if (kind === "site" || hasSites) return warnings;
  // A point's "unit cost" is more often that of its goods.
  const ofSites = FIELDS.site
    .filter((field) => field !== "unitCost")
    .flatMap((field) => unused(field, (name) => hasName(name, NAMES[field])));
  if (ofSites.length > 0) {
    warnings.push(`Not used, as only sites have it: ${quoteAll(ofSites)}. To use it, give this file with --sites too.`);
  }
  return warnings;
}

/** "Handling cost" has the word of an opening cost, but says more. */
function isOtherCost(name: string, field: Field): boolean {
  return field === "openingCost" && (suggests(name, "unitCost") || suggests(name, "closingCost"));
}

/** Whether a name has the field's word in it, or is the field misspelled. */
function suggests(name: string, field: Field): boolean {
  const key = keyOf(name);
  const isNear = key[0] === field[0] && distance(key, field.toLowerCase()) <= (key.length === field.length ? 2 : 1);
  // "maxload" is a capacity, though it is two letters from "minload".
  const isTypo = isNear && !Object.values(FIELD_WORDS).some((words) => words.test(key));
  return isTypo || [key, ...wordsOf(name)].some((word) => FIELD_WORDS[field].test(word));
}
