/** Seeded batches on tiny data, with every model field and goal. Each claim is held against brute force. */
import { expect, test } from "vitest";
import { Dice } from "../../../bench/hunt/dice.js";
import { neighbourOf } from "../../../bench/hunt/neighbours.js";
import { networkProblem } from "../../../bench/hunt/network.js";
import { planningProblem } from "../../../bench/hunt/planning.js";
import { checkAssignment } from "../../../shared/check.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult } from "../../../shared/result.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { verifyResult } from "../../../shared/verify.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Search } from "../../../solver/engine/search.js";
import { runSearch } from "../../../solver/methods/run.js";
import { allocationOf } from "../../../solver/model/solution.js";
import { findBestStart } from "../../../solver/techniques/reuse/best-start.js";
import { takeReusedBounds } from "../../../solver/techniques/reuse/bound.js";
import { lessonOf, mostSimilar, reusedFrom } from "../../../solver/techniques/reuse/lessons.js";
import { escapesProfiles, profileOf } from "../../../solver/techniques/reuse/profile.js";
import { admitsAll, factsOf, isRelaxation } from "../../../solver/techniques/reuse/relaxation.js";
import { SolutionTree } from "../../../solver/techniques/reuse/solution-tree.js";
import { bruteForce } from "../../support/brute-force.js";

/** Set REUSE_SEEDS for a longer search. */
const SEEDS = Number(process.env.REUSE_SEEDS ?? 60);
const CLOSE = 1 + 2e-9;

/** Each model is a neighbour of an earlier one, or that one at a higher penalty. */
function modelsOf(request, dice: Dice, count: number, network: boolean) {
  const models = [request.model];
  while (models.length < count) {
    const model = dice.pick(models);
    const dearer = model.outlierPenalty && dice.chance(0.2) && { ...model, outlierPenalty: 1.5 * model.outlierPenalty };
    models.push(dearer || neighbourOf({ ...request, model }, dice, network));
  }
  return models;
}

test.each([
  [
    false,
    "capacity maxCenters maxDistance maxOutliers minCenters minCoverage minLoad openingCost outlierPenalty requiredSites",
  ],
  [
    true,
    "budget capacities circuity excludedSites fixedAssignments groups minCharge minLoads moveCost rate splitDemand volumeScale",
  ],
])(
  "a relaxation's optimum is no higher, and it is infeasible only if the problem is (network design: %s)",
  (network, fields) => {
    const loosened = new Set<string>();
    for (let seed = 0; seed < 5 * SEEDS; seed++) {
      const request = network ? networkProblem(seed, 4) : planningProblem(seed, 5);
      const facts = factsOf(request.data);
      const solved = modelsOf(request, new Dice(seed), 12, network).map((model) => ({
        model: resolveModel(model),
        optimum: bruteForce({ ...request, model }) ?? Infinity,
      }));
      for (const loose of solved) {
        for (const tight of solved.filter(({ model }) => admitsAll(loose.model, model, facts))) {
          if (loose.optimum === Infinity && tight.optimum < Infinity) expect.fail(`seed ${seed}: not infeasible`);
          if (!isRelaxation(loose.model, tight.model, facts)) continue;
          if (loose.optimum > tight.optimum * CLOSE) expect.fail(`seed ${seed}: ${loose.optimum} > ${tight.optimum}`);
          const differing = Object.keys({ ...loose.model, ...tight.model }).filter(
            (field) => JSON.stringify(loose.model[field]) !== JSON.stringify(tight.model[field]),
          );
          if (differing.length === 1 && loose.optimum < tight.optimum) loosened.add(differing[0]);
        }
      }
    }
    expect([...loosened]).toEqual(expect.arrayContaining(fields.split(" ")));
  },
);

test("nothing carries to or from a model with an unknown field", () => {
  const [known, newer, facts] = [resolveModel(), { ...resolveModel(), maxSpread: 3 }, factsOf({})];
  expect([admitsAll(known, known, facts), isRelaxation(known, known, facts)]).toEqual([true, true]);
  expect([admitsAll(newer, known, facts), admitsAll(known, newer, facts), isRelaxation(newer, newer, facts)]).toEqual([
    false,
    false,
    false,
  ]);
});

test.each([
  [{ volumeScale: 1 }, { volumeScale: 2 }, {}, true],
  [{ volumeScale: 1 }, { volumeScale: 2 }, { minLoads: { orders: 1 } }, false],
  [{ minLoad: 1 }, { minLoad: 1, volumeScale: 2 }, {}, false],
  [{ budget: 9, openingCost: 5 }, { budget: 8, openingCost: 4 }, {}, false],
  [{ maxDistance: 5, circuity: 2 }, { maxDistance: 4 }, {}, false],
  [{ maxDistance: 5 }, { maxDistance: 5, circuity: 2 }, {}, true],
])("whether %j admits all of %j, with a site that has %j", (loose, tight, site, admits) => {
  expect(admitsAll(resolveModel(loose), resolveModel(tight), factsOf({ sites: [site] }))).toBe(admits);
});

test("a result that lost its claims leaves none", () => {
  const task = { data: { points: [[0], [3]] }, model: resolveModel({ maxCenters: 1 }), solver: resolveSolver() };
  const boundLeft = (bound: number, stoppedBy, solver = task.solver) => {
    const state = { bound, rootBound: null, nodes: 0, simplexIterations: 0, solutionsFound: 1 };
    const result = buildResult({ ...task, solver }, { assignment: [0, 0], state, stoppedBy, seconds: 0 });
    return lessonOf({ job: 0, datasetId: "", model: task.model }, result, { state }).bound;
  };
  expect(boundLeft(3 - 1e-9, "proof")).toBe(3 - 1e-9);
  expect(boundLeft(4, "proof")).toBeNull();
  expect(boundLeft(2, "solverError")).toBeNull();
  expect(boundLeft(3, "proof", resolveSolver({ cuts: ["indexOrder"] }))).toBeNull();
});

