/** The controls that say what a file's columns mean. */
import type { FileChoices, FileReport } from "../../shared/schema/file.js";
import { button, field, h, select } from "../dom.js";
import type { Choose } from "./choices.js";

/** More columns than these are still read, but not offered. */
const MOST_SHOWN = 60;
const PREVIEW_ROWS = 3;

export function previewTable({ columns, preview, used }: FileReport): HTMLElement {
  const inUse = Object.values(used).flat();
  const shown = columns.slice(0, MOST_SHOWN);
  const row = (tag: "th" | "td", cells: string[]): HTMLElement =>
    h("tr", {}, ...shown.map((name, column) => h(tag, { class: inUse.includes(name) && "used" }, cells[column])));
  const body = h("tbody", {}, ...preview.slice(0, PREVIEW_ROWS).map((cells) => row("td", cells)));
  const table = h("table", { class: "preview" }, h("thead", {}, row("th", columns)), body);
  return h("div", { class: "scroller", role: "region", "aria-label": "First rows", tabindex: 0 }, table);
}

export function columnControls(
  { columns, used, warnings }: FileReport,
  choices: FileChoices,
  choose: Choose,
): HTMLElement {
  // A name may hold a comma, so columns are chosen by number.
  const keyOf = (name: string): string => `column ${columns.indexOf(name) + 1}`;
  const options = columns.slice(0, MOST_SHOWN).map((name): [string, string] => [keyOf(name), name]);
  const [lat, lon] = [choices.lat ?? keyOf(used.lat ?? ""), choices.lon ?? keyOf(used.lon ?? "")];
  const coords = choices.coords?.split(",") ?? used.coords.map(keyOf);

  const optional = (label: string, role: "id" | "demand" | "weight"): HTMLElement => {
    const names = [used[role] ?? []].flat();
    const value = choices[role] ?? names.map(keyOf).join(",");
    const joint: [string, string][] = names.length > 1 ? [[value, names.join(" + ")]] : [];
    return field(
      label,
      select([["", "none"], ...joint, ...options], value, (chosen) => choose({ [role]: chosen })),
    );
  };
  const degrees = (label: string, role: "lat" | "lon", value: string): HTMLElement => {
    const pick = (chosen: string): void => {
      const known = (key: string): string | undefined => (options.some(([own]) => own === key) ? key : undefined);
      const pair = { lat: known(lat), lon: known(lon), [role]: known(chosen) };
      // Picking the other axis's column swaps the two.
      if (chosen !== "" && pair.lat === pair.lon) pair[role === "lat" ? "lon" : "lat"] = known(value);
      choose({ ...pair, coords: undefined });
    };
    return field(label, select([["", "not set"], ...options], value, pick));
  };
  const axes = options.map(([key, name]) => {
    const box = h("input", { type: "checkbox", checked: coords.includes(key), "data-focus": key });
    box.addEventListener("change", () => {
      const chosen = box.checked ? [...coords, key] : coords.filter((other) => other !== key);
      choose({ coords: chosen.join(",") || undefined, lat: undefined, lon: undefined });
    });
    return h("label", { class: "check" }, box, name);
  });
  // A control that already shows the right column cannot be changed to it, so one button settles all of them.
  const isGuess = warnings.some((warning) => /\?(?:coords|demand|weight)\b/.test(warning));
  const confirm = (): void =>
    choose({
      ...(coords.length > 0 ? { coords: coords.join(",") } : used.lat !== null && { lat, lon }),
      demand: used.demand === null ? "" : keyOf(used.demand),
      weight: used.weight === null ? "" : keyOf(used.weight),
    });
  return h(
    "div",
    { class: "fields" },
    degrees("Latitude", "lat", lat),
    degrees("Longitude", "lon", lon),
    optional("Name", "id"),
    optional("Demand", "demand"),
    optional("Weight", "weight"),
    h("fieldset", {}, h("legend", {}, "Coordinates, instead of latitude and longitude"), ...axes),
    isGuess && button("Confirm these columns", confirm, { class: "quiet" }),
  );
}
