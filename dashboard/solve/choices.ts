/** The controls that say how the files are read. Each sets a query parameter of the upload. */
import { metricSchema } from "../../shared/schema/data.js";
import type { FileChoices } from "../../shared/schema/file.js";
import { field, h, select } from "../dom.js";

export type Part = "file" | "sites" | "costs" | "roads" | "locations";
/** The choices for the file of points, and such as `sites.id` for the other files. */
export type Choices = Omit<FileChoices, "siteGrid" | "maxDistance"> & Record<string, string | boolean | undefined>;
export type Files = Map<Part, File>;
export type Choose = (changes: Choices) => void;

/** One workbook may hold all of these. */
export const TABLE_PARTS = ["file", "sites", "costs"] as const;
export const PARTS: Part[] = [...TABLE_PARTS, "roads", "locations"];
export const NOUNS: Record<Part, string> = {
  file: "points",
  sites: "sites",
  costs: "a cost table",
  roads: "roads",
  locations: "locations",
};
export const SHEET_CHOICES: Record<Part, string> = {
  file: "sheet",
  sites: "sites.sheet",
  costs: "costs.sheet",
  roads: "roads.sheet",
  locations: "locations.sheet",
};

const GROUP_BY = "One problem for each";

interface Control {
  label: string;
  /** A list to pick from, or a check box. Without either, the value is typed. */
  options?: [value: string, text: string][] | "check";
  /** What it shows while nothing is chosen. The default is "detected". */
  blank?: string;
}

const ANSWERS: Control["options"] = [
  ["yes", "yes"],
  ["no", "no"],
];
const MARKS: Control["options"] = [
  [".", "point: 1.5"],
  [",", "comma: 1,5"],
];
const AXES: Control["options"] = ["lat,lon", "lon,lat", "x,y"].map((axes) => [axes, axes]);

/** The controls of each file, by parameter. */
const CONTROLS: Record<string, Record<string, Control>> = {
  file: {
    metric: { label: "Metric", options: metricSchema.options.map((metric) => [metric, metric]) },
    unit: {
      label: "Unit",
      options: [
        ["km", "kilometres"],
        ["mi", "miles"],
      ],
    },
    siteGrid: { label: "Site grid spacing", blank: "no grid" },
    groupBy: { label: GROUP_BY },
    sheet: { label: "Sheet" },
    settingsSheet: { label: "Settings sheet" },
    groupsSheet: { label: "Groups sheet" },
    encoding: { label: "Encoding" },
    decimal: { label: "Decimal mark", options: MARKS },
    header: { label: "Header row", options: ANSWERS },
    axes: { label: "Axis order", options: AXES },
    neighbours: { label: "Neighbours column" },
    link: { label: "Links", blank: "A=B, C=D" },
    skipIncomplete: { label: "Skip rows with no coordinates", options: "check" },
    keepColumns: { label: "Keep columns", options: "check" },
    strict: { label: "Refuse on a warning", options: "check" },
  },
  sites: {
    "sites.sheet": { label: "Sites sheet" },
    "sites.encoding": { label: "Sites encoding" },
    "sites.decimal": { label: "Sites decimal mark", options: MARKS },
    "sites.header": { label: "Sites header row", options: ANSWERS },
    "sites.axes": { label: "Sites axis order", options: AXES },
    "sites.skipIncomplete": { label: "Skip sites with no coordinates", options: "check" },
  },
  costs: {
    costPoint: { label: "Point column" },
    costSite: { label: "Site column" },
    costColumn: { label: "Cost column" },
    costRows: {
      label: "Cost rows",
      options: [
        ["points", "points"],
        ["sites", "sites"],
      ],
    },
    costValues: {
      label: "Cost values",
      options: [
        ["distances", "distances"],
        ["covers", "covers: 1 or 0"],
      ],
    },
    "costs.sheet": { label: "Costs sheet" },
    "costs.encoding": { label: "Costs encoding" },
    "costs.decimal": { label: "Costs decimal mark", options: MARKS },
    "costs.header": { label: "Costs header row", options: ANSWERS },
  },
  roads: {
    travel: {
      label: "Travel",
      blank: "default",
      options: [
        ["car", "by car"],
        ["bike", "by bike"],
        ["foot", "on foot"],
      ],
    },
    maxDistance: { label: "Search roads up to", blank: "any distance" },
    "roads.sheet": { label: "Roads layer" },
    "roads.encoding": { label: "Roads encoding" },
    "roads.decimal": { label: "Roads decimal mark", options: MARKS },
    "roads.header": { label: "Roads header row", options: ANSWERS },
    "roads.axes": { label: "Roads axis order", options: AXES },
  },
  locations: {
    locationKey: { label: "Find locations by" },
    "locations.lat": { label: "Locations latitude" },
    "locations.lon": { label: "Locations longitude" },
    "locations.coords": { label: "Locations coordinates" },
    "locations.sheet": { label: "Locations sheet" },
    "locations.encoding": { label: "Locations encoding" },
    "locations.decimal": { label: "Locations decimal mark", options: MARKS },
    "locations.header": { label: "Locations header row", options: ANSWERS },
    "locations.axes": { label: "Locations axis order", options: AXES },
    "sites.locationKey": { label: "Find the sites' locations by" },
  },
};