function drawSolver({ pick, chance }: Dice, goal, siteCount: number) {
  const method = chance(0.85) ? "auto" : pick(["mip", "branch"] as const);
  return resolveSolver({
    method,
    gap: pick([0, 1e-4, 0.2]),
    cuts: method !== "auto" && chance(0.3) ? ["indexOrder"] : null,
    certificate: method === "auto" && (goal ?? "cost") === "cost" && chance(0.2),
    warmStart: chance(0.2) ? { centers: [pick([0, siteCount - 1])] } : null,
  });
}

function costIn(instance: Instance, allocation) {
  try {
    return checkAssignment(instance, allocation.assignment, allocation).objective;
  } catch {
    return Infinity;
  }
}

test.each([false, true])(
  "each job starts from the best solution so far, and proves the true optimum (network design: %s)",
  async (network) => {
    const reached = new Set<string>();
    for (let seed = 0; seed < (network ? SEEDS / 2 : SEEDS); seed++) {
      const [request, dice] = [network ? networkProblem(seed, 4) : planningProblem(seed, 6), new Dice(seed)];
      const { data } = request;
      const [tree, allocations, lessons] = [new SolutionTree(), [], []];
      for (const [job, given] of modelsOf(request, dice, 14, network).entries()) {
        const label = `seed ${seed}, job ${job}`;
        const { siteCount } = new Instance(data, resolveModel(given));
        const task = { data, model: resolveModel(given), solver: drawSolver(dice, given.goal, siteCount) };
        const { model, solver } = task;
        let loads = 0;
        const start = await findBestStart(tree, new Instance(data, model), undefined, async (other) => {
          loads++;
          return allocations[other];
        });
        const prices = allocations.map((own) => (own ? costIn(new Instance(data, model), own) : Infinity));
        if (!escapesProfiles(model))
          expect(start?.objective ?? Infinity, label).toBeLessThanOrEqual(Math.min(...prices) * CLOSE);
        reached.add(`${loads} loads`);

        const similar = mostSimilar(model, lessons);
        const { multipliers } = similar.find(({ hasMultipliers }) => hasMultipliers) ?? {};
        const reused = { ...reusedFrom(task, lessons), multipliers };
        let certificate = null;
        const emit = (event) => {
          if (event.type === "certificate") certificate = event.certificate;
        };
        const search = new Search(buildProblem(data, model), solver, { reused, emit });
        const end = await runSearch(search, start?.allocation);
        const found = search.incumbent && allocationOf(search.problem, search.incumbent);
        const result = buildResult(task, {
          ...end,
          ...(found ?? { assignment: null }),
          certificate,
          seconds: 0,
        });
        const optimum = bruteForce({ data, model: given });
        expect(result.stoppedBy, label).toBe("proof");
        expect(verifyResult(task, result).faults, label).toEqual([]);
        if (!solver.cuts?.includes("indexOrder")) {
          expect(result.outcome, label).toBe(optimum === null ? "infeasible" : "optimal");
          expect(search.bound, label).toBeLessThanOrEqual((optimum ?? Infinity) * CLOSE);
          expect(Boolean(result.certificate), label).toBe(Boolean(solver.certificate) && optimum !== null);
        }
        for (const step of search.used)
          reached.add(step === "reused" && search.bound === Infinity ? "infeasible" : step);

        allocations[job] = found;
        lessons.push({ ...lessonOf({ job, datasetId: "", model }, result, end), multipliers: end.multipliers });
        const profile = search.incumbent && profileOf(task, result);
        if (profile && !escapesProfiles(model) && tree.dominates(profile)) reached.add("dominated");
        else if (profile) tree.add([{ ...profile, job, mayChange: false }]);
      }
    }
    const steps = ["reused", "infeasible", "dominated", ...(network ? [] : ["penaltyAdded"])];
    expect([...reached]).toEqual(expect.arrayContaining(steps));
    if (!network) expect([...reached].filter((name) => name.endsWith("loads")).sort()).toEqual(["0 loads", "1 loads"]);
  },
);

test.each([
  [{ capacity: 1.5 }, 2],
  [{ capacity: 1.5, splitDemand: true }, 1.5],
  [{ capacity: 2, volumeScale: 2 }, 4],
  [{ capacities: { orders: 4 } }, 1],
  [{ capacity: 2, fixedAssignments: [[0, 0]] }, 1],
])("with %j a bound from a lower penalty rises by a weight of %d, which is all that is left out", (limits, weight) => {
  const data = { points: [0, 0, 0].map((x) => ({ coords: [x], demands: { orders: 2 } })), sites: [[0]] };
  const model = resolveModel({ ...limits, maxCenters: 1, outlierPenalty: 3 });
  const reused = { bounds: [{ bound: weight, outlierPenalty: 1 }] };
  const search = new Search(buildProblem(data, model), resolveSolver(), { reused, emit: () => {} });
  takeReusedBounds(search);
  expect([search.bound, bruteForce({ data, model })]).toEqual([0, 0].map(() => expect.closeTo(3 * weight, 6)));
});
