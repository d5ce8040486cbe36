import { expect, onTestFinished, test, vi } from "vitest";
import { Reach } from "../../bench/hunt/reach.js";
import { runTrial } from "../../bench/hunt/trial.js";
import { runSearch } from "../../solver/methods/run.js";
import { SiteSelection } from "../../solver/relaxation/site-selection.js";
import { searchOf, seeds } from "./auto/run-auto.js";

const outcomeOf = async (seed: number) =>
  (await runTrial(seed)).runs.map(({ cost, bound, proven, best, used }) => ({ cost, bound, proven, best, used }));

test("a seed replays exactly on a clock that runs five times as fast, also where a run is stopped", async () => {
  const first = [];
  for (const seed of seeds(0, 16)) first.push(await outcomeOf(seed));
  expect(first.flat().filter(({ proven }) => !proven).length).toBeGreaterThan(2);
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 5 * now());
  onTestFinished(() => clock.mockRestore());
  for (const seed of seeds(0, 16)) expect(await outcomeOf(seed), `seed ${seed}`).toEqual(first[seed]);
});

test("the hunt counts each technique against each feature", async () => {
  const reach = new Reach();
  for (const seed of seeds(0, 2)) reach.add((await runTrial(seed, { family: "territories", network: false })).runs);
  const rows = reach
    .describe()
    .split("\n")
    .map((line) => line.split(" | "));
  const column = rows.find((cells) => cells.includes("minLoad")).indexOf("minLoad");
  const withMinLoad = (name: string) => rows.findLast(([first]) => first === `| ${name}`)[column];
  expect([withMinLoad("root"), withMinLoad("covering")]).toEqual(["2", "refuses"]);
});

test("the hunt names the step that cut off a known optimum", async () => {
  const { reducedCost } = SiteSelection.prototype;
  const broken = vi.spyOn(SiteSelection.prototype, "reducedCost").mockImplementation(function (...args) {
    return 50 * reducedCost.apply(this, args);
  });
  onTestFinished(() => broken.mockRestore());
  const named = [];
  for (const seed of seeds(0, 15)) {
    const { runs } = await runTrial(seed, { family: "copies", network: false });
    named.push(...runs.flatMap(({ faults }) => faults.flatMap((fault) => /cut off by: (\w*)/.exec(fault)?.[1] ?? [])));
  }
  expect(named).toContain("siteClosedAtRoot");
  // A fault within a component shows as the bound of the components.
  for (const step of named)
    expect(["siteClosedAtRoot", "pairLeftOutOfCore", "fixedAtNode", "components"]).toContain(step);
});

test("the limit on work also ends a radius's search for a first solution", async () => {
  const demands = [2.00000004, 2.000002, 2, 1.000001, 1.0000001, 2, 2, 2, 1.00000002, 1, 2.00000004, 2];
  const weights = [1, 5e14, 1, 3, 0, 0.4, 0, 0, 3e9, 5e14, 1e-6, 0.5];
  const points = demands.map((demand, at) => ({ coords: [at, (at * at) % 7], demand, weight: weights[at] }));
  const model = { goal: "radius", maxCenters: 5, capacity: 5, minLoad: 4.000004, minCoverage: 0.5 };
  const { search } = searchOf({ data: { points }, model }, {}, {}, 100_000);
  const { stoppedBy } = await runSearch(search);
  expect([search.incumbent, stoppedBy === "proof"]).toEqual([null, false]);
  expect(search.spent).toBeGreaterThan(100_000);
  expect(search.spent).toBeLessThan(50_000_000);
});