/** With no file of points, these apply to the costs, and name a column of that table. */
const OF_COSTS_ALONE: Record<string, Control> = {
  weight: { label: "Weight" },
  demand: { label: "Demand" },
  unit: CONTROLS.file.unit,
};

/** The parameters that choose columns, whose controls list the file's own. */
export const COLUMN_LABELS: Record<string, string> = {
  coords: "Coordinates",
  lat: "Latitude",
  lon: "Longitude",
  id: "Name",
  demand: "Demand",
  weight: "Weight",
  demands: "Further demands",
  split: "May be split",
  currentSite: "Current site",
  fixedSite: "Fixed site",
  groupBy: GROUP_BY,
  "sites.coords": "Site coordinates",
  "sites.lat": "Site latitude",
  "sites.lon": "Site longitude",
  "sites.id": "Site name",
  "sites.capacity": "Site capacity",
  "sites.minLoad": "Site min load",
  "sites.openingCost": "Site opening cost",
  "sites.required": "Site required",
  "sites.capacities": "Site capacity for a further demand",
  "sites.minLoads": "Site min load for a further demand",
  "sites.unitCost": "Site unit cost",
  "sites.closingCost": "Site closing cost",
  "sites.excluded": "Site excluded",
  "sites.groups": "Site groups",
};

/** What the page calls each parameter and form part that a message may name. */
const LABELS = new Map([
  ...Object.entries(COLUMN_LABELS).map(([name, label]): [string, string] => [`?${name}`, label]),
  ["data.neighbours", "Links"],
  ...PARTS.map((part): [string, string] => [`the form part ${part}`, `Add ${NOUNS[part]}`]),
  ...Object.values(CONTROLS).flatMap((own) =>
    Object.entries(own).map(([name, { label }]): [string, string] => [`?${name}`, label]),
  ),
]);

/** The service's messages name query parameters. Here the same choices are controls. */
export function inControlTerms(message: string): string {
  const named = /"[^"]*"|\?\w+(?:\.\w+)?|the form part \w+|(?<=neighbour in )data\.neighbours/g;
  return message
    .replace(
      /"[^"]*"|give the workbook with the form part (\w+) too| \(--weight (?:"(?:[^"\\]|\\.)*"|[^)]*)\)/g,
      (found, part) => (part ? `choose it as ?${part}.sheet` : found.startsWith('"') ? found : ""),
    )
    .replace(named, (found) => (LABELS.has(found) ? `“${LABELS.get(found)}”` : found));
}

export function labelOf(name: string): string {
  return LABELS.get(`?${name}`) ?? name;
}

/** The file that a choice is about. */
export function partOf(name: string): Part {
  return PARTS.find((part) => name in CONTROLS[part]) ?? PARTS.find((part) => name.startsWith(`${part}.`)) ?? "file";
}

/** A choice as its control shows it. */
export function choiceText(name: string, value: string | boolean): string {
  const { options } = CONTROLS[partOf(name)][name] ?? {};
  const text = Array.isArray(options) ? options.find(([own]) => own === value)?.[1] : undefined;
  return value === true ? labelOf(name) : `${labelOf(name)}: ${text ?? (value || "none")}`;
}

export function withoutPart(choices: Choices, part: Part): Choices {
  return Object.fromEntries(Object.entries(choices).filter(([name]) => partOf(name) !== part));
}

/** The parts that have a file of their own, or a sheet in the workbook of the points. */
export function partsInUse(files: Files, choices: Choices): Part[] {
  return PARTS.filter((part) => files.has(part) || choices[SHEET_CHOICES[part]] !== undefined);
}

function controlOf(
  name: string,
  { label, options, blank = "detected" }: Control,
  choices: Choices,
  choose: Choose,
): HTMLElement {
  const set = (value: string | boolean): void => choose({ [name]: value || undefined });
  const value = String(choices[name] ?? "");
  if (Array.isArray(options)) return field(label, select([["", blank], ...options], value, set));
  const input = h(
    "input",
    options ? { type: "checkbox", checked: value !== "", "data-focus": label } : { value, placeholder: blank },
  );
  input.addEventListener("change", () => set(options ? input.checked : input.value.trim()));
  return options ? h("label", { class: "check" }, input, label) : field(label, input);
}

/** How to travel is part of the question, so it is not folded away with the other choices. */
export function travelControl(choices: Choices, choose: Choose): HTMLElement {
  return controlOf("travel", CONTROLS.roads.travel, choices, choose);
}

/** A group of controls for each of `parts`, except those for the parameters that are shown `elsewhere`. */
export function readingControls(choices: Choices, parts: Part[], elsewhere: string[], choose: Choose): HTMLElement[] {
  return parts.map((part) => {
    const all = Object.entries({
      ...CONTROLS[part],
      ...(part === "costs" && !parts.includes("file") && OF_COSTS_ALONE),
    });
    const shown = all.filter(([name]) => !elsewhere.includes(name));
    return h("div", { class: "fields" }, ...shown.map(([name, control]) => controlOf(name, control, choices, choose)));
  });
}
