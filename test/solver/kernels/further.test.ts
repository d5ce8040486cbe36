/** The smoothed knapsacks with further kinds of demand, against plain arithmetic in double precision. */
import { expect, test } from "vitest";
import { withScratch } from "../../../solver/kernels/memory.js";
import { PairListBuilder } from "../../../solver/relaxation/pair-lists.js";
import { SmoothedKnapsacks } from "../../../solver/relaxation/smoothed-knapsacks.js";
import { SmoothedPoints } from "../../../solver/relaxation/smoothed-points.js";
import { seeds } from "../auto/run-auto.js";
import { placesFor, total } from "./places.js";

const SITES = 6;

test("the value is the plain one at the prices found, and the further load keeps its limits", () => {
  const signs = new Set<number>();
  for (const seed of seeds(0, 24)) {
    const { workspace, problem, prepared, rewards, random, usual } = placesFor(seed);
    const orders = rewards.map(() => 0.2 + random());
    const builder = new PairListBuilder();
    for (let site = 0; site < SITES; site++) {
      for (const point of rewards.keys())
        if (problem.costs.of(point, site) < Infinity) builder.add(point, problem.costs.of(point, site));
      builder.endSite(site);
    }
    const { start, point, cost, ...lists } = builder.build();
    const pairsOf = (at) => Array.from({ length: start[at + 1] - start[at] }, (_, own) => start[at] + own);
    const limits = Array.from(lists.sites, (at) => {
      const listed = total(pairsOf(at).map((pair) => orders[point[pair]]));
      return at % 2 ? [0.7 * listed, Infinity] : [0, 0.03 * listed];
    });
    withScratch(() => {
      const points = new SmoothedPoints(
        workspace,
        rewards,
        rewards.map(() => usual),
        0.5,
      );
      const knapsacks = new SmoothedKnapsacks(points, { start, point, cost }, points.terms, workspace);
      const capacityAt = (at) =>
        at % 4 === 0 ? 0.03 * total(pairsOf(at).map((pair) => prepared.demand[point[pair]])) : Infinity;
      for (let at = 0; at < SITES; at++) knapsacks.setLimits(at, 0, capacityAt(at), 0);
      knapsacks.limitFurther([{ demand: orders, limitsAt: (at) => [...limits[at], 0] }]);
      knapsacks.fill(points.shiftsTo(rewards));

      limits.forEach(([least, most], at) => {
        const [price, further, width] = [
          knapsacks.price(at),
          knapsacks.furtherPrice(at, 0),
          usual * points.widthFactor,
        ];
        let [value, load] = [(price && price * capacityAt(at)) + further * (further > 0 ? most : least), 0];
        let magnitude = Math.abs(value) + usual;
        for (const pair of pairsOf(at)) {
          const own = point[pair];
          const profit = rewards[own] - cost[pair] - price * prepared.demand[own] - further * orders[own];
          const fraction = Math.max(0, Math.min(1, profit / width + 0.5));
          value += fraction === 1 ? profit : (fraction ** 2 * width) / 2;
          magnitude += fraction * rewards[own];
          load += fraction * orders[own];
        }
        expect(Math.abs(knapsacks.value(at) - value) / magnitude, `seed ${seed}`).toBeLessThan(1e-4);
        expect(load >= 0.99 * least && load <= 1.01 * most, `seed ${seed}, site ${at}: ${load}`).toBe(true);
        signs.add(Math.sign(further));
      });
    });
  }
  expect([...signs]).toEqual(expect.arrayContaining([-1, 1]));
});
