import { expect, test } from "vitest";
import { seededRandom } from "../../bench/instances.js";
import { PointFinder } from "../../solver/costs/point-finder.js";
import { Workspace } from "../../solver/engine/workspace.js";
import { searchOf, seeds } from "./auto/run-auto.js";

test("a list that is cut among tied points still fills the site, and leaves out none above its floor", () => {
  let cuts = 0;
  for (const seed of seeds(0, 400)) {
    const random = seededRandom(seed);
    const draw = (most: number) => Math.floor(random() * most);
    const points = Array.from({ length: 20 }, () => ({ coords: [0], demand: 1 + draw(6) }));
    const model = { minLoad: draw(2) * (4 + draw(8)), capacity: 12 + draw(8) };
    const { search } = searchOf({ data: { points }, model }, {}, { shortestList: 1 + draw(6) });
    const { prepared } = new Workspace(search);
    const densities = points.map(() => [-1, 0, 0, 1][draw(seed % 2 ? 3 : 4)]);
    const finder = new PointFinder(prepared, { work: 0 });
    finder.setRewards(Float64Array.from(points, ({ demand }, at) => demand * densities[at]));
    finder.find(0, 1);

    const found = [...finder.found.subarray(0, finder.count)];
    const load = found.reduce((sum, point) => sum + points[point].demand, 0);
    expect(load, `seed ${seed}`).toBeGreaterThanOrEqual(finder.floor > 0 ? model.capacity : model.minLoad);
    expect(densities.filter((density, at) => density > finder.floor && !found.includes(at))).toEqual([]);
    if (finder.count < points.length) cuts++;
  }
  expect(cuts).toBeGreaterThan(300);
});
