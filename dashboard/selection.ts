/** Check boxes in the rows of a table. The choice outlasts paging, searching and updates. */
import { button, h, link, refresh } from "./dom.js";
import type { Column } from "./table.js";

export class Selection {
  /** In the order in which they were chosen. */
  readonly ids: Set<string>;

  constructor(
    private readonly onChange: () => void,
    chosen: string[] = [],
  ) {
    this.ids = new Set(chosen);
  }

  column<Row>(idOf: (row: Row) => string, nameOf: (row: Row) => string): Column<Row> {
    const show = (row: Row): HTMLElement => {
      const id = idOf(row);
      const names = { "aria-label": `Choose ${nameOf(row)}`, "data-focus": id };
      const box = h("input", { type: "checkbox", checked: this.ids.has(id), ...names });
      box.addEventListener("change", () => {
        if (!this.ids.delete(id)) this.ids.add(id);
        this.onChange();
      });
      return box;
    };
    return { name: "Choose", isControl: true, value: idOf, show };
  }

  /** Fills `element` with the way to compare the chosen jobs. The one chosen first is A. */
  showCompare(element: HTMLElement): void {
    const [a, b] = this.ids;
    const clear = (): void => {
      this.ids.clear();
      this.onChange();
    };
    const { size } = this.ids;
    const areJobs = [...this.ids].every((id) => id.startsWith("job_"));
    refresh(
      element,
      size === 2 && areJobs
        ? link(`#/compare/${a}/${b}`, "Compare the two", { class: "button" })
        : h(
            "span",
            { class: "muted" },
            size === 1 && areJobs ? "Choose a second job to compare." : "Choose two jobs to compare.",
          ),
      this.ids.size > 0 && button("Clear the choice", clear, { class: "quiet" }),
    );
  }
}
