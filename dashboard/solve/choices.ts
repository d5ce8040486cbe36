/** The controls that say how the files are read. Each sets a query parameter of the upload. */
import type { FileChoices } from "../../shared/schema/file.js";
import { field, h, select } from "../dom.js";

/** The choices for the file of points, and such as `sites.id` for the other files. */
export type Choices = FileChoices & Record<string, string | boolean | undefined>;
export type Choose = (changes: Choices) => void;

interface Control {
  label: string;
  /** A list to pick from, or a check box. Without either, the value is typed. */
  options?: [value: string, text: string][] | "check";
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
    sheet: { label: "Sheet" },
    encoding: { label: "Encoding" },
    decimal: { label: "Decimal mark", options: MARKS },
    header: { label: "Header row", options: ANSWERS },
    axes: { label: "Axis order", options: AXES },
    skipIncomplete: { label: "Skip rows with no coordinates", options: "check" },
    keepColumns: { label: "Keep columns", options: "check" },
    strict: { label: "Refuse on a warning", options: "check" },
  },
  sites: {
    "sites.lat": { label: "Site latitude" },
    "sites.lon": { label: "Site longitude" },
    "sites.coords": { label: "Site coordinates" },
    "sites.id": { label: "Site name" },
    "sites.capacity": { label: "Site capacity" },
    "sites.openingCost": { label: "Site opening cost" },
    "sites.required": { label: "Site required" },
    "sites.sheet": { label: "Sites sheet" },
    "sites.encoding": { label: "Sites encoding" },
    "sites.decimal": { label: "Sites decimal mark", options: MARKS },
    "sites.header": { label: "Sites header row", options: ANSWERS },
    "sites.axes": { label: "Sites axis order", options: AXES },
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
    "costs.sheet": { label: "Costs sheet" },
    "costs.encoding": { label: "Costs encoding" },
    "costs.decimal": { label: "Costs decimal mark", options: MARKS },
    "costs.header": { label: "Costs header row", options: ANSWERS },
  },
};

/** What the page calls each parameter and form part that a message may name. */
const LABELS = new Map([
  ["?coords", "Coordinates"],
  ["?lat", "Latitude"],
  ["?lon", "Longitude"],
  ["?id", "Name"],
  ["?demand", "Demand"],
  ["?weight", "Weight"],
  ["the form part sites", "Add sites"],
  ["the form part costs", "Add a cost matrix"],
  ...Object.values(CONTROLS).flatMap((own) =>
    Object.entries(own).map(([name, { label }]): [string, string] => [`?${name}`, label]),
  ),
]);

/** The service's messages name query parameters. Here the same choices are controls. */
export function inControlTerms(message: string): string {
  return message.replace(/"[^"]*"|\?\w+(?:\.\w+)?|the form part \w+/g, (found) =>
    LABELS.has(found) ? `“${LABELS.get(found)}”` : found,
  );
}

/** The choices that still hold when one file is replaced or removed. A new file of points keeps its columns. */
export function choicesFor(choices: Choices, changed: string): Choices {
  const partOf = (name: string): string => Object.keys(CONTROLS).find((part) => name in CONTROLS[part]) ?? "file";
  const kept = Object.fromEntries(Object.entries(choices).filter(([name]) => partOf(name) !== changed));
  return changed === "file" ? { keepColumns: true, ...kept } : kept;
}

/** A group of controls for each of `parts`. */
export function readingControls(choices: Choices, parts: string[], choose: Choose): HTMLElement[] {
  const values: Record<string, unknown> = { ...choices };
  const controlOf = ([name, { label, options }]: [string, Control]): HTMLElement => {
    const set = (value: string | boolean): void => choose({ [name]: value || undefined });
    const value = String(values[name] ?? "");
    if (Array.isArray(options)) return field(label, select([["", "detected"], ...options], value, set));
    const input = h(
      "input",
      options ? { type: "checkbox", checked: value !== "", "data-focus": label } : { value, placeholder: "detected" },
    );
    input.addEventListener("change", () => set(options ? input.checked : input.value.trim()));
    return options ? h("label", { class: "check" }, input, label) : field(label, input);
  };
  return parts.map((part) => h("div", { class: "fields" }, ...Object.entries(CONTROLS[part]).map(controlOf)));
}
