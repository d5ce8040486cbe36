/**
 * Finds the multipliers of a certificate. The search's own root bound will not do: it rounds capacities, solves integer
 * knapsacks and leaves out closed sites, and a reader cannot redo that from the request. So this runs the same dual
 * ascent once more, on the plain linear relaxation that the certificate's formula describes.
 */
import { BOUND_ERROR } from "../bounds.js";
import { Context } from "./context.js";
import { plainBound } from "./dual/plain-bound.js";
import { Root } from "./dual/root.js";
import { guessMultipliers } from "./dual/start.js";
import { sum } from "./support/arrays.js";

export class Certifier {
  private readonly context: Context;
  private readonly root: Root;
  private readonly steps: Generator<void> = this.run();
  private bound: number = -Infinity;

  constructor({ search, prices }: Context) {
    this.context = new Context(search, { linear: true });
    this.context.prices.set(prices);
    this.root = new Root(this.context, guessMultipliers(this.context));
    this.publish(plainBound(this.context, this.root.quotas));
  }

  get work(): number {
    return this.context.work;
  }

  isDone(): boolean {
    const { search } = this.context;
    const withinGap = this.bound >= search.objective * (1 - search.settings.gap);
    return this.root.stalled || withinGap || search.bound === Infinity || this.context.outOfBudget();
  }

  step(): void {
    this.steps.next();
  }

  private *run(): Generator<void> {
    for (;;) {
      yield* this.root.round();
      if (this.root.best) this.publish(this.root.best);
      yield;
    }
  }

  private publish({ bound, multipliers }: { bound: number; multipliers: Float64Array }): void {
    if (bound <= this.bound || bound === Infinity) return;
    this.bound = bound;
    // Whoever rechecks it rounds differently, and should still get no less than this.
    const margin = (BOUND_ERROR + 8 * multipliers.length * Number.EPSILON) * (sum(multipliers) + Math.abs(bound));
    const certificate = { bound: Math.max(0, bound - margin), multipliers: Array.from(multipliers) };
    this.context.search.emit({ type: "certificate", certificate });
  }
}
