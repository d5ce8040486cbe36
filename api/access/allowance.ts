/** Bounds something that owners hold on this API instance, such as bytes, for each of them and in all. */
import { retryLater } from "../problem.js";

export interface Pool {
  /** What all owners hold. */
  used: number;
  /** Above this, an owner gets no more than its `reserve`. */
  readonly most: number;
  readonly reserve: number;
}

/** Two owners can have `each` at once. As much again is reserved in equal parts, so that those two starve nobody. */
export function poolFor(each: number, owners: number): Pool {
  return { used: 0, most: 2 * each, reserve: Math.ceil(each / owners) };
}

/** One owner's part of a pool. */
export class Allowance {
  private used = 0;

  /** A refusal starts with `excess`. `rule` names the owner's limit. */
  constructor(
    private readonly pool: Pool,
    private readonly most: number,
    private readonly excess: string,
    private readonly rule: string,
  ) {}

  /** Counts `amount` more for a request that has `held` so far. No bound refuses the only request that it counts. */
  take(amount: number, held: number = 0): void {
    const { pool, used } = this;
    if (used > held && used + amount > this.most) throw retryLater(429, `${this.excess}; ${this.rule}`);
    if (pool.used > held && pool.used + amount > pool.most && used + amount > pool.reserve) {
      throw retryLater(503, `${this.excess}, over all owners of this API instance.`);
    }
    this.add(amount);
  }

  /** Counts `amount` even if that passes a bound. */
  add(amount: number): void {
    this.used += amount;
    this.pool.used += amount;
  }

  release(amount: number): void {
    this.add(-amount);
  }
}
