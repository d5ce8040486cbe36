import { formatNumber } from "../formats/write/numbers.js";
import { button, type Child, fill, h, refresh, showStart } from "./dom.js";

export interface Column<Row> {
  name: string;
  /** It is shown under the name. */
  unit?: string | null;
  /** What the column is sorted by. Rows with no value come last, either way. */
  value(row: Row): string | number | null | undefined;
  /** Default: the value. */
  show?(row: Row): Child;
  numeric?: boolean;
  /** Its text runs over several lines. */
  wraps?: boolean;
  /** It holds controls, so it has no heading to sort by. */
  isControl?: boolean;
}

export interface Sort {
  /** A column's name. */
  name: string;
  direction: 1 | -1;
}

const collator = new Intl.Collator(undefined, { numeric: true });

/** A table that sorts all its rows, and shows a page of them at a time. */
export class SortableTable<Row> {
  readonly element: HTMLElement = h("div", { class: "sortable" });
  /** A text that takes the place of a row's cells `after` the named column. */
  remark: (row: Row) => { after: string; text: string } | undefined = () => undefined;
  /** The rows of the page that is shown. */
  shown: Row[] = [];
  sort: Sort | undefined;
  onSort: () => void = () => {};
  private readonly scroller: HTMLElement;
  private readonly pager: HTMLElement = h("div", { class: "pager" });
  private rows: Row[] = [];
  private first: number = 0;

  constructor(
    name: string,
    public columns: Column<Row>[],
    private readonly whenEmpty: string,
    private readonly pageRows: number = 100,
  ) {
    this.scroller = h("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 });
    fill(this.element, this.scroller, this.pager);
  }

  show(rows: Row[]): void {
    this.rows = rows;
    if (this.first >= rows.length) this.first = 0;
    const page = this.sorted().slice(this.first, this.first + this.pageRows);
    this.shown = page;
    const head = h("thead", {}, h("tr", {}, ...this.columns.map((column) => this.heading(column))));
    const body = h("tbody", {}, ...page.map((row) => this.line(row)));
    refresh(this.scroller, rows.length > 0 ? h("table", {}, head, body) : h("p", { class: "muted" }, this.whenEmpty));
    const turn = (text: string, first: number): Child =>
      button(text, () => this.turnTo(first), { disabled: first < 0 || first >= rows.length });
    const range = `${formatNumber(this.first + 1)} to ${formatNumber(this.first + page.length)} of ${formatNumber(rows.length)}`;
    const paging = [range, turn("Previous", this.first - this.pageRows), turn("Next", this.first + this.pageRows)];
    refresh(this.pager, ...(rows.length > this.pageRows ? paging : []));
  }

  private line(row: Row): HTMLElement {
    const { columns } = this;
    const remark = this.remark(row);
    const own = remark ? columns.findIndex(({ name }) => name === remark.after) + 1 : columns.length;
    const rest = remark && h("td", { class: "wraps muted", colspan: columns.length - own }, remark.text);
    return h("tr", {}, ...columns.slice(0, own).map((column) => cell(column, row)), rest);
  }

  private turnTo(first: number): void {
    this.first = first;
    this.show(this.rows);
    showStart(this.element);
  }

  private heading(column: Column<Row>): HTMLElement {
    if (column.isControl) return h("th", { scope: "col", class: "control", "aria-label": column.name });
    const direction = this.sort?.name === column.name ? this.sort.direction : undefined;
    const sortBy = (): void => {
      this.sort = { name: column.name, direction: direction === 1 ? -1 : 1 };
      this.turnTo(0);
      this.onSort();
    };
    const order = direction && (direction === 1 ? "ascending" : "descending");
    return h(
      "th",
      { scope: "col", class: column.numeric && "number", "aria-sort": order },
      button(column.name, sortBy),
      column.unit && h("p", { class: "muted" }, column.unit),
    );
  }

  private sorted(): Row[] {
    const { name, direction = 1 } = this.sort ?? {};
    const column = this.columns.find((own) => own.name === name);
    if (!column) return this.rows;
    return this.rows.toSorted((left, right) => {
      const [a, b] = [column.value(left) ?? null, column.value(right) ?? null];
      if (a === null || b === null) return Number(a === null) - Number(b === null);
      return direction * (typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`));
    });
  }
}

function cell<Row>(column: Column<Row>, row: Row): HTMLElement {
  const value = column.value(row);
  const content = column.show?.(row) ?? (typeof value === "string" ? value : formatNumber(value));
  return h("td", { class: column.numeric ? "number" : column.wraps && "wraps" }, content);
}

/** A table of texts whose first column heads its rows. The first `textColumns` hold text, and the others figures. */
export function plainTable(name: string, heads: string[], rows: string[][], textColumns: number): HTMLElement {
  const look = (at: number): string => (at < textColumns ? "wraps" : "number");
  const head = heads.map((text, at) => (text ? h("th", { scope: "col", class: at > 0 && look(at) }, text) : h("td")));
  const lines = rows.map((row) =>
    h(
      "tr",
      {},
      ...row.map((text, at) => (at === 0 ? h("th", { scope: "row" }, text) : h("td", { class: look(at) }, text))),
    ),
  );
  const kind = `plain of-${look(heads.length - 1)}`;
  const table = h("table", { class: kind }, h("thead", {}, h("tr", {}, ...head)), h("tbody", {}, ...lines));
  return h("div", { class: "scroller", role: "region", "aria-label": name, tabindex: 0 }, table);
}
