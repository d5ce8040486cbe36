/** Which points touch, and the walks along those links. */

export class Adjacency {
  /** The neighbours of point p are `next[start[p]]` up to `next[start[p + 1]]`. None is p itself, or is listed twice. */
  readonly start: Int32Array;
  readonly next: Int32Array;
  /** It is no typed array, as threads would share one. */
  private readonly seenIn: number[];
  private walks: number = 0;

  constructor(pointCount: number, neighbours: number[][]) {
    const links = neighbours.filter(([a, b]) => a !== b);
    const keys = Float64Array.from(links.flatMap(([a, b]) => [a * pointCount + b, b * pointCount + a]))
      .sort()
      .filter((key, at, all) => key !== all[at - 1]);
    this.start = new Int32Array(pointCount + 1);
    for (const key of keys) this.start[Math.floor(key / pointCount) + 1]++;
    for (let point = 0; point < pointCount; point++) this.start[point + 1] += this.start[point];
    this.next = Int32Array.from(keys, (key) => key % pointCount);
    this.seenIn = Array.from({ length: pointCount }, () => 0);
  }

  of(point: number): Int32Array {
    return this.next.subarray(this.start[point], this.start[point + 1]);
  }

  /** `from`, and then the points that a path of `isOpen` points joins to it, those with fewer links first. */
  reach(from: number, isOpen: (point: number, via: number) => boolean): number[] {
    const { start, next, seenIn } = this;
    const [walk, found] = [++this.walks, [from]];
    seenIn[from] = walk;
    for (let at = 0; at < found.length; at++) {
      for (let link = start[found[at]], end = start[found[at] + 1]; link < end; link++) {
        const point = next[link];
        if (seenIn[point] === walk || !isOpen(point, found[at])) continue;
        seenIn[point] = walk;
        found.push(point);
      }
    }
    return found;
  }

  /** Whether the last `reach` found the point. */
  wasReached(point: number): boolean {
    return this.seenIn[point] === this.walks;
  }

  /** The largest connected sets of points that have one label. Without labels they are the land masses. */
  pieces(labels?: Int32Array): number[][] {
    const [before, pieces]: [number, number[][]] = [this.walks, []];
    for (let point = 0; point < this.seenIn.length; point++) {
      if (this.seenIn[point] <= before) pieces.push(this.reach(point, (own) => labels?.[own] === labels?.[point]));
    }
    return pieces;
  }

  /** The pieces of an assignment that are served from outside. */
  strays(assignment: Int32Array): number[][] {
    return this.pieces(assignment).filter(
      (piece) => assignment[piece[0]] >= 0 && !piece.includes(assignment[piece[0]]),
    );
  }
}
