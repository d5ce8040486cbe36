/** The controls that say what the columns of a file of points or of sites mean. */
import type { ColumnsReport, FileReport } from "../../shared/schema/file.js";
import { button, type Child, field, h, select } from "../dom.js";
import { columnKey } from "./carry-over.js";
import { type Choices, type Choose, COLUMN_LABELS } from "./choices.js";
import { demandBoxes, groupLines, limitLists } from "./list-controls.js";

type List = "demands" | "capacities" | "minLoads" | "groups";
type Role = Exclude<keyof ColumnsReport["used"], "coords" | "lat" | "lon" | "groupBy" | List>;

/** More columns than these are still read, but not offered. */
const MOST_SHOWN = 60;
const PREVIEW_ROWS = 3;
const NOT_SET = "not set";
const ROLES: Record<"file" | "sites", Role[]> = {
  file: ["id", "weight", "demand"],
  sites: ["id", "capacity", "minLoad", "openingCost", "required"],
};
/** These are folded away while none is in use or in doubt. */
const OF_NETWORK: Record<"file" | "sites", { roles: Role[]; lists: List[] }> = {
  file: { roles: ["split", "currentSite", "fixedSite"], lists: ["demands"] },
  sites: { roles: ["unitCost", "closingCost", "excluded"], lists: ["capacities", "minLoads", "groups"] },
};
const HELP: Record<string, string> = {
  weight: "How much a point matters, such as its people. It scales distance and the share served.",
  demand: "How much of a center's capacity a point takes up, such as its pallets.",
  groupBy: "Such as each region or day. Sites that have the same column are grouped too.",
};

