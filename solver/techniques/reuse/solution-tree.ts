/**
 * The profiles of a batch's solutions, in a k-d tree over their figures. Each box knows the best case of its solutions,
 * so a search for the best one under a model passes over most boxes.
 */
import type { ListedSolution, Profile } from "../../../shared/reuse.js";
import { type Outline, withAllFigures } from "./profile.js";

const LEAF_SIZE = 8;
/** A box marks its solutions' sites in this many bits. Sites that share a bit only make it too hopeful. */
const SITE_BITS = 1024;

/** A lower bound on the value of every solution of an outline, and the value itself if `solution` is given. */
export type Measure = (outline: Outline, solution?: ListedSolution) => number;

function outlineOf({ figures, sites }: Profile): Outline {
  return { figures, isSingle: true, mayUse: (site: number): boolean => sites.includes(site) };
}

class Box implements Outline {
  readonly isSingle: boolean = false;
  readonly figures: number[] = [];
  /** Only a leaf holds any. */
  solutions: ListedSolution[] = [];
  split: { figure: number; at: number; low: Box; high: Box } | null = null;
  size: number = 0;
  private sizeWhenSplit: number = LEAF_SIZE / 2;
  private readonly siteBits: Int32Array = new Int32Array(SITE_BITS / 32);

  constructor(private readonly depth: number) {}

  mayUse(site: number): boolean {
    return (this.siteBits[(site % SITE_BITS) >> 5] & (1 << site)) !== 0;
  }

  /** A box that has doubled is split anew. That keeps the tree balanced, although a sweep adds its solutions in order. */
  add(added: ListedSolution[]): void {
    if (added.length === 0) return;
    this.size += added.length;
    if (this.size > 2 * this.sizeWhenSplit) this.splitAnew(this.all().concat(added));
    else this.place(added);
  }

  private all(): ListedSolution[] {
    return this.split ? this.split.low.all().concat(this.split.high.all()) : this.solutions;
  }

  /** The figures take turns by depth, because their units cannot be compared. */
  private splitAnew(solutions: ListedSolution[]): void {
    const [{ figures: first }] = solutions;
    const varying = [...first.keys()].filter((figure) =>
      solutions.some(({ figures }) => figures[figure] !== first[figure]),
    );
    [this.sizeWhenSplit, this.solutions, this.split] = [solutions.length, [], null];
    if (varying.length > 0) {
      const figure = varying[this.depth % varying.length];
      const values = Float64Array.from(solutions, ({ figures }) => figures[figure]).sort();
      const middle = values[values.length >> 1];
      const at = middle > values[0] ? middle : (values.find((value) => value > middle) as number);
      this.split = { figure, at, low: new Box(this.depth + 1), high: new Box(this.depth + 1) };
    }
    this.place(solutions);
  }

  private place(added: ListedSolution[]): void {
    const { split, siteBits } = this;
    if (!split) {
      for (const solution of added) {
        this.solutions.push(solution);
        this.cover(solution.figures);
        for (const site of solution.sites) siteBits[(site % SITE_BITS) >> 5] |= 1 << site;
      }
      return;
    }
    split.low.add(added.filter(({ figures }) => figures[split.figure] < split.at));
    split.high.add(added.filter(({ figures }) => figures[split.figure] >= split.at));
    for (const half of [split.low, split.high]) this.cover(half.figures);
    for (let word = 0; word < siteBits.length; word++)
      siteBits[word] = split.low.siteBits[word] | split.high.siteBits[word];
  }

  private cover(figures: number[]): void {
    for (let at = 0; at < figures.length; at++) this.figures[at] = Math.min(this.figures[at] ?? Infinity, figures[at]);
  }
}

export class SolutionTree {
  private readonly root: Box = new Box(0);

  get size(): number {
    return this.root.size;
  }

  add(solutions: ListedSolution[]): void {
    this.root.add(solutions.map(withAllFigures));
  }

  /** The solution of least value, if that is below `limit`. */
  least(measure: Measure, limit: number = Infinity): ListedSolution | null {
    let best: ListedSolution | null = null;
    let least = limit;
    const visit = ({ solutions, split }: Box): void => {
      for (const solution of solutions) {
        const value = measure(outlineOf(solution), solution);
        if (value < least) [best, least] = [solution, value];
      }
      if (!split) return;
      const halves = [split.low, split.high].map((box) => ({ box, value: measure(box) }));
      if (halves[1].value < halves[0].value) halves.reverse();
      for (const { box, value } of halves) if (value < least) visit(box);
    };
    visit(this.root);
    return best;
  }

  /** Whether a solution that will stay is at least as good in all that a profile sees. That takes the same sites, for any may be required. */
  dominates({ sites, figures }: Profile): boolean {
    const measure: Measure = (outline, solution) =>
      !solution?.mayChange &&
      outline.figures.every((figure, at) => figure <= figures[at]) &&
      sites.every((site) => outline.mayUse(site))
        ? 0
        : Infinity;
    return this.least(measure) !== null;
  }
}
