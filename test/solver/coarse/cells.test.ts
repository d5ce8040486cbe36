import { expect, test } from "vitest";
import { kernelMetricOf } from "../../../solver/costs/kernel-metric.js";
import type { Workspace } from "../../../solver/engine/workspace.js";
import { assign } from "../../../solver/primal/assign.js";
import { assignByBand } from "../../../solver/techniques/cells/band.js";
import { Cells } from "../../../solver/techniques/cells/cells.js";
import { seeds } from "../auto/run-auto.js";
import { placesFor, total } from "../kernels/places.js";
import { MODELS, townsFor, workspaceOf } from "./towns.js";

const cellsOf = ({ prepared }: Workspace, wanted: number) =>
  new Cells(prepared, kernelMetricOf(prepared) as KernelMetric, wanted);

test("the cells share out every point once, and keep the totals", () => {
  let shared = 0;
  for (const seed of seeds(0, 48)) {
    const { workspace, problem, prepared } = placesFor(seed);
    const cells = cellsOf(workspace, seed % 2 ? 20 : problem.pointCount);
    const parts = new Float64Array(problem.pointCount);
    for (let cell = 0; cell < cells.count; cell++) {
      const members = cells.points.subarray(cells.from[cell], cells.to[cell]);
      expect(members).toContain(cells.middles[cell]);
      for (const point of members) parts[point] += cells.parts[cell];
      shared += Number(cells.parts[cell] < 1);
    }
    expect(Math.max(...parts.map((part) => Math.abs(part - 1))), `seed ${seed}`).toBeLessThan(1e-12);
    expect(total(cells.weight)).toBeCloseTo(total(problem.weight), 9);
    expect(cells.count * cells.demand).toBeCloseTo(total(prepared.demand), 9);
  }
  expect(shared).toBeGreaterThan(0);
});

test("centers that just hold the points also hold the cells", () => {
  for (const [seed, wanted] of [37, 100, 333, 1000].entries()) {
    const data = townsFor(seed, 3000, true);
    const capacity = Math.ceil(total(data.points.map(({ demand }) => demand)) / 7);
    const coarse = cellsOf(workspaceOf({ data, model: { maxCenters: 7, capacity } }), wanted).problemWith(seeds(0, 7));
    expect(total(coarse.capacity)).toBeGreaterThanOrEqual(coarse.pointCount);
    expect(total(coarse.capacity)).toBeLessThan(coarse.pointCount + 7);
  }
});

test.each(Object.entries(MODELS))(
  "with %s, the band's assignment is feasible and close to that of all points",
  (_, model) => {
    for (const seed of seeds(0, 4)) {
      const unequal = seed % 2 === 1;
      const request = { data: townsFor(seed, 4000, unequal), model: model(unequal ? 8000 : 4000) };
      const [banded, plain] = [workspaceOf(request), workspaceOf(request, { nearCenters: 10 })];
      const centers = seeds(0, 10);
      const cells = cellsOf(banded, 500);
      const expected = assign(plain, centers)?.cost as number;
      const cost = Math.min(
        ...[false, true, true].map((isWarm) => assignByBand(banded, cells, centers, isWarm)?.cost as number),
      );
      expect(expected).toBeLessThan(Infinity);
      expect(cost / expected, `seed ${seed}`).toBeLessThan(1.002);
    }
  },
);
