/**
 * From a knapsack's greedy choice to its best one, by dynamic programming on an expanding core.
 *
 * A flip takes an item in or out, which changes the room and the value. A choice is feasible with a room of 0 or more.
 * The linear relaxation values room at a price, and no flip gains at that price. The flips that lose least for their
 * size are tried first, on every choice that no other beats in both room and value.
 */

const KNAPSACK = {
  /** A search that extends more choices gives up and returns the linear relaxation, which is still an upper bound. */
  mostSteps: 2000,
};

/** Choices in order of falling room and rising value. Each names the last link in its chain of flips. */
interface Choices {
  room: Float64Array;
  value: Float64Array;
  link: Int32Array;
  count: number;
}

function choicesOf(most: number): Choices {
  return { room: new Float64Array(most), value: new Float64Array(most), link: new Int32Array(most), count: 0 };
}

const MOST_CHOICES = 2 * KNAPSACK.mostSteps + 1;

/** All searches share it, so each must be read before the next begins. */
const SCRATCH = {
  choices: choicesOf(MOST_CHOICES),
  spare: choicesOf(MOST_CHOICES),
  linkName: new Int32Array(MOST_CHOICES),
  linkBefore: new Int32Array(MOST_CHOICES),
};

const NONE = -1;

export class FlipSearch {
  /** After `run`: the best value found, whether it is sure to be the best, and the effort. */
  best: number = 0;
  isExact: boolean = true;
  steps: number = 0;

  private count: number = 0;
  private readonly name: Int32Array;
  private readonly room: Float64Array;
  private readonly value: Float64Array;
  private choices: Choices = SCRATCH.choices;
  private spare: Choices = SCRATCH.spare;
  private readonly linkName: Int32Array = SCRATCH.linkName;
  private readonly linkBefore: Int32Array = SCRATCH.linkBefore;
  private links: number = 0;
  private bestLink: number = NONE;
  /** Of the flips that are left: the least loss, and the least loss for a unit of room that is gained or used. */
  private leastLoss: number = 0;
  private gainingRate: number = 0;
  private usingRate: number = 0;

  constructor(mostItems: number) {
    this.name = new Int32Array(mostItems);
    this.room = new Float64Array(mostItems);
    this.value = new Float64Array(mostItems);
  }

  /** Forgets the flips. The best choice so far has the value `best`, and flips nothing or the item `flipped`. */
  begin(best: number, flipped: number = NONE): void {
    this.count = 0;
    this.links = 0;
    this.steps = 0;
    this.best = best;
    this.isExact = true;
    this.bestLink = flipped === NONE ? NONE : this.linkTo(NONE, flipped);
  }

  offer(name: number, room: number, value: number): void {
    const at = this.count++;
    this.name[at] = name;
    this.room[at] = room;
    this.value[at] = value;
  }

  /** Searches from the choice with no flips, which has this room and value. */
  run(room: number, value: number, price: number): void {
    const relaxed = value + room * price;
    this.choices.room[0] = room;
    this.choices.value[0] = value;
    this.choices.link[0] = NONE;
    this.choices.count = 1;
    for (let tried = 0; ; ) {
      const flip = this.nextFlip(relaxed - this.best, price);
      if (flip === NONE || this.prune(price) === 0) return;
      tried += this.choices.count;
      this.isExact = tried <= KNAPSACK.mostSteps;
      if (!this.isExact) return;
      this.expand(flip);
      this.remove(flip);
    }
  }

  /** Sets `into[name]` to `mark` for each flip of the best choice. */
  markFlips(into: Uint8Array, mark: number): void {
    for (let link = this.bestLink; link !== NONE; link = this.linkBefore[link]) into[this.linkName[link]] = mark;
  }

  private linkTo(before: number, name: number): number {
    this.linkName[this.links] = name;
    this.linkBefore[this.links] = before;
    return this.links++;
  }

  private remove(flip: number): void {
    const last = --this.count;
    this.name[flip] = this.name[last];
    this.room[flip] = this.room[last];
    this.value[flip] = this.value[last];
  }

  /** Drops the flips that lose `gap` or more, and picks the one that loses least for its size. */
  private nextFlip(gap: number, price: number): number {
    const { room, value } = this;
    let gaining = NONE;
    let using = NONE;
    let leastLoss = Infinity;
    let gainingRate = Infinity;
    let usingRate = Infinity;
    this.steps += this.count >> 3;
    for (let flip = 0; flip < this.count; flip++) {
      const change = room[flip];
      const loss = -value[flip] - change * price;
      if (loss >= gap || change === 0) {
        this.remove(flip--);
        continue;
      }
      if (loss < leastLoss) leastLoss = loss;
      if (change > 0 && loss < gainingRate * change) {
        gaining = flip;
        gainingRate = loss / change;
      } else if (change < 0 && loss < usingRate * -change) {
        using = flip;
        usingRate = loss / -change;
      }
    }
    this.leastLoss = leastLoss;
    this.gainingRate = gainingRate;
    this.usingRate = usingRate;
    // Both sides must grow, so the side that the middle choice needs goes first.
    const needsRoom = this.choices.room[this.choices.count >> 1] < 0;
    return using === NONE || (needsRoom && gaining !== NONE) ? gaining : using;
  }

  /** Keeps the choices that more flips might lift above the best, and returns their number. */
  private prune(price: number): number {
    const { room, value, link, count } = this.choices;
    const { best, leastLoss, gainingRate } = this;
    const usingRate = Math.min(price, this.usingRate);
    let kept = 0;
    for (let at = 0; at < count; at++) {
      const left = room[at];
      const loss = Math.max(leastLoss, left < 0 ? -left * gainingRate : left * usingRate);
      if (value[at] + left * price - loss <= best) continue;
      room[kept] = left;
      value[kept] = value[at];
      link[kept++] = link[at];
    }
    this.choices.count = kept;
    return kept;
  }

  /** Merges the choices with and without the flip. */
  private expand(flip: number): void {
    const { choices, spare } = this;
    const { room, value, link, count } = choices;
    const roomChange = this.room[flip];
    const valueChange = this.value[flip];
    let merged = 0;
    let highest = -Infinity;
    for (let plain = 0, flipped = 0; plain < count || flipped < count; ) {
      const flips = plain === count || (flipped < count && room[flipped] + roomChange > room[plain]);
      const from = flips ? flipped++ : plain++;
      const worth = flips ? value[from] + valueChange : value[from];
      if (worth <= highest) continue;
      highest = worth;
      const left = flips ? room[from] + roomChange : room[from];
      if (merged > 0 && spare.room[merged - 1] === left) merged--;
      spare.room[merged] = left;
      spare.value[merged] = worth;
      spare.link[merged] = flips ? this.linkTo(link[from], this.name[flip]) : link[from];
      if (left >= 0 && worth > this.best) {
        this.best = worth;
        this.bestLink = spare.link[merged];
      }
      merged++;
    }
    spare.count = merged;
    this.steps += count;
    this.choices = spare;
    this.spare = choices;
  }
}
