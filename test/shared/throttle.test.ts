import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { Throttle } from "../../shared/throttle.js";

beforeEach(() => vi.useFakeTimers({ toFake: ["performance"] }));
afterEach(() => vi.useRealTimers());

test("an action is due at once, and then after each interval", () => {
  const throttle = new Throttle(100);
  const runs = [0, 99, 1, 50].map((ms) => {
    vi.advanceTimersByTime(ms);
    return throttle.runIfDue(() => "ran");
  });
  expect(runs).toEqual(["ran", undefined, "ran", undefined]);
  expect([throttle.run(() => "forced"), throttle.waitMs]).toEqual(["forced", 100]);
});

test("a slow action is held to its fraction of the time", () => {
  const throttle = new Throttle(100, 0.1);
  throttle.run(() => vi.advanceTimersByTime(50));
  expect(throttle.waitMs).toBe(450);
});
