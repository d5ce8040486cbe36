/** One problem, solved in several ways. Every claim of every run is held against the cheapest solution known. */

import { checkAssignment, InvalidSolutionError } from "../../shared/check.js";
import { messageOf } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import { buildResult } from "../../shared/result.js";
import type { Lesson } from "../../shared/reuse.js";
import { resolveModel } from "../../shared/schema/model.js";
import type { Certificate } from "../../shared/schema/result.js";
import { type Method, resolveSolver } from "../../shared/schema/solver.js";
import { GAP_TOLERANCE, OUTLIER, type Reused, type SolverEvent } from "../../shared/task.js";
import { verifyResult } from "../../shared/verify.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { Search } from "../../solver/engine/search.js";
import { runSearch } from "../../solver/methods/run.js";
import { allocationOf } from "../../solver/model/solution.js";
import { DEFAULT_TUNING } from "../../solver/support/params.js";
import { lessonOf, reusedFrom } from "../../solver/techniques/reuse/lessons.js";
import { Auditor } from "./audit.js";
import { Dice, several } from "./dice.js";
import { FAMILIES } from "./families.js";
import { equivalentForm, type Form, intoForm, outOfForm } from "./forms.js";
import { neighbourOf } from "./neighbours.js";
import { DEFAULT_PLAN, drawPlan, type Plan } from "./plans.js";

export interface Run {
  form: Form;
  plan: Plan;
  /** In the units of the problem as drawn. `bound` is the highest of all that it claimed; `Infinity` means infeasible. */
  cost: number;
  bound: number;
  proven: boolean;
  best: number[] | null;
  used: Set<string>;
  met: Auditor["met"];
  reused?: Reused;
  faults: string[];
  /** What it would leave for the other jobs of a batch. */
  lesson?: Lesson;
  multipliers?: Float32Array;
}

export interface Trial {
  family: string;
  runs: Run[];
}

/** The runs after the first, which has the default settings. */
const VARIED_RUNS = 2;
/** The share of the problems that are also solved as the last job of a batch with `reuse`. */
const REUSED_SHARE = 0.05;

export async function solveForm(form: Form, plan: Plan, reused?: Reused, audit: Auditor = new Auditor()): Promise<Run> {
  const task = { data: form.data, model: resolveModel(form.model), solver: resolveSolver(plan.solver) };
  if ((task.model.goal ?? "cost") !== "cost") task.solver.certificate = undefined;
  let bound = 0;
  let certificate: Certificate | null = null;
  const emit = (event: SolverEvent): void => {
    if (event.type === "certificate") certificate = event.certificate;
    else if (event.type !== "log") bound = Math.max(bound, event.state.rootBound ?? 0);
  };
  const tuning = { ...DEFAULT_TUNING, ...plan.tuning };
  const search = new Search(buildProblem(task.data, task.model), task.solver, {
    emit,
    tuning,
    reused,
    audit,
    work: plan.work,
  });
  const run: Run = {
    form,
    plan,
    cost: Infinity,
    bound,
    proven: false,
    best: null,
    used: search.used,
    met: audit.met,
    reused,
    faults: [],
  };
  try {
    const end = await runSearch(search, form.start && { assignment: Int32Array.from(form.start) });
    const result = buildResult(task, {
      ...end,
      ...(search.incumbent ? allocationOf(search.problem, search.incumbent) : { assignment: null }),
      certificate,
      seconds: 0,
    });
    const errors = result.warnings.filter(({ code }) => code === "solver_error").map(({ message }) => message);
    run.faults = [...errors, ...verifyResult(task, result).faults];
    if (search.secondsLeft <= 0) run.faults.push("It ran until its time limit, so some of its work is not counted.");
    run.cost = (result.objective ?? Infinity) / form.factor;
    run.bound = Math.max(bound, search.bound, search.rootBound ?? 0) / form.factor;
    run.lesson = lessonOf({ job: 0, datasetId: "", model: task.model }, result, end);
    run.multipliers = end.multipliers;
    run.proven = end.stoppedBy === "proof";
    run.best = search.incumbent && [...search.incumbent.assignment];
  } catch (error) {
    run.faults = [`The solver failed: ${messageOf(error)}`];
  }
  return run;
}

