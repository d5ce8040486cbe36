/** The sites or the points of a dataset, to be found by name, or as those of the dataset before it. */
import { group, range } from "d3";
import type { Instance } from "../../shared/instance.js";
import { pointName, siteName } from "../format.js";

/** Without case, accents or commas. */
function plain(text: string): string {
  return text
    .normalize("NFD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/[\s,]+/g, " ")
    .trim();
}

export class Places {
  readonly count: number;
  private names: string[] | undefined;
  private byId: Map<string | undefined, number[]> | undefined;
  private byPosition: Map<string | undefined, number[]> | undefined;

  /** `rows` are the cells of each one's row in its file, if those were kept. */
  constructor(
    readonly noun: "site" | "point",
    private readonly instance: Instance,
    private readonly rows?: string[][],
  ) {
    this.count = instance[`${noun}Count`];
  }

  name(index: number): string {
    return (this.noun === "site" ? siteName : pointName)(this.instance, index);
  }

  /** Finds one of `before` again, by its name and position, or by whichever of the two only one has. */
  find(before: Places, old: number): number | undefined {
    const [id, position] = [before.id(old), before.position(old)];
    if (old < this.count && this.id(old) === id && this.position(old) === position) return old;
    this.byId ??= group(range(this.count), (index) => this.id(index));
    this.byPosition ??= group(range(this.count), (index) => this.position(index));
    const named = (id !== undefined && this.byId.get(id)) || [];
    const placed = (position !== undefined && this.byPosition.get(position)) || [];
    const both = id === undefined ? placed : named.filter((index) => position === undefined || placed.includes(index));
    return [both, named, placed].find(({ length }) => length === 1)?.[0];
  }

  /**
   * A name has a second part, such as its state, only where it repeats. So "Chicago, Illinois" finds "Chicago", and is
   * sure of it if that row has a cell "Illinois".
   */
  search(typed: string, except: Set<number>): { best: number[]; all: number[] } {
    const text = plain(typed);
    if (!text) return { best: [], all: [] };
    this.names ??= range(this.count).map((index) => plain(this.name(index)));
    const { names, rows } = this;
    const where = (holds: (name: string) => boolean): number[] =>
      range(names.length).filter((index) => holds(names[index]) && !except.has(index));
    const shorter = where((name) => text.startsWith(`${name} `));
    const qualified = shorter.filter((index) =>
      rows?.[index].some((cell) => plain(cell).startsWith(text.slice(names[index].length + 1))),
    );
    const exact = where((name) => name === text);
    const found = [
      ...exact,
      ...where((name) => name.startsWith(text)),
      ...qualified,
      ...where((name) => name.includes(text)),
    ];
    const all = [...new Set(found)];
    return { best: exact.length > 0 ? exact : all, all: all.length > 0 ? all : shorter };
  }

  private id(index: number): string | undefined {
    return this.instance[`${this.noun}Id`](index)?.toString();
  }

  private position(index: number): string | undefined {
    return this.instance[`${this.noun}Coordinates`](index)?.join();
  }
}
