import { expect, test } from "vitest";
import { seededRandom } from "../../../bench/instances.js";
import { Frontier } from "../../../solver/methods/branch/frontier.js";

const DEPTH = 11;

/** Expands a full binary tree, and checks `lowestBound` against the nodes that are waiting. */
function explore(capacity: number) {
  const random = seededRandom(1);
  const frontier = new Frontier(capacity);
  const root = frontier.create(null, -1, 0, 0, 0);
  const waiting = new Set([root]);
  const bounds = [];
  let peak = 0;
  frontier.postpone(root);
  for (let node = frontier.next(); node; node = frontier.next()) {
    waiting.delete(node);
    bounds.push(node.bound);
    const bound = node.bound + random();
    const children =
      node.depth < DEPTH ? [0, 1].map((value) => frontier.create(node, node.depth, value, 0.5, bound)) : [];
    if (children.length === 0) frontier.release(node);
    for (const child of children) {
      frontier.postpone(child);
      waiting.add(child);
    }
    peak = Math.max(peak, frontier.held);
    expect(frontier.lowestBound).toBe(Math.min(...[...waiting].map((other) => other.bound)));
  }
  expect(bounds).toHaveLength(2 ** (DEPTH + 1) - 1);
  expect(frontier.held).toBe(0);
  return { bounds, peak };
}

test("with room, the lowest bound always comes first", () => {
  const { bounds, peak } = explore(Infinity);
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  expect(peak).toBeGreaterThan(1000);
});

test("when full, it still yields every node, and grows by no more than the depth", () => {
  expect(explore(100).peak).toBeLessThanOrEqual(100 + 2 * DEPTH);
});
