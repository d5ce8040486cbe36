import type { Highs } from "../highs.js";
import { Search } from "../search.js";
import { Context } from "./context.js";
import { Root } from "./dual/root.js";
import { guessMultipliers } from "./dual/start.js";
import { finishWithHighs } from "./finish.js";
import { buildCore } from "./tree/core.js";
import { P } from "./knobs.js";
import { Neighbourhoods, type Part } from "./primal/neighbourhood.js";
import { clustersOf, Relocator } from "./primal/relocate.js";
import { fitDecreasing } from "./primal/fit.js";
import { seed } from "./primal/seed.js";
import { Prover } from "./prover.js";
import { DEFAULT_TUNING, type Tuning } from "./tuning.js";

function solvePart(parent: Context, part: Part): { better: Int32Array | null; proven: boolean } {
  const settings = {
    ...parent.search.settings,
    timeLimit: parent.search.secondsLeft,
    gap: 1e-5,
    nodeLimit: null,
    seed: parent.random.below(2 ** 31),
  };
  const search = new Search(part.problem, settings, () => {});
  search.offer(part.assignment);
  const context = new Context(search, parent.tuning, part.workLimit);
  context.prices.set(part.prices);
  const root = new Root(context, { values: part.multipliers, scales: part.scales }, P.partSoft);
  const prover = new Prover(context, root, new Relocator(context));
  while (!context.finished) prover.step();
  parent.work += context.work + 10 * part.problem.pointCount * part.problem.siteCount + 50_000;
  return { better: search.solutionsFound > 1 ? search.best : null, proven: context.proven };
}

export function solveAuto(search: Search, _highs: Highs, tuning: Tuning = { ...DEFAULT_TUNING, ...P }): void {
  const context = new Context(search, tuning);
  if (P.cap) Object.assign(context, { encoreCap: P.cap });
  const relocator = new Relocator(context);
  const hint = search.best ? [...clustersOf(search.best).keys()] : (search.settings.warmStart?.centers ?? []);
  const centers = seed(context, hint);
  search.log(`seeded ${search.objective} work ${context.work / 1e6}`);
  relocator.descend(centers, Infinity, 0.01);
  if (!search.best) fitDecreasing(context, centers);
  search.log(`descended ${search.objective} work ${context.work / 1e6}`);
  const root = new Root(context, guessMultipliers(context));
  const prover = new Prover(context, root, relocator);
  const neighbourhoods = new Neighbourhoods(context, root, relocator, (part) => solvePart(context, part));
  let credit = -tuning.treeHeadStart;
  let share = P.maxShare;
  let begun = false;
  while (!context.finished) {
    const before = context.work;
    if (P.highsAt && prover.core && context.work > P.highsAt) {
      const t = search.seconds;
      const it = search.simplexIterations;
      const core = buildCore(context, root.quotas, root.best!)!;
      finishWithHighs(context, _highs, core, 1e6);
      console.log(
        "   HIGHS pairs",
        core.point.length,
        "secs",
        (search.seconds - t).toFixed(2),
        "iters",
        search.simplexIterations - it,
      );
      break;
    }
    if (credit > 0 && search.best) {
      const objective = search.objective;
      neighbourhoods.improve(2000 * context.problem.pointCount);
      const spent = context.work - before + 1;
      credit -= spent;
      if (search.objective < objective) share = P.maxShare;
      else share = Math.max(0.1, share * 0.5 ** (spent / (P.halfLife * context.problem.pointCount)));
    } else {
      prover.step();
      begun ||= root.stalled;
      if (begun) credit += (prover.core ? share : root.stalled ? 10 : 1) * (context.work - before);
      else if (context.work > 2e9) credit += 0.5 * (context.work - before);
    }
  }
  search.log(`lns ${neighbourhoods.stats} work ${(context.work / 1e6).toFixed(1)}`);
  (globalThis as any).WORK = context.work;
}
