/** The controls for the choices that list columns: further demands, the sites' limits on them, and groups of sites. */
import type { FileReport } from "../../shared/schema/file.js";
import { field, h, select } from "../dom.js";
import { columnKey } from "./carry-over.js";
import { type Choices, type Choose, COLUMN_LABELS } from "./choices.js";
import { type ListedColumn, listable, listedColumns, listText } from "./column-lists.js";
import { AMOUNT_FIELDS, type AmountField } from "./named-amounts.js";

type Options = [key: string, name: string][];

const BESIDE: Record<AmountField, string> = { capacities: "sites.capacity", minLoads: "sites.minLoad" };

function chosen(choices: Choices, name: string): ListedColumn[] | undefined {
  return choices[name] === undefined ? undefined : listedColumns(String(choices[name]));
}

export function demandBoxes(
  { columns, used }: FileReport,
  options: Options,
  all: Choices,
  choose: Choose,
): HTMLElement {
  const found = Object.entries(used.demands ?? {}).map(([demand, name]) => ({
    demand,
    column: columnKey(columns, name),
  }));
  const keys = (chosen(all, "demands") ?? found).map(({ column }) => column);
  // A limit on a demand that is gone would be refused.
  const withoutLimits = (key: string): Choices => {
    const gone = listable(found.find(({ column }) => column === key)?.demand ?? "");
    const rest = (name: string): string | undefined =>
      listText(chosen(all, name)?.filter(({ demand }) => demand !== gone) ?? []) || undefined;
    const names = AMOUNT_FIELDS.map((own) => `sites.${own}`).filter((name) => all[name]);
    return Object.fromEntries(names.map((name) => [name, rest(name)]));
  };
  const boxes = options.map(([key, name]) => {
    const label = `Further demand ${name}`;
    const box = h("input", { type: "checkbox", checked: keys.includes(key), "aria-label": label, "data-focus": label });
    box.addEventListener("change", () =>
      choose(
        box.checked
          ? { demands: [...keys, key].join() }
          : { demands: keys.filter((other) => other !== key).join(), ...withoutLimits(key) },
      ),
    );
    return h("label", { class: "check" }, box, name);
  });
  return h("fieldset", {}, h("legend", {}, `${COLUMN_LABELS.demands}, each with limits of its own`), ...boxes);
}

/** A list of the sites' columns for each further demand and each kind of limit. */
export function limitLists({ used, sites }: FileReport, options: Options, all: Choices, choose: Choose): HTMLElement[] {
  return AMOUNT_FIELDS.flatMap((limit) => {
    const name = `sites.${limit}`;
    const found = Object.entries(sites?.used[limit] ?? {}).map(([demand, column]) => ({
      demand: listable(demand),
      column: columnKey(sites?.columns ?? [], column),
    }));
    const items: ListedColumn[] = chosen(all, name) ?? found;
    const demands = [...Object.keys(used.demands ?? {}).map(listable), ...items.map(({ demand = "" }) => demand)];
    return [...new Set(demands)].map((demand) => {
      const others = items.filter((item) => item.demand !== demand);
      const pick = (column: string): void =>
        choose({ [name]: listText(column ? [...others, { demand, column }] : others) });
      const own = items.find((item) => item.demand === demand)?.column ?? "";
      return field(`${COLUMN_LABELS[BESIDE[limit]]} for ${demand}`, select([["", "none"], ...options], own, pick));
    });
  });
}

/** A line for each column whose equal values form groups, and one more to add a column. */
export function groupLines(options: Options, all: Choices, choose: Choose): HTMLElement[] {
  const items = chosen(all, "sites.groups") ?? [];
  const label = COLUMN_LABELS["sites.groups"];
  return [...items, { column: "", max: "1" }].map((item: ListedColumn, at) => {
    const change = (own: Partial<ListedColumn>): void => {
      const changed = items.toSpliced(at, 1, { ...item, ...own }).filter(({ column }) => column);
      choose({ "sites.groups": listText(changed) || undefined });
    };
    const list = select([["", "none"], ...options], item.column, (column) => change({ column }));
    const name = options.find(([key]) => key === item.column)?.[1];
    const limit = (side: "min" | "max", words: string): HTMLElement => {
      const input = h("input", { value: item[side], inputmode: "numeric", autocomplete: "off" });
      input.addEventListener("change", () => change({ [side]: input.value.trim().replace(/[,:=]/g, " ") }));
      return field(`${words} per ${name}`, input);
    };
    const help = at === 0 && !item.column ? "Sites with one value form a group." : undefined;
    const limits = item.column ? [limit("min", "At least"), limit("max", "At most")] : [];
    return h(
      "div",
      { class: "fields narrow-fields" },
      field(at > 0 ? `${label} ${at + 1}` : label, list, help),
      ...limits,
    );
  });
}
