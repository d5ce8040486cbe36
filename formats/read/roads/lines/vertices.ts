/** Gives equal positions one vertex. It is a hash table in a typed array, as a `Map` of millions of keys is slow. */
import type { Segments } from "../streets.js";

/** Positions are compared to this many decimal places, which is a millimetre in degrees. */
const SCALE = 1e8;

export class Vertices {
  private slots = new Int32Array(1024).fill(-1);

  constructor(private readonly segments: Segments) {}

  at(x: number, y: number): number {
    const slot = this.slotOf(x, y);
    if (this.slots[slot] >= 0) return this.slots[slot];
    const vertex = this.segments.addVertex(x, y);
    this.slots[slot] = vertex;
    if (2 * vertex > this.slots.length) {
      const { positions } = this.segments;
      this.slots = new Int32Array(4 * this.slots.length).fill(-1);
      for (let own = 0; own <= vertex; own++)
        this.slots[this.slotOf(positions.at(2 * own), positions.at(2 * own + 1))] = own;
    }
    return vertex;
  }

  /** The slot that holds the position, or else the free one that would. */
  private slotOf(x: number, y: number): number {
    const { slots } = this;
    const { positions } = this.segments;
    const [keyX, keyY] = [Math.round(x * SCALE), Math.round(y * SCALE)];
    for (let slot = mix(mix(0, keyX), keyY); ; slot++) {
      slot &= slots.length - 1;
      const vertex = slots[slot];
      if (vertex < 0) return slot;
      if (
        Math.round(positions.at(2 * vertex) * SCALE) === keyX &&
        Math.round(positions.at(2 * vertex + 1) * SCALE) === keyY
      )
        return slot;
    }
  }
}

const number = new Float64Array(1);
const halves = new Int32Array(number.buffer);

function mix(hash: number, value: number): number {
  // Adding 0 turns -0 into 0.
  number[0] = value + 0;
  let mixed = Math.imul(hash ^ halves[0], 0x85eb_ca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 15) ^ halves[1], 0xc2b2_ae35);
  mixed = Math.imul(mixed ^ (mixed >>> 16), 0x85eb_ca6b);
  return mixed ^ (mixed >>> 15);
}