export function previewTable({ columns, preview, used }: ColumnsReport, name: string): HTMLElement {
  const inUse = Object.values(used).flatMap((own) => (typeof own === "string" ? own : Object.values(own ?? {})));
  const shown = columns.slice(0, MOST_SHOWN);
  const row = (tag: "th" | "td", cells: string[]): HTMLElement =>
    h("tr", {}, ...shown.map((own, column) => h(tag, { class: inUse.includes(own) && "used" }, cells[column])));
  const body = h("tbody", {}, ...preview.slice(0, PREVIEW_ROWS).map((cells) => row("td", cells)));
  const table = h("table", { class: "preview" }, h("thead", {}, row("th", columns)), body);
  return h("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 }, table);
}

/** `detectedId` are the columns that name the rows unless others are chosen. */
export function columnControls(
  part: "file" | "sites",
  report: FileReport,
  detectedId: string[],
  warnings: string[],
  all: Choices,
  chooseAll: Choose,
): HTMLElement {
  const { columns, used } = (part === "sites" && report.sites) || report;
  const prefix = part === "sites" ? "sites." : "";
  const chosen = (name: string): string | undefined => all[prefix + name] as string | undefined;
  const choose: Choose = (changes): void =>
    chooseAll(Object.fromEntries(Object.entries(changes).map(([name, value]) => [prefix + name, value])));
  const labelled = (name: string, control: HTMLElement): HTMLElement =>
    field(COLUMN_LABELS[prefix + name], control, HELP[name]);
  const keyOf = (name: string): string => columnKey(columns, name);
  const options = columns.slice(0, MOST_SHOWN).map((name): [string, string] => [keyOf(name), name]);
  const [lat, lon] = [chosen("lat") ?? keyOf(used.lat ?? ""), chosen("lon") ?? keyOf(used.lon ?? "")];
  const coords = chosen("coords")?.split(",") ?? used.coords.map(keyOf);
  const namesOf = (role: Role): string[] => [used[role] ?? []].flat();
  const keysOf = (role: Role): string => chosen(role) ?? namesOf(role).map(keyOf).join(",");
  const isDoubted = (name: string): boolean => warnings.some((text) => new RegExp(`\\?${prefix}${name}\\b`).test(text));

  const optional = (role: Role): HTMLElement => {
    const names = role === "id" && detectedId.length > 1 ? detectedId : namesOf(role);
    const joint: [string, string][] = names.length > 1 ? [[names.map(keyOf).join(), names.join(" + ")]] : [];
    // The reader adds the second column only to names that repeat, which no choice of columns does.
    const pick = (key: string): void => choose({ [role]: key === NOT_SET || key === joint[0]?.[0] ? undefined : key });
    // A warning may ask for "none", which cannot be picked while the list already shows it.
    const isOpen = chosen(role) === undefined && names.length === 0 && isDoubted(role);
    const first: [string, string][] = isOpen ? [[NOT_SET, NOT_SET]] : [];
    return labelled(
      role,
      select([...first, ["", "none"], ...joint, ...options], isOpen ? NOT_SET : keysOf(role), pick),
    );
  };
  const degrees = (role: "lat" | "lon", value: string): HTMLElement => {
    const pick = (picked: string): void => {
      const known = (key: string): string | undefined => (options.some(([own]) => own === key) ? key : undefined);
      const pair = { lat: known(lat), lon: known(lon), [role]: known(picked) };
      // Picking the other axis's column swaps the two.
      if (picked !== "" && pair.lat === pair.lon) pair[role === "lat" ? "lon" : "lat"] = known(value);
      choose({ ...pair, coords: undefined });
    };
    return labelled(role, select([["", "not set"], ...options], value, pick));
  };
  const axes = options.map(([key, name]) => {
    const box = h("input", { type: "checkbox", checked: coords.includes(key), "data-focus": prefix + key });
    box.addEventListener("change", () => {
      const keys = box.checked ? [...coords, key] : coords.filter((other) => other !== key);
      choose({ coords: keys.join(",") || undefined, lat: undefined, lon: undefined });
    });
    return h("label", { class: "check" }, box, name);
  });
  // A control that already shows the right column cannot be changed to it, so one button settles all of them.
  const [id, ...amounts] = ROLES[part];
  const { roles, lists } = OF_NETWORK[part];
  const isGuess = ["coords", ...amounts, ...roles].some(isDoubted);
  const confirm = (): void =>
    choose({
      ...(coords.length > 0 ? { coords: coords.join(",") } : used.lat !== null && { lat, lon }),
      ...Object.fromEntries([...amounts, ...roles.filter(isDoubted)].map((role) => [role, keysOf(role)])),
    });
  const legend = h("legend", {}, `${COLUMN_LABELS[`${prefix}coords`]}, instead of latitude and longitude`);
  const network = h(
    "details",
    { open: [...roles, ...lists].some((name) => used[name] || chosen(name) !== undefined || isDoubted(name)) },
    h("summary", {}, `${prefix ? "The sites' columns" : "Columns"} for network design`),
    h(
      "div",
      { class: "columns" },
      h("div", { class: "fields narrow-fields" }, ...roles.map(optional)),
      part === "file" && demandBoxes(report, options, all, chooseAll),
      part === "sites" && h("div", { class: "fields fitted" }, ...limitLists(report, options, all, chooseAll)),
      ...(part === "sites" ? groupLines(options, all, chooseAll) : []),
    ),
  );
  const groupBy = chosen("groupBy");
  // It may have been typed while the file's columns were not known.
  const typed: [string, string][] = groupBy && options.every(([key]) => key !== groupBy) ? [[groupBy, groupBy]] : [];
  const many = h(
    "details",
    { open: groupBy !== undefined },
    h("summary", {}, "Many problems in one table"),
    labelled(
      "groupBy",
      select([["", "none"], ...typed, ...options], groupBy ?? "", (key) => choose({ groupBy: key || undefined })),
    ),
  );
  const groups: Child[] = [
    h("div", { class: "fields narrow-fields" }, degrees("lat", lat), degrees("lon", lon), optional(id)),
    h("div", { class: "fields fitted" }, ...amounts.map(optional)),
    h("fieldset", {}, legend, ...axes),
    network,
    part === "file" && many,
    isGuess && button(`Confirm ${prefix ? "the sites'" : "these"} columns`, confirm, { class: "quiet" }),
  ];
  return h("div", { class: "columns" }, ...groups);
}
