/** The rows and columns of a matrix that hold no costs, but values of the points or the sites, such as demands. */
import { InputError } from "../../../shared/errors.js";
import type { Place, PlaceKind } from "../places/types.js";
import { hasName, NAMES } from "../vocabulary.js";
import { quote, quoteAll, wordsOf } from "../words.js";
import type { CostContext, PlaceList } from "./labels.js";
import type { Matrix } from "./matrix.js";

type Field = "demand" | "weight" | "capacity" | "openingCost";

export interface BorderLine {
  label: string;
  kind: PlaceKind;
  /** Absent for a line that describes the places, but is not a field of the model. */
  field?: Field;
  values: (number | null)[];
}

const KINDS: Record<Field, PlaceKind> = { demand: "point", weight: "point", capacity: "site", openingCost: "site" };
const FIELD_NAMES: Record<Field, RegExp> = {
  demand: /^(?:total)?(?:demands?|requirements?|bedarf|nachfrage|demand[ae])(?:kg|t|units?|pallets)?$/,
  weight: NAMES.weight,
  capacity: /^(?:total|max)?(?:capacity|capacities|supply|kapazitat|capacite|capacidad)(?:kg|t|units?|pallets)?$/,
  openingCost: /^(?:opening|open|fixed|setup)costs?(?:eur|usd)?$|^fixkosten$/,
};
/** A column with one of these words in its name describes the points, and is unlikely to be a site. */
const DESCRIPTIVE =
  /^(?:id|demand|weight|pop\d*|population\d*|households|quantity|qty|anzahl|menge|volume|orders|pallets|lat|latitude|lon|lng|longitude|mean|average|stddev)$/;

/** The margins that a pivot table or a formula adds. */
const SUMMARY = /^(?:all|mean|average|avg|median|minimum|maximum)$/;
const EXTREME = /^(?:min|max|nearest|closest|best)(?:cost|dist|distance|time|km)?$/;

function fieldOf(label: string): Field | undefined {
  return (Object.keys(FIELD_NAMES) as Field[]).find((field) => hasName(label, FIELD_NAMES[field]));
}

/** A row of demands or a column of capacities, as in a transport tableau, shows that the rows are the sites. */
export function hasSitesInRows({ rowLabels = [], columnLabels = [] }: Matrix): boolean | undefined {
  const has = (labels: string[], kind: PlaceKind): boolean =>
    labels.map(fieldOf).some((field) => field && KINDS[field] === kind);
  if (has(columnLabels, "point") || has(rowLabels, "site")) return false;
  return has(rowLabels, "point") || has(columnLabels, "site") || undefined;
}

/** Takes the border off a matrix whose rows are the points. A label that is a place's id is never a border. */
export function borderOf(
  matrix: Matrix,
  { points, sites, choices, warnings }: CostContext,
): { matrix: Matrix; border: BorderLine[] } {
  const { costs, rowLabels, columnLabels } = matrix;
  const ids = new Set([...(points?.ids ?? []), ...(sites?.ids ?? [])]);
  const isBorder = (label: string | undefined, isColumn: boolean): boolean => {
    if (label === undefined || ids.has(label)) return false;
    if (fieldOf(label)) return true;
    const isPlaceToo = (isColumn ? rowLabels : columnLabels)?.includes(label);
    if (choices.costRows) return false;
    if (hasName(label, SUMMARY)) return true;
    return (
      isColumn && !isPlaceToo && (hasName(label, EXTREME) || wordsOf(label).some((word) => DESCRIPTIVE.test(word)))
    );
  };
  const [allRows, allColumns] = [[...costs.keys()], [...costs[0].keys()]];
  const rows = allRows.filter((row) => !isBorder(rowLabels?.[row], false));
  const columns = allColumns.filter((column) => !isBorder(columnLabels?.[column], true));
  if (rows.length === allRows.length && columns.length === allColumns.length) return { matrix, border: [] };
  const lineOf = (label: string, kind: PlaceKind, values: BorderLine["values"]): BorderLine => {
    const field = fieldOf(label);
    if (field && KINDS[field] !== kind) {
      throw new InputError(
        `${quote(label)} is given for each ${kind}, but belongs to a ${KINDS[field]}. Say what the rows are with --cost-rows.`,
      );
    }
    return { label, kind, field, values };
  };
  const border = [
    ...(columnLabels ?? []).flatMap((label, column) =>
      isBorder(label, true)
        ? [
            lineOf(
              label,
              "point",
              rows.map((row) => costs[row][column]),
            ),
          ]
        : [],
    ),
    ...(rowLabels ?? []).flatMap((label, row) =>
      isBorder(label, false)
        ? [
            lineOf(
              label,
              "site",
              columns.map((column) => costs[row][column]),
            ),
          ]
        : [],
    ),
  ];
  for (const [kind, side, noun] of [
    ["point", sites, "sites"],
    ["site", points, "points"],
  ] as const) {
    const unused = border.filter((line) => !line.field && line.kind === kind).map(({ label }) => label);
    if (unused.length === 0 || side) continue;
    warnings.push(`Left out, as not the names of ${noun}: ${quoteAll(unused)}. To keep them, set --cost-rows.`);
  }
  const inner = {
    costs: rows.map((row) => columns.map((column) => costs[row][column])),
    rowLabels: rowLabels && rows.map((row) => rowLabels[row]),
    columnLabels: columnLabels && columns.map((column) => columnLabels[column]),
  };
  return { matrix: inner, border };
}

/** Gives the places their values from the border. `lines` holds each place's row or column. */
export function fillFromBorder(
  given: PlaceList | undefined,
  lines: number[],
  kind: PlaceKind,
  border: BorderLine[],
  { notes, reading }: CostContext,
): PlaceList | undefined {
  const own = border.filter((line) => line.kind === kind && line.field);
  if (own.length === 0) return given;
  const places = lines.map((_, at): Place => {
    const place = given?.[at];
    return Array.isArray(place) ? { coords: place } : { ...place };
  });
  for (const { label, field, values } of own) {
    if (!field) continue;
    for (const [at, place] of places.entries()) {
      const value = values[lines[at]];
      const name = `${kind} ${quote(place.id ?? at + 1)}`;
      if (value === null && kind === "point") throw new InputError(`${quote(label)} has no value for ${name}.`);
      if (value === null) continue;
      if ((place[field] ?? value) !== value) {
        throw new InputError(
          `${quote(label)} is ${value} for ${name}, whose own ${field} is ${place[field]}. Give it in one place.`,
        );
      }
      place[field] = value;
    }
    reading.used = { ...reading.used, [field]: label };
    notes.push(`Read ${quote(label)} as each ${kind}'s ${field}.`);
  }
  return places;
}
