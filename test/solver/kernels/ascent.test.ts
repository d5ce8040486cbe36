/** The kernels of the dual ascent, against plain arithmetic in double precision. */
import { expect, test } from "vitest";
import { seededRandom } from "../../../bench/instances.js";
import { allocate, copyIn, withScratch } from "../../../solver/kernels/memory.js";
import { runKernel } from "../../../solver/kernels/threads.js";
import { LBFGS, Lbfgs } from "../../../solver/relaxation/lbfgs.js";
import { PairListBuilder } from "../../../solver/relaxation/pair-lists.js";
import { SmoothedKnapsacks } from "../../../solver/relaxation/smoothed-knapsacks.js";
import { SMOOTHING, SmoothedPoints } from "../../../solver/relaxation/smoothed-points.js";
import { ascending } from "../../../solver/support/arrays.js";
import { seeds } from "../auto/run-auto.js";
import { errorOf, placesFor, ROW, total, WEIGHT } from "./places.js";

/** h of docs/algorithm.md, and its slope. */
function ramp(t: number, width: number) {
  const fraction = Math.max(0, Math.min(1, t / width + 0.5));
  return { fraction, value: fraction === 1 ? t : (fraction ** 2 * width) / 2 };
}

test("each smoothed knapsack has the plain value and fractions at its price, and the price keeps its limits", () => {
  const signs = new Set<number>();
  for (const seed of seeds(0, 48)) {
    const { workspace, problem, prepared, rewards, random, usual } = placesFor(seed);
    const builder = new PairListBuilder();
    for (let site = 0; site < 12; site++) {
      for (const point of rewards.keys())
        if (random() < 0.7 && problem.costs.of(point, site) < Infinity)
          builder.add(point, problem.costs.of(point, site));
      builder.endSite(site);
    }
    const lists = builder.build();
    withScratch(() => {
      const scales = rewards.map(() => usual * (0.5 + random()));
      const points = new SmoothedPoints(workspace, rewards, scales, 0.5);
      const moved = rewards.map((value) => value + 0.1 * usual * (random() - 0.5));
      const shift = points.shiftsTo(moved);
      const knapsacks = new SmoothedKnapsacks(points, lists, points.terms, workspace);
      const limits = Array.from(lists.sites, (at) => {
        const listed = total(
          Array.from(lists.point.subarray(lists.start[at], lists.start[at + 1]), (own) => prepared.demand[own]),
        );
        const least = at % 3 === 0 ? 0.8 * listed : 0;
        const most = at % 3 === 1 ? 8 : Infinity;
        knapsacks.setLimits(at, least, most, 0);
        knapsacks.rows[ROW * at + WEIGHT] = 1 / (at + 1);
        return { least, most };
      });
      knapsacks.fill(shift);
      const service = allocate(Float32Array, shift.length).fill(0);
      knapsacks.subtractService(shift, service);

      const served = new Float64Array(rewards.length);
      limits.forEach(({ least, most }, at) => {
        const price = knapsacks.price(at);
        let [value, load] = [price * (price > 0 ? most : least), 0];
        for (let pair = lists.start[at]; pair < lists.start[at + 1]; pair++) {
          const point = lists.point[pair];
          const own = ramp(
            moved[point] - lists.cost[pair] - price * prepared.demand[point],
            scales[point] * points.widthFactor,
          );
          value += own.value;
          load += own.fraction * prepared.demand[point];
          served[point] += own.fraction / (at + 1);
        }
        expect(errorOf(knapsacks.value(at), value, 10 * usual), `seed ${seed}`).toBeLessThan(1e-4);
        const wanted = price > 0 ? most : price < 0 ? least : Math.max(least, Math.min(most, load));
        expect(errorOf(load, wanted, 1), `seed ${seed}`).toBeLessThan(2 * SMOOTHING.loadTolerance);
        signs.add(Math.sign(price) || 0);
      });
      const errors = served.map((plain, point) => Math.abs(plain + service[points.rank[point]]));
      expect(Math.max(...errors), `seed ${seed}`).toBeLessThan(1e-4);
    });
  }
  expect([...signs].sort()).toEqual([-1, 0, 1]);
});

