import type { Workspace } from "../../engine/workspace.js";

type Lists = Int32Array[];

/** For each wanted column, the rows that hold it. Each list is in the order of `rows`. */
function transpose(rows: number[], listOf: (row: number) => Int32Array, columns: number[], size: number): Lists {
  const next = new Int32Array(size);
  const wanted = new Uint8Array(size);
  for (const column of columns) wanted[column] = 1;
  let total = 0;
  for (const row of rows) {
    const list = listOf(row);
    for (let at = 0; at < list.length; at++) next[list[at]]++;
  }
  for (const column of columns) total += next[column];
  const storage = new Int32Array(total);
  const lists: Lists = new Array(size);
  for (let at = 0, start = 0; at < columns.length; at++) {
    const length = next[columns[at]];
    lists[columns[at]] = storage.subarray(start, start + length);
    next[columns[at]] = start;
    start += length;
  }
  for (const row of rows) {
    const list = listOf(row);
    for (let at = 0; at < list.length; at++) if (wanted[list[at]]) storage[next[list[at]]++] = row;
  }
  return lists;
}

function holds(sorted: Int32Array, value: number): boolean {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low < sorted.length && sorted[low] === value;
}

/** Which of some sites cover which of some points, from both sides and in ascending order. Others have no entry. */
export class Incidence {
  readonly sitesOf: Lists;
  readonly pointsOf: Lists;
  readonly pairCount: number;

  /** `points` is in ascending order. */
  constructor(
    private readonly workspace: Workspace,
    sites: number[],
    points: number[],
    pointsOf: (site: number) => Int32Array,
  ) {
    const { pointCount, siteCount } = workspace.problem;
    this.sitesOf = transpose(
      sites.toSorted((a, b) => a - b),
      pointsOf,
      points,
      pointCount,
    );
    this.pointsOf = transpose(points, (point) => this.sitesOf[point], sites, siteCount);
    this.pairCount = points.reduce((count, point) => count + this.sitesOf[point].length, 0);
    workspace.work += 6 * this.pairCount + 20 * (sites.length + points.length);
  }

  /** The other sites that cover every point of this one, if it has any. */
  sitesCovering(site: number, isCandidate: (site: number) => boolean): Generator<number> {
    return this.supersets(site, this.pointsOf, this.sitesOf, isCandidate);
  }

  /** The other points that every site of this one covers, if it has any. */
  pointsImpliedBy(point: number, isCandidate: (point: number) => boolean): Generator<number> {
    return this.supersets(point, this.sitesOf, this.pointsOf, isCandidate);
  }

  private *supersets(
    own: number,
    sets: Lists,
    holders: Lists,
    isCandidate: (other: number) => boolean,
  ): Generator<number> {
    const members = sets[own].slice();
    if (members.length === 0) return;
    const rarest = members.reduce((best, member) => (holders[member].length < holders[best].length ? member : best));
    for (const other of holders[rarest]) {
      if (other === own || sets[other].length < members.length || !isCandidate(other)) continue;
      let at = 0;
      while (at < members.length && holds(sets[other], members[at])) at++;
      this.workspace.work += 8 * (at + 1);
      if (at === members.length) yield other;
      // The member that one set lacks is likely to be missing from the next too.
      else [members[0], members[at]] = [members[at], members[0]];
    }
  }
}
