import { expect, test } from "vitest";
import { referenceInstance } from "../../../bench/instances.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { loadHighs } from "../../../solver/engine/highs.js";
import { Search } from "../../../solver/engine/search.js";
import { solveBranch } from "../../../solver/methods/branch/index.js";

const highs = await loadHighs();
const ORDERS = ["xyz", "xzy", "yxz", "yzx", "zxy", "zyx"];
const isFractional = (value: number) => Math.abs(value - Math.round(value)) > 1e-6;

/** Each branching's class, and the classes that had a fractional variable at the time. */
function trace(points: number, order: string, cuts: string[]) {
  const { data, model } = referenceInstance(1, points);
  const settings = resolveSolver({ branchPriority: [...order], cuts, nodeLimit: 300 });
  const log = [];
  const search = new Search(buildProblem(data, resolveModel(model)), settings, {
    emit: (event) => log.push(event.line),
  });
  const steps = [];
  solveBranch(search, highs, (column, values) => {
    const classOf = (index: number) =>
      index < values.length - 2 * points ? "x" : index < values.length - points ? "y" : "z";
    const fractional = new Set([...values.keys()].filter((index) => isFractional(values[index])).map(classOf));
    steps.push({ column, chosen: classOf(column), value: values[column], fractional });
  });
  return { steps, search, log: log.join("\n") };
}

test.each(ORDERS)("order %s never branches on a class while an earlier one is fractional", (order) => {
  const steps = [trace(17, order, []), trace(17, order, ["linking"]), trace(32, order, ["linking"])].flatMap(
    (run) => run.steps,
  );
  for (const { chosen, value, fractional } of steps) {
    expect(isFractional(value)).toBe(true);
    expect(chosen).toBe([...order].find((kind) => fractional.has(kind)));
  }
  expect(steps.filter(({ fractional }) => fractional.size === 3).length).toBeGreaterThan(10);
});

test("the log lists the branchings, and the node count fits them", () => {
  const { steps, search, log } = trace(17, "zyx", []);
  const listed = [...log.matchAll(/branch on ([xyz])\[/g)].map(([, kind]) => kind);
  expect(listed).toEqual(steps.slice(0, 200).map((step) => step.chosen));
  expect(search.nodes).toBe(300);
  expect(steps.length).toBeLessThanOrEqual(search.nodes);
  expect(2 * steps.length + 1).toBeGreaterThanOrEqual(search.nodes);
});

test("the bound rises before the search ends", () => {
  const { search } = trace(32, "yzx", []);
  expect(search.stoppedBy).toBe("nodeLimit");
  expect(search.bound).toBeGreaterThan(1.2 * search.rootBound);
});

test("with unit demands, a whole capacity and no cuts, only y is fractional and all orders search one tree", () => {
  const [first, ...others] = ORDERS.map((order) => trace(20, order, []).steps);
  expect(first.length).toBeGreaterThan(100);
  expect(new Set(first.flatMap((step) => [...step.fractional]))).toEqual(new Set("y"));
  for (const steps of others) expect(steps).toEqual(first);
});