test.each([1, 3])("the sum of the shifts pays a quadratic penalty outside their ranges, in %i chunks", (chunks) => {
  withScratch(() => {
    const random = seededRandom(1);
    const blocks = 301;
    const vector = (length: number, from: number) =>
      copyIn(
        Float32Array,
        Array.from({ length }, () => from + random()),
      );
    const [shift, floors, limits] = [-0.5, -1, 0].map((from) => vector(4 * blocks, from));
    const [terms, gradient] = [vector(12 * blocks, 1), vector(4 * blocks, 0)];
    const value = total(runKernel("sumShifts", chunks, chunks, blocks, shift, floors, limits, terms, gradient));
    const plain = Array.from(shift, (own, at) => {
      const over = own - Math.max(floors[at], Math.min(limits[at], own));
      const slope = terms[12 * (at >> 2) + (at & 3)];
      return { value: own - (slope * over * over) / 2, gradient: 1 - slope * over };
    });
    expect(value).toBeCloseTo(total(plain.map((own) => own.value)), 3);
    expect(Math.max(...plain.map((own, at) => Math.abs(own.gradient - gradient[at])))).toBeLessThan(1e-6);
    expect(plain.filter((own) => own.gradient !== 1).length).toBeGreaterThan(100);
  });
});

test.each([61, 20_001])("L-BFGS on %i variables takes the steps of the plain two-loop recursion", (count) => {
  const random = seededRandom(count);
  const draw = (from: number) => Array.from({ length: count }, () => from + random());
  const [scales, curvatures, top] = [draw(1), draw(0.2), draw(-0.5)];
  const slopeAt = (point: ArrayLike<number>) => top.map((own, at) => curvatures[at] * (own - point[at]));
  const dot = (a: number[], b: number[]) => total(a.map((own, at) => own * b[at]));
  const plus = (a: number[], factor: number, b: number[]) => a.map((own, at) => own + factor * b[at]);
  const scaled = (a: number[], factor: number) => a.map((own, at) => factor * scales[at] * own);

  const visited: number[][] = [];
  const smooth = {
    evaluate(shift: Float32Array, gradient: Float32Array) {
      visited.push([...shift.subarray(0, count)]);
      gradient.set(slopeAt(shift));
      return -total(top.map((own, at) => (curvatures[at] * (own - shift[at]) ** 2) / 2));
    },
  };
  const layout = { order: ascending(count), unit: 1 };
  const lbfgs = new Lbfgs(new Float64Array(count), Float64Array.from(scales), layout, {
    work: 0,
    outOfBudget: () => false,
  });
  withScratch(() => lbfgs.maximise(smooth, 6, () => -Infinity));
  expect(visited).toHaveLength(7);

  const history: { step: number[]; fall: number[] }[] = [];
  for (let at = 1; at < visited.length; at++) {
    let direction = slopeAt(visited[at - 1]);
    const recent = history.slice(0, LBFGS.memory);
    const shares = recent.map(({ step, fall }) => {
      const share = dot(step, direction) / dot(step, fall);
      direction = plus(direction, -share, fall);
      return share;
    });
    const [last] = recent;
    direction = scaled(direction, last ? dot(last.step, last.fall) / dot(last.fall, scaled(last.fall, 1)) : 0.01);
    for (const [age, { step, fall }] of [...recent.entries()].reverse())
      direction = plus(direction, shares[age] - dot(fall, direction) / dot(step, fall), step);
    const step = plus(visited[at], -1, visited[at - 1]);
    const error = plus(step, -1, direction);
    expect(Math.sqrt(dot(error, error) / dot(step, step)), `step ${at}`).toBeLessThan(2e-3);
    history.unshift({ step, fall: plus(slopeAt(visited[at - 1]), -1, slopeAt(visited[at])) });
  }
});
