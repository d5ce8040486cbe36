/** One problem, solved in several ways. Every claim of every run is held against the cheapest solution known. */

import { checkAssignment, InvalidSolutionError } from "../../shared/check.js";
import { messageOf } from "../../shared/errors.js";
import { Instance } from "../../shared/instance.js";
import { buildResult } from "../../shared/result.js";
import type { Lesson } from "../../shared/reuse.js";
import { resolveModel } from "../../shared/schema/model.js";
import type { Certificate } from "../../shared/schema/result.js";
import { type Method, resolveSolver } from "../../shared/schema/solver.js";
import type { Allocation } from "../../shared/task.js";
import { GAP_TOLERANCE, OUTLIER, type Reused, type SolverEvent } from "../../shared/task.js";
import { verifyResult } from "../../shared/verify.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { Search } from "../../solver/engine/search.js";
import { runSearch } from "../../solver/methods/run.js";
import { allocationOf } from "../../solver/model/solution.js";
import { DEFAULT_TUNING } from "../../solver/support/params.js";
import { lessonOf, reusedFrom } from "../../solver/techniques/reuse/lessons.js";
import { optimumOf } from "../../test/support/brute-force.js";
import type { BenchRequest } from "../instances.js";
import { Auditor } from "./audit.js";
import { Dice, several } from "./dice.js";
import { FAMILIES } from "./families.js";
import { equivalentForm, type Form, intoForm, type Known, outOfForm } from "./forms.js";
import { neighbourOf } from "./neighbours.js";
import { type Rule, withNetworkRules } from "./network.js";
import { DEFAULT_PLAN, drawPlan, type Plan } from "./plans.js";
import { withTerritories } from "./territories.js";

