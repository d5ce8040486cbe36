/** A problem that `auto` solves on the side, for a bound or a solution. Most take ever rarer and longer turns. */
export interface Auxiliary {
  /** The work of `auto` from which a turn of this length is due. It is `Infinity` while there is nothing to do. */
  dueAt(length: number): number;
  /** `length` is 1 in the first turn. */
  run(length: number): void;
}
