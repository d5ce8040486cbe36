/** The rows and columns of a matrix that hold no costs, but values of the points or the sites, such as demands. */
import { InputError } from "../../../shared/errors.js";
import type { Place, PlaceKind } from "../places/types.js";
import { hasName, NAMES } from "../vocabulary.js";
import { keyOf, quote, quoteAll, wordsOf } from "../words.js";
import { type CostContext, isOff, type PlaceList } from "./labels.js";
import type { Matrix } from "./matrix-shape.js";

type Field = "demand" | "weight" | "capacity" | "openingCost";

export interface BorderLine {
  label: string;
  kind: PlaceKind;
  /** Empty for a line that describes the places, but gives no field of the model. */
  fields: Field[];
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

const POSITION = /^(?:lat|latitude|lon|lng|longitude)$/;
const FIELDS = Object.keys(FIELD_NAMES) as Field[];
const POINT_FIELDS = ["demand", "weight"] as const;

function fieldNamed(label: string): Field | undefined {
  return FIELDS.find((field) => hasName(label, FIELD_NAMES[field]));
}

/** With a file of points, --demand and --weight name columns of that file. */
function fieldsChosen(label: string, { fields, points }: CostContext): Field[] {
  return POINT_FIELDS.filter((field) => {
    const choice = points ? undefined : fields[field];
    return choice && (choice === label || (keyOf(choice) !== "" && keyOf(choice) === keyOf(label)));
  });
}

/** A line gives the fields for which it is chosen, and the one that it is named for, unless a choice rules that out. */
function fieldsOf(label: string, context: CostContext): Field[] {
  const chosen = fieldsChosen(label, context);
  const named = fieldNamed(label);
  if (!named || chosen.includes(named)) return chosen;
  // A weight that is chosen as the demand is a load, and does not multiply the cost.
  const isOverruled = context.fields[named] !== undefined || (chosen.length > 0 && named !== "demand");
  return isOverruled ? chosen : [named, ...chosen];
}

export function namesField(label: string, context: CostContext): boolean {
  return fieldNamed(label) !== undefined || fieldsChosen(label, context).length > 0;
}

function kindOf(label: string, context: CostContext): PlaceKind | undefined {
  const field = fieldsChosen(label, context)[0] ?? fieldNamed(label);
  return field && KINDS[field];
}

/** With no file of points, only the border can give what --demand and --weight name. */
export function refuseAbsentLines({ rowLabels = [], columnLabels = [] }: Matrix, context: CostContext): void {
  const labels = [...columnLabels, ...rowLabels];
  for (const field of context.points ? [] : POINT_FIELDS) {
    const choice = context.fields[field];
    if (choice === undefined || isOff(choice, labels)) continue;
    if (labels.some((label) => fieldsChosen(label, context).includes(field))) continue;
    const known = [...labels].sort((a, b) => Number(!fieldNamed(a)) - Number(!fieldNamed(b)));
    throw new InputError(
      `--${field} names ${quote(choice)}, but the matrix has no such row or column. ` +
        (labels.length > 0 ? `Its labels are ${quoteAll(known)}.` : "Give it in a file of points."),
    );
  }
}

/** A row of demands or a column of capacities, as in a transport tableau, shows that the rows are the sites. */
export function hasSitesInRows(
  { rowLabels = [], columnLabels = [] }: Matrix,
  context: CostContext,
): boolean | undefined {
  const has = (labels: string[], kind: PlaceKind): boolean => labels.some((label) => kindOf(label, context) === kind);
  if (has(columnLabels, "point") || has(rowLabels, "site")) return false;
  return has(rowLabels, "point") || has(columnLabels, "site") || undefined;
}

/** Whether a column's label is rather that of a sum or a property than of a site. */
export function describesRows(label: string): boolean {
  return hasName(label, SUMMARY) || hasName(label, EXTREME) || wordsOf(label).some((word) => DESCRIPTIVE.test(word));
}

/** Takes the border off a matrix whose rows are the points. A label that is a place's id is never a border. */
export function borderOf(matrix: Matrix, context: CostContext): { matrix: Matrix; border: BorderLine[] } {
  const { points, sites, choices, notes, warnings } = context;
  const { costs, rowLabels, columnLabels } = matrix;
  const ids = new Set([...(points?.ids ?? []), ...(sites?.ids ?? [])]);
  const isBorder = (label: string | undefined, isColumn: boolean): boolean => {
    if (label === undefined || (ids.has(label) && fieldsChosen(label, context).length === 0)) return false;
    if (namesField(label, context)) return true;
    const isPlaceToo = (isColumn ? rowLabels : columnLabels)?.includes(label);
    if (choices.costRows) return false;
    if (hasName(label, SUMMARY) || (!isPlaceToo && hasName(label, POSITION))) return true;
    return isColumn && !isPlaceToo && describesRows(label);
  };
  const [allRows, allColumns] = [[...costs.keys()], [...costs[0].keys()]];
  const rows = allRows.filter((row) => !isBorder(rowLabels?.[row], false));
  const columns = allColumns.filter((column) => !isBorder(columnLabels?.[column], true));
  if (rows.length === allRows.length && columns.length === allColumns.length) return { matrix, border: [] };
  const lineOf = (label: string, kind: PlaceKind, values: BorderLine["values"]): BorderLine => {
    const owner = kindOf(label, context);
    if (owner && owner !== kind) {
      throw new InputError(
        `${quote(label)} is given for each ${kind}, but belongs to a ${owner}. Say what the rows are with --cost-rows.`,
      );
    }
    const fields = fieldsOf(label, context);
    if (owner && fields.length === 0) notes.push(`Not used, as another choice is made: ${quote(label)}.`);
    return { label, kind, fields, values };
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
    const unused = border
      .filter((line) => line.kind === kind && !namesField(line.label, context))
      .map(({ label }) => label);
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
  const own = border
    .filter((line) => line.kind === kind)
    .flatMap(({ fields, ...line }) => fields.map((field) => ({ ...line, field })));
  if (own.length === 0) return given;
  const places = lines.map((_, at): Place => {
    const place = given?.[at];
    return Array.isArray(place) ? { coords: place } : { ...place };
  });
  for (const { label, field, values } of own) {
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