export interface Run {
  form: Form;
  plan: Plan;
  /** In the units of the problem as drawn. `bound` is the highest of all that it claimed; `Infinity` means infeasible. */
  cost: number;
  bound: number;
  proven: boolean;
  best: Known | null;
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

/** What to draw, where that is not left to chance. */
export interface Only {
  family?: string;
  method?: Method;
  network?: boolean;
  rule?: Rule;
  contiguous?: boolean;
}

/** The runs after the first, which has the default settings. */
const VARIED_RUNS = 2;
/** The share of the problems that are also solved as the last job of a batch with `reuse`. */
const REUSED_SHARE = 0.05;
/** The share of the problems that have rules of network design. */
const NETWORK_SHARE = 0.4;
/** The share that asks for contiguous districts. */
const CONTIGUOUS_SHARE = 0.12;
/** Brute force solves the problems with no more points and sites than this. */
const TINY = 6;
/** It and the checker may differ by this share, because shares and distances are rounded. */
const REFERENCE_TOLERANCE = 1e-6;

function typed(known: Known): Allocation {
  return { ...known, assignment: Int32Array.from(known.assignment) };
}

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
    const end = await runSearch(search, form.start && typed(form.start));
    const found = search.incumbent && allocationOf(search.problem, search.incumbent);
    const result = buildResult(task, {
      ...end,
      ...(found ?? { assignment: null }),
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
    run.best = found && { ...found, assignment: [...found.assignment] };
  } catch (error) {
    run.faults = [`The solver failed: ${messageOf(error)}`];
  }
  return run;
}

function costOf(instance: Instance, known: Known): number {
  try {
    return checkAssignment(instance, known.assignment, known).objective;
  } catch (error) {
    if (error instanceof InvalidSolutionError) return Infinity;
    throw error;
  }
}

/** A solution a little dearer than `best`, with one point moved. From there a search prunes the most. */
function nextBest(instance: Instance, best: Known, dice: Dice): Known | undefined {
  const least = costOf(instance, best) * (1 + 1e-6);
  const sites = [OUTLIER, ...several(instance.siteCount, (site) => site)];
  const moves = several(3, () => dice.whole(0, best.assignment.length - 1)).flatMap((point) =>
    sites.map((site) => ({
      ...best,
      assignment: best.assignment.with(point, site),
      splits: best.splits?.filter((own) => own.point !== point),
    })),
  );
  const dearer = moves
    .map((moved) => ({ moved, cost: costOf(instance, moved) }))
    .filter(({ cost }) => cost > least && cost < Infinity);
  return dearer.sort((a, b) => a.cost - b.cost)[0]?.moved;
}

/** Solves a lower penalty and some other neighbour first, and then the problem with what those leave. */
async function solveWithReuse(form: Form, dice: Dice, network: boolean): Promise<Run> {
  const { outlierPenalty } = form.model;
  const cheaper = outlierPenalty ? [{ ...form.model, outlierPenalty: outlierPenalty * dice.random() }] : [];
  const earlier: Run[] = [];
  for (const model of [...cheaper, neighbourOf(form, dice, network)])
    earlier.push(await solveForm({ ...form, model }, DEFAULT_PLAN, {}));
  const lessons = earlier.flatMap(({ lesson }) => lesson ?? []);
  const { multipliers } = dice.pick(earlier);
  const reused = { ...reusedFrom({ data: form.data, model: resolveModel(form.model) }, lessons), multipliers };
  return solveForm(form, drawPlan(dice), reused);
}

/** Replays the run, and follows a solution of the problem as drawn through it. */
async function stepsAgainst(known: Known, { form, plan, reused }: Run): Promise<string[]> {
  const audit = new Auditor(typed(intoForm(form, known)));
  await solveForm(form, plan, reused, audit);
  return [...audit.cutOffBy];
}

/** Whether the numbers lie so far apart that the reference's linear program cannot be trusted. */
function isWild(instance: Instance): boolean {
  const { pointCount, siteCount } = instance;
  const spread = (values: number[]): number => Math.max(...values) / Math.min(...values.filter((value) => value > 0));
  const costs = several(pointCount, (point) =>
    [instance.model.outlierPenalty, ...several(siteCount, (site) => instance.distance(point, site))].map(
      (own) => (own ?? 0) * instance.weight(point),
    ),
  );
  const sizes = [
    several(pointCount, (point) => instance.demand(point)),
    several(pointCount, (point) => instance.weight(point)),
  ];
  return [costs.flat(), ...sizes].some((values) => spread(values) > 1e5);
}

/** The optimum by brute force, which is `null` if there is no solution, and `undefined` if the problem does not suit. */
function referenceFor(request: BenchRequest, instance: Instance): ReturnType<typeof optimumOf> | undefined {
  const isTiny = Math.max(instance.pointCount, instance.siteCount) <= TINY;
  return isTiny && !(instance.allowsSplits && isWild(instance)) ? optimumOf(request) : undefined;
}

export async function runTrial(seed: number, only: Only = {}): Promise<Trial> {
  const [dice, networkDice] = [new Dice(seed), new Dice(seed + 2e9)];
  const family = only.family ?? dice.pick(Object.keys(FAMILIES));
  const { planted: assignment, ...plain } = FAMILIES[family](dice);
  const network = networkDice.chance(NETWORK_SHARE)
    ? (only.network ?? true)
    : (only.network ?? only.rule !== undefined);
  const mapDice = new Dice(seed + 3e9);
  const contiguous = only.contiguous ?? (mapDice.chance(CONTIGUOUS_SHARE) && !only.rule && only.network !== false);
  const ruled = (): BenchRequest => (network ? withNetworkRules(plain, networkDice, only.rule) : plain);
  const request = contiguous ? withTerritories(plain, mapDice, network) : ruled();
  const instance = new Instance(request.data, resolveModel(request.model));
  const planted = assignment && costOf(instance, { assignment }) < Infinity ? { assignment } : undefined;
  if (assignment && !planted && request === plain) throw new Error(`Seed ${seed} planted no solution`);
  const reference = referenceFor(request, instance);

  const drawn = { ...request, factor: 1 };
  const runs = only.method && planted ? [] : [await solveForm(drawn, DEFAULT_PLAN)];
  const known = [planted, reference, runs[0]?.best].filter((solution) => solution !== undefined && solution !== null);
  const [best] = known.sort((a, b) => costOf(instance, a) - costOf(instance, b));
  for (let count = only.method ? 1 : VARIED_RUNS; count > 0; count--) {
    const start = best && dice.chance(0.8) ? nextBest(instance, best, dice) : undefined;
    runs.push(await solveForm(equivalentForm({ ...drawn, start }, dice, network), drawPlan(dice, only.method)));
  }
  if (!only.method && dice.chance(REUSED_SHARE)) runs.push(await solveWithReuse(drawn, dice, network));

  const cheapest = Math.min(best ? costOf(instance, best) : Infinity, ...runs.map(({ cost }) => cost));
  const optimum = reference?.objective ?? Infinity;
  // It rounds a distance of 0 on the globe in its own way.
  const allowed = REFERENCE_TOLERANCE * (Math.min(optimum, cheapest) || Number(instance.geographic));
  if (reference !== undefined && optimum !== cheapest && !(Math.abs(optimum - cheapest) <= allowed))
    runs[0].faults.push(
      `Brute force finds an optimum of ${optimum}, and the checker's cheapest solution costs ${cheapest}.`,
    );
  for (const run of runs.filter(({ bound }) => !(bound <= cheapest * (1 + GAP_TOLERANCE)))) {
    const claim = run.bound === Infinity ? "that there is no solution" : `a bound of ${run.bound * run.form.factor}`;
    const finder = runs.find(({ cost }) => cost === cheapest);
    const witness = finder?.best ? outOfForm(finder.form, finder.best) : best;
    run.faults.push(`It claimed ${claim}, and a solution costs ${cheapest * run.form.factor}.`);
    if (witness) run.faults.push(`That was cut off by: ${(await stepsAgainst(witness, run)).join(", ")}.`);
  }
  return { family, runs };
}
