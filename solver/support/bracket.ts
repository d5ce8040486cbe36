/** Newton's method for the zero of a falling function, kept from running wild where the function is flat. */
export class Bracket {
  private low: number = -Infinity;
  private high: number = Infinity;
  private reach: number = 0;

  /** The first move is at most `reach`, which doubles whenever it holds a move back. */
  reset(reach: number): void {
    this.low = -Infinity;
    this.high = Infinity;
    this.reach = reach;
  }

  /** The next place to try, given the function's value at `at` and the move that Newton's method proposes. */
  next(at: number, value: number, move: number): number {
    if (value > 0) this.low = at;
    else this.high = at;
    let next = at + move;
    if (!(Math.abs(move) < this.reach)) {
      next = at + Math.sign(value) * this.reach;
      this.reach *= 2;
    }
    if (next > this.low && next < this.high) return next;
    return Number.isFinite(this.low + this.high) ? (this.low + this.high) / 2 : next;
  }
}
