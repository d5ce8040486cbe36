/** A made-up rule goes into the table of features, the feasibility test and the formulation, and nowhere else. */
import { afterEach, describe, expect, test } from "vitest";
import { Dice, several } from "../../bench/hunt/dice.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { Search } from "../../solver/engine/search.js";
import { ROWS } from "../../solver/formulation/formulate.js";
import { runSearch } from "../../solver/methods/run.js";
import { BASE_MODEL, DECLARATIONS } from "../../solver/model/admission.js";
import { CONSTRAINTS } from "../../solver/model/feasibility.js";
import { FEATURES } from "../../solver/model/features.js";
import { ROOT_BOUND } from "../../solver/relaxation/root.js";
import { bruteForce, priceOf } from "../support/brute-force.js";

const [POINTS, SITES] = [6, 3];

const xs = (columns, point: number, site: number) =>
  columns.ofPoint[point].filter((x) => columns.pairs.site[x] === site);

/** `holds` sees an assignment, and whether each site is open. */
const RULES = {
  "two points share a center": {
    holds: (assignment) => assignment[0] === assignment[1],
    write({ rows }, columns) {
      for (let site = 0; site < SITES; site++) {
        for (const x of xs(columns, 1, site)) rows.add(x, -1);
        rows.addAll(xs(columns, 0, site)).equal(0);
      }
    },
  },
  "a point is fixed to a site": {
    holds: (assignment) => assignment[0] === 2,
    write: ({ rows }, columns) => rows.addAll(xs(columns, 0, 2)).equal(1),
  },
  "two points may not share a center": {
    holds: (assignment) => assignment[0] < 0 || assignment[0] !== assignment[1],
    write({ rows }, columns) {
      for (let site = 0; site < SITES; site++)
        rows.addAll([...xs(columns, 0, site), ...xs(columns, 1, site)]).atMost(1);
    },
  },
  "a site opens only with another": {
    holds: (_, open) => open[0] <= open[1],
    write: ({ rows }, columns) => rows.add(columns.y(0)).add(columns.y(1), -1).atMost(0),
  },
};

function addRule({ holds, write }) {
  FEATURES["model.madeUp"] = ({ origin }) => origin?.model.madeUp === true;
  CONSTRAINTS.madeUp = ({ assignment, open }, { origin }) => !origin?.model.madeUp || holds(assignment, open);
  ROWS.madeUp = (draft, columns) => columns.problem.origin?.model.madeUp && write(draft, columns);
}

afterEach(() => {
  delete FEATURES["model.madeUp"];
  delete CONSTRAINTS.madeUp;
  delete ROWS.madeUp;
});

function draw(seed: number, goal: string, hasPenalty: boolean) {
  const { whole, pick } = new Dice(seed);
  const place = () => several(2, () => whole(0, 12));
  const points = several(POINTS, () => ({ coords: place(), demand: whole(1, 3), weight: whole(1, 3) }));
  const model = {
    goal,
    maxCenters: goal === "centers" ? null : goal === "coverage" ? whole(1, 2) : 2,
    capacity: pick([null, null, 9]),
    openingCost: pick([0, 6]),
    maxDistance: goal === "cost" || goal === "radius" ? null : whole(8, 12),
    ...(hasPenalty && goal !== "coverage" && { outlierPenalty: whole(3, 6), maxOutliers: goal === "cost" ? null : 1 }),
    // The goal coverage is itself a penalty, and a limit on the outliers takes its place.
    ...(!hasPenalty && goal === "coverage" && { maxOutliers: 3 }),
  };
  return { data: { points, sites: several(SITES, place) }, model };
}

/** The least objective over all assignments, each with site 1 open as well or not. */
function enumerate(request, holds) {
  let best = Infinity;
  for (let code = 0; code < (SITES + 1) ** POINTS; code++) {
    const assignment = several(POINTS, (point) => (Math.floor(code / (SITES + 1) ** point) % (SITES + 1)) - 1);
    const openWith = (idle) => several(SITES, (site) => Number(assignment.includes(site) || idle.includes(site)));
    const requiredSites = [[], [1]].find((idle) => holds(assignment, openWith(idle)));
    if (requiredSites)
      best = Math.min(
        best,
        priceOf({ ...request, model: { ...request.model, requiredSites } }, assignment) ?? Infinity,
      );
  }
  return best;
}

const searchOf = ({ data, model }, method, emit?) =>
  new Search(buildProblem(data, { ...resolveModel(model), madeUp: true }), resolveSolver({ method, gap: 0 }), { emit });

describe.each(Object.entries(RULES))("the rule that %s", (_, rule) => {
  test("is kept by every goal and method, with a penalty and without", async () => {
    addRule(rule);
    let [seed, mattered] = [0, 0];
    for (const goal of ["cost", "coverage", "centers", "radius"]) {
      for (const hasPenalty of [true, false, true, false]) {
        const request = draw(++seed, goal, hasPenalty);
        const optimum = enumerate(request, rule.holds);
        mattered += Number(optimum !== (bruteForce(request) ?? Infinity));
        for (const method of ["auto", "mip", "branch"]) {
          const label = `seed ${seed}, ${goal}, ${method}`;
          const search = searchOf(request, method, ({ type }) => {
            if (type === "solution")
              expect(rule.holds(search.incumbent.assignment, search.incumbent.open), label).toBe(true);
          });
          const { stoppedBy, infeasibleReason } = await runSearch(search);
          expect([stoppedBy, infeasibleReason !== null], label).toEqual(["proof", optimum === Infinity]);
          expect(search.objective, label).toBeCloseTo(optimum, 7);
          expect(search.bound, label).toBeLessThanOrEqual(optimum * (1 + 1e-9));
        }
      }
    }
    expect(mattered).toBeGreaterThanOrEqual(2);
  });
});

test("the log says what was left out and why, and auto gives HiGHS the formulation", async () => {
  addRule(RULES["two points share a center"]);
  const log = [];
  const search = searchOf(draw(1, "cost", true), "auto", ({ line }) => line && log.push(line));
  await runSearch(search);
  expect(log.find((line) => line.includes("Left out because of madeUp"))).toMatch(/heuristics.*penaltyCap.*root.*tree/);
  expect([...search.used].filter((name) => DECLARATIONS.some((own) => own.name === name))).toEqual(["mip"]);
  expect(() => search.raiseBound(ROOT_BOUND, 0)).toThrow('The bound from "root" is not valid for this problem');
});

test("no new feature is answered for all techniques at once, and no two features share a name", () => {
  expect(Object.keys(BASE_MODEL)).toHaveLength(12);
  const names = Object.entries(FEATURES).flatMap(([field, isUsed]) => (isUsed ? [field.split(".")[1]] : []));
  expect(new Set(names).size).toBe(names.length);
  expect(
    DECLARATIONS.filter(({ features }) => features === "any")
      .map(({ name }) => name)
      .sort(),
  ).toEqual(["branch", "mip", "radius"]);
});