function costOf(instance: Instance, assignment: number[]): number {
  try {
    return checkAssignment(instance, assignment).objective;
  } catch (error) {
    if (error instanceof InvalidSolutionError) return Infinity;
    throw error;
  }
}

/** A solution a little dearer than `best`, with one point moved. From there a search prunes the most. */
function nextBest(instance: Instance, best: number[], dice: Dice): number[] | undefined {
  const least = costOf(instance, best) * (1 + 1e-6);
  const sites = [OUTLIER, ...several(instance.siteCount, (site) => site)];
  const moves = several(3, () => dice.whole(0, best.length - 1)).flatMap((point) =>
    sites.map((site) => best.with(point, site)),
  );
  const dearer = moves
    .map((moved) => ({ moved, cost: costOf(instance, moved) }))
    .filter(({ cost }) => cost > least && cost < Infinity);
  return dearer.sort((a, b) => a.cost - b.cost)[0]?.moved;
}

/** Solves a lower penalty and some other neighbour first, and then the problem with what those leave. */
async function solveWithReuse(form: Form, dice: Dice): Promise<Run> {
  const { outlierPenalty } = form.model;
  const cheaper = outlierPenalty ? [{ ...form.model, outlierPenalty: outlierPenalty * dice.random() }] : [];
  const earlier: Run[] = [];
  for (const model of [...cheaper, neighbourOf(form, dice)])
    earlier.push(await solveForm({ ...form, model }, DEFAULT_PLAN, {}));
  const lessons = earlier.flatMap(({ lesson }) => lesson ?? []);
  const { multipliers } = dice.pick(earlier);
  const reused = { ...reusedFrom(resolveModel(form.model), lessons), multipliers };
  return solveForm(form, drawPlan(dice), reused);
}

/** Replays the run, and follows a solution of the problem as drawn through it. */
async function stepsAgainst(known: number[], { form, plan, reused }: Run): Promise<string[]> {
  const audit = new Auditor(intoForm(form, known));
  await solveForm(form, plan, reused, audit);
  return [...audit.cutOffBy];
}

export async function runTrial(seed: number, only: { family?: string; method?: Method } = {}): Promise<Trial> {
  const dice = new Dice(seed);
  const family = only.family ?? dice.pick(Object.keys(FAMILIES));
  const { data, model, planted } = FAMILIES[family](dice);
  const instance = new Instance(data, resolveModel(model));
  if (planted && costOf(instance, planted) === Infinity) throw new Error(`Seed ${seed} planted no solution`);

  const drawn = { data, model, factor: 1 };
  const runs = only.method && planted ? [] : [await solveForm(drawn, DEFAULT_PLAN)];
  const known = [planted, runs[0]?.best].filter((solution) => solution !== undefined && solution !== null);
  const [best] = known.sort((a, b) => costOf(instance, a) - costOf(instance, b));
  for (let count = only.method ? 1 : VARIED_RUNS; count > 0; count--) {
    const start = best && dice.chance(0.8) ? nextBest(instance, best, dice) : undefined;
    runs.push(await solveForm(equivalentForm({ ...drawn, start }, dice), drawPlan(dice, only.method)));
  }
  if (!only.method && dice.chance(REUSED_SHARE)) runs.push(await solveWithReuse(drawn, dice));

  const cheapest = Math.min(best ? costOf(instance, best) : Infinity, ...runs.map(({ cost }) => cost));
  for (const run of runs.filter(({ bound }) => !(bound <= cheapest * (1 + GAP_TOLERANCE)))) {
    const claim = run.bound === Infinity ? "that there is no solution" : `a bound of ${run.bound * run.form.factor}`;
    const finder = runs.find(({ cost }) => cost === cheapest);
    const witness = finder?.best ? outOfForm(finder.form, finder.best) : best;
    run.faults.push(`It claimed ${claim}, and a solution costs ${cheapest * run.form.factor}.`);
    if (witness) run.faults.push(`That was cut off by: ${(await stepsAgainst(witness, run)).join(", ")}.`);
  }
  return { family, runs };
}
