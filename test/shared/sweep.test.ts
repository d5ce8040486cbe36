import fc from "fast-check";
import { expect, test } from "vitest";
import type { Range } from "../../shared/schema/batch.js";
import { sweepAxes, sweepJob, sweepParams, sweepSize } from "../../shared/sweep.js";

function valuesOf(range: Range) {
  const [axis] = sweepAxes({ key: range });
  return Array.from({ length: Number(axis.length) }, (_, position) => axis.at(position));
}

test.each([
  [{ from: 0.1, to: 0.5, step: 0.1 }, [0.1, 0.2, 0.3, 0.4, 0.5]],
  [{ from: 2, to: 4 }, [2, 3, 4]],
  [{ from: 0, to: 1, step: 0.3 }, [0, 0.3, 0.6, 0.9]],
  [{ from: 1e-9, to: 3e-9, step: 1e-9 }, [1e-9, 2e-9, 3e-9]],
  [{ from: 1e21, to: 3e21, step: 1e21 }, [1e21, 2e21, 3e21]],
  [{ from: -0.2, to: 0.1, step: 0.1 }, [-0.2, -0.1, 0, 0.1]],
  [{ from: 7, to: 7 }, [7]],
  [{ from: 7, to: 6.5 }, []],
])("the range %j is %j", (range, values) => {
  expect(valuesOf(range)).toEqual(values);
});

test("a range's values are the decimals that one would type", () => {
  const whole = fc.integer({ min: 1, max: 9999 });
  fc.assert(
    fc.property(whole, whole, fc.nat(30), fc.nat(8), (from, step, steps, places) => {
      const decimal = (digits: number) => Number(`${digits}e-${places}`);
      expect(valuesOf({ from: decimal(from), to: decimal(from + steps * step), step: decimal(step) })).toEqual(
        Array.from({ length: steps + 1 }, (_, position) => decimal(from + position * step)),
      );
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("the last key varies fastest", () => {
  const axes = sweepAxes({ a: [1, 2], b: { from: 5, to: 7 }, c: ["x"] });
  const grid = Array.from({ length: Number(sweepSize(axes)) }, (_, index) => Object.values(sweepParams(axes, index)));
  expect(grid.map((values) => values.join(""))).toEqual(["15x", "16x", "17x", "25x", "26x", "27x"]);
});

test("the size of a huge sweep is exact", () => {
  expect(sweepSize(sweepAxes({ a: { from: 1, to: 1e30 }, b: [1, 2] }))).toBe(2n * 10n ** 30n);
});

test("swept values replace the defaults field by field", () => {
  const defaults = { model: { capacity: 3, maxCenters: 1 } };
  expect(sweepJob(defaults, { "model.maxCenters": 2, "solver.cuts": [], data: "id" })).toEqual({
    model: { capacity: 3, maxCenters: 2 },
    solver: { cuts: [] },
  });
  expect(defaults.model.maxCenters).toBe(1);
});
