import { expect, onTestFinished, test, vi } from "vitest";
import { Reach } from "../../bench/hunt/reach.js";
import { runTrial } from "../../bench/hunt/trial.js";
import { SiteSelection } from "../../solver/relaxation/site-selection.js";
import { seeds } from "./auto/run-auto.js";

const outcomeOf = async (seed: number) =>
  (await runTrial(seed)).runs.map(({ cost, bound, proven, best, used }) => ({ cost, bound, proven, best, used }));

test("a seed replays exactly on a clock that runs five times as fast, also where a run is stopped", async () => {
  const first = [];
  for (const seed of seeds(0, 10)) first.push(await outcomeOf(seed));
  expect(first.flat().filter(({ proven }) => !proven).length).toBeGreaterThan(2);
  const now = performance.now.bind(performance);
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 5 * now());
  onTestFinished(() => clock.mockRestore());
  for (const seed of seeds(0, 10)) expect(await outcomeOf(seed), `seed ${seed}`).toEqual(first[seed]);
});

test("the hunt counts each technique against each feature", async () => {
  const reach = new Reach();
  for (const seed of seeds(0, 2)) reach.add((await runTrial(seed, { family: "territories" })).runs);
  const rows = reach
    .describe()
    .split("\n")
    .map((line) => line.split(" | "));
  const column = rows.find((cells) => cells.includes("minLoad")).indexOf("minLoad");
  const withMinLoad = (name: string) => rows.findLast(([first]) => first === `| ${name}`)[column];
  expect([withMinLoad("root"), withMinLoad("components")]).toEqual(["2", "refuses"]);
});

test("the hunt names the step that cut off a known optimum", async () => {
  const { reducedCost } = SiteSelection.prototype;
  const broken = vi.spyOn(SiteSelection.prototype, "reducedCost").mockImplementation(function (...args) {
    return 50 * reducedCost.apply(this, args);
  });
  onTestFinished(() => broken.mockRestore());
  const named = [];
  for (const seed of seeds(0, 15)) {
    const { runs } = await runTrial(seed, { family: "copies" });
    named.push(...runs.flatMap(({ faults }) => faults.flatMap((fault) => /cut off by: (\w*)/.exec(fault)?.[1] ?? [])));
  }
  expect(named).toContain("siteClosedAtRoot");
  // A fault within a component shows as the bound of the components.
  for (const step of named)
    expect(["siteClosedAtRoot", "pairLeftOutOfCore", "fixedAtNode", "components"]).toContain(step);
});
