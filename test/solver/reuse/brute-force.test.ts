/** Seeded batches on tiny data, with every model field and goal. Each claim is held against brute force. */
import { expect, test } from "vitest";
import { Dice } from "../../../bench/hunt/dice.js";
import { neighbourOf } from "../../../bench/hunt/neighbours.js";
import { planningProblem } from "../../../bench/hunt/planning.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult } from "../../../shared/result.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";
import { verifyResult } from "../../../shared/verify.js";
import { buildProblem } from "../../../solver/costs/build-problem.js";
import { Search } from "../../../solver/engine/search.js";
import { runSearch } from "../../../solver/methods/run.js";
import { findBestStart } from "../../../solver/techniques/reuse/best-start.js";
import { lessonOf, mostSimilar, reusedFrom } from "../../../solver/techniques/reuse/lessons.js";
import { profileOf } from "../../../solver/techniques/reuse/profile.js";
import { admitsAll, isRelaxation } from "../../../solver/techniques/reuse/relaxation.js";
import { SolutionTree } from "../../../solver/techniques/reuse/solution-tree.js";
import { bruteForce, priceOf } from "../../support/brute-force.js";

/** Set REUSE_SEEDS for a longer search. */
const SEEDS = Number(process.env.REUSE_SEEDS ?? 60);
const CLOSE = 1 + 2e-9;

/** Each model is a neighbour of an earlier one, or that one at a higher penalty. */
function modelsOf(request, dice: Dice, count: number) {
  const models = [request.model];
  while (models.length < count) {
    const model = dice.pick(models);
    const dearer = model.outlierPenalty && dice.chance(0.2) && { ...model, outlierPenalty: 1.5 * model.outlierPenalty };
    models.push(dearer || neighbourOf({ ...request, model }, dice));
  }
  return models;
}

test("a relaxation's optimum is no higher, and it is infeasible only if the problem is", () => {
  const loosened = new Set<string>();
  for (let seed = 0; seed < 5 * SEEDS; seed++) {
    const request = planningProblem(seed, 5);
    const solved = modelsOf(request, new Dice(seed), 12).map((model) => ({
      model: resolveModel(model),
      optimum: bruteForce({ ...request, model }) ?? Infinity,
    }));
    for (const loose of solved) {
      for (const tight of solved.filter(({ model }) => admitsAll(loose.model, model))) {
        if (loose.optimum === Infinity && tight.optimum < Infinity) expect.fail(`seed ${seed}: not infeasible`);
        if (!isRelaxation(loose.model, tight.model)) continue;
        if (loose.optimum > tight.optimum * CLOSE) expect.fail(`seed ${seed}: ${loose.optimum} > ${tight.optimum}`);
        const differing = Object.keys(tight.model).filter(
          (field) => `${loose.model[field]}` !== `${tight.model[field]}`,
        );
        if (differing.length === 1 && loose.optimum < tight.optimum) loosened.add(differing[0]);
      }
    }
  }
  expect([...loosened].sort().join(" ")).toBe(
    "capacity maxCenters maxDistance maxOutliers minCenters minCoverage minLoad openingCost outlierPenalty requiredSites",
  );
});

test("nothing carries to or from a model with an unknown field", () => {
  const [known, newer] = [resolveModel(), { ...resolveModel(), maxSpread: 3 }];
  expect([admitsAll(known, known), isRelaxation(known, known)]).toEqual([true, true]);
  expect([admitsAll(newer, known), admitsAll(known, newer), isRelaxation(newer, newer)]).toEqual([false, false, false]);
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

test("each job starts from the best solution so far, and proves the true optimum", async () => {
  const reached = new Set<string>();
  for (let seed = 0; seed < SEEDS; seed++) {
    const [request, dice] = [planningProblem(seed, 6), new Dice(seed)];
    const { data } = request;
    const [tree, assignments, lessons] = [new SolutionTree(), [], []];
    for (const [job, given] of modelsOf(request, dice, 14).entries()) {
      const label = `seed ${seed}, job ${job}`;
      const { siteCount } = new Instance(data, resolveModel(given));
      const task = { data, model: resolveModel(given), solver: drawSolver(dice, given.goal, siteCount) };
      const { model, solver } = task;
      let loads = 0;
      const start = await findBestStart(tree, new Instance(data, model), undefined, async (other) => {
        loads++;
        return assignments[other];
      });
      const prices = assignments.map((assignment) => (assignment && priceOf({ data, model }, assignment)) ?? Infinity);
      expect(start?.objective ?? Infinity, label).toBeLessThanOrEqual(
        Math.min(...prices) * CLOSE + 1e-9 * Number(data.points?.[0]?.lat !== undefined),
      );
      reached.add(`${loads} loads`);

      const similar = mostSimilar(model, lessons);
      const { multipliers } = similar.find(({ hasMultipliers }) => hasMultipliers) ?? {};
      const reused = { ...reusedFrom(model, lessons), multipliers };
      let certificate = null;
      const emit = (event) => {
        if (event.type === "certificate") certificate = event.certificate;
      };
      const search = new Search(buildProblem(data, model), solver, { reused, emit });
      const end = await runSearch(search, start?.assignment);
      const result = buildResult(task, {
        ...end,
        assignment: search.incumbent?.assignment ?? null,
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
      for (const step of search.used) reached.add(step === "reused" && search.bound === Infinity ? "infeasible" : step);

      assignments[job] = search.incumbent?.assignment ?? null;
      lessons.push({ ...lessonOf({ job, datasetId: "", model }, result, end), multipliers: end.multipliers });
      const profile = search.incumbent && profileOf(data, result);
      if (profile && tree.dominates(profile)) reached.add("dominated");
      else if (profile) tree.add([{ ...profile, job, mayChange: false }]);
    }
  }
  expect([...reached]).toEqual(expect.arrayContaining(["reused", "infeasible", "penaltyAdded", "dominated"]));
  expect([...reached].filter((name) => name.endsWith("loads")).sort()).toEqual(["0 loads", "1 loads"]);
});
