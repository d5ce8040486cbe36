import { expect, test } from "vitest";
import { Dice, several } from "../../../bench/hunt/dice.js";
import { neighbourOf } from "../../../bench/hunt/neighbours.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { findBestStart } from "../../../solver/techniques/reuse/best-start.js";
import { Appraiser, profileOf } from "../../../solver/techniques/reuse/profile.js";
import { SolutionTree } from "../../../solver/techniques/reuse/solution-tree.js";
import { priceOf } from "../../support/brute-force.js";

/** Random solutions on sites of which some have a capacity, a minimum load or an opening cost of their own. */
function randomSolutions(dice: Dice, count: number) {
  const { random, whole, chance, pick } = dice;
  const data = {
    points: several(12, () => ({ coords: [random()], demand: whole(1, 3), weight: whole(1, 4) })),
    sites: several(8, (site) => ({
      coords: [random()],
      ...[{ capacity: 99 }, { minLoad: 0 }, { openingCost: 0.3 }][site],
    })),
  };
  const task = { data, model: resolveModel({ outlierPenalty: 1 }), solver: resolveSolver() };
  const assignments = several(count, () => {
    const [sites, share] = [several(whole(1, 5), () => whole(0, 7)), pick([0, 0.1, 0.3])];
    return Int32Array.from(data.points, () => (chance(share) ? -1 : pick(sites)));
  });
  const solutions = assignments.map((assignment, job) => {
    const result = buildResult(task, { assignment, state: INITIAL_STATE, seconds: 0, stoppedBy: "cancel" });
    return { ...profileOf(task, result), job, mayChange: false };
  });
  return { data, assignments, solutions };
}

test("among many solutions it finds the best under any model, and loads only that", async () => {
  const dice = new Dice(1);
  const { data, assignments, solutions } = randomSolutions(dice, 300);
  const tree = new SolutionTree();
  while (tree.size < solutions.length) tree.add(solutions.slice(tree.size, tree.size + dice.whole(1, 20)));
  let feasible = 0;
  for (let draw = 0; draw < 150; draw++) {
    let model = { outlierPenalty: 0.3, openingCost: 0.5, capacity: 14 };
    for (let changes = 0; changes < 3; changes++) model = neighbourOf({ data, model }, dice);
    const least = Math.min(...assignments.map((assignment) => priceOf({ data, model }, assignment) ?? Infinity));
    const loaded = [];
    const start = await findBestStart(tree, new Instance(data, resolveModel(model)), undefined, async (job) => {
      loaded.push(job);
      return { assignment: assignments[job] };
    });
    expect(start?.objective ?? Infinity, JSON.stringify(model)).toBeCloseTo(least, 9);
    expect(loaded).toEqual(start ? [start.job] : []);
    feasible += loaded.length;
  }
  expect(feasible).toBeGreaterThan(75);
});

test("a solution that is not what its profile says is passed over", async () => {
  const { data, assignments, solutions } = randomSolutions(new Dice(2), 20);
  const tree = new SolutionTree();
  tree.add(solutions);
  const instance = new Instance(data, resolveModel({ outlierPenalty: 1 }));
  const find = (own?) => findBestStart(tree, instance, own, async (job) => ({ assignment: assignments[job] }));
  const best = await find();
  expect(await find(best.allocation)).toBeNull();
  assignments[best.job] = best.allocation.assignment.map(() => 99);
  expect((await find()).objective).toBeGreaterThan(best.objective);
});

test("a search looks at a small part of a large tree that was filled in order", () => {
  const data = { points: [[0]] };
  const tree = new SolutionTree();
  // What a sweep of 100 capacities and 200 penalties would list.
  for (let job = 0; job < 20_000; job++) {
    const [load, outliers] = [100 + Math.floor(job / 200), 200 - (job % 200)];
    const result = {
      centers: [{ site: 0, size: 1, load }],
      assignment: several(outliers, () => null),
      summary: { servedWeight: 1, meanDistance: (200 - outliers) ** 2 / 2 + 1e6 / load },
    };
    tree.add([{ ...profileOf({ data, model: resolveModel() }, result), job, mayChange: false }]);
  }
  const appraiser = new Appraiser(new Instance(data, resolveModel({ capacity: 150, outlierPenalty: 70 })));
  let looks = 0;
  const best = tree.least((outline) => {
    looks++;
    return appraiser.leastObjective(outline);
  });
  expect(best?.job).toBe(50 * 200 + 70);
  expect(looks).toBeLessThan(1000);
});

test("a profile of format 2, with nine figures, is still found beside newer ones", async () => {
  const { data, assignments, solutions } = randomSolutions(new Dice(3), 60);
  const instance = new Instance(data, resolveModel({ outlierPenalty: 1, openingCost: 0.5 }));
  const find = (listed) => {
    const tree = new SolutionTree();
    tree.add(listed);
    return findBestStart(tree, instance, undefined, async (job) => ({ assignment: assignments[job] }));
  };
  const best = await find(solutions);
  const older = ({ figures, ...rest }) => ({ ...rest, figures: figures.slice(0, 9).with(5, figures[5] + figures[9]) });
  expect(await find(solutions.map((own) => (own.job % 2 === best.job % 2 ? older(own) : own)))).toEqual(best);
});
