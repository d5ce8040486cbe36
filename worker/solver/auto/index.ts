import type { Highs } from "../highs.js";
import { Search } from "../search.js";
import { Context } from "./context.js";
import { Root } from "./dual/root.js";
import { guessMultipliers } from "./dual/start.js";
import { P } from "./knobs.js";
import { Neighbourhoods, type Part } from "./primal/neighbourhood.js";
import { clustersOf, Relocator } from "./primal/relocate.js";
import { roundShares } from "./primal/round.js";
import { seed } from "./primal/seed.js";
import { buildCore } from "./tree/core.js";
import { Tree } from "./tree/tree.js";
import { DEFAULT_TUNING, type Tuning } from "./tuning.js";

class Prover {
  tree: Tree | null = null;
  private roundingWork: number = 0;
  private work: number = 0;
  private coreGap: number = Infinity;

  constructor(
    private readonly context: Context,
    readonly root: Root,
    private readonly relocator: Relocator,
  ) {}

  round(noise: number): void {
    const { context, root } = this;
    const before = context.work;
    if (root.relaxation)
      this.relocator.descend(roundShares(context, root.relaxation, root.shares, root.multipliers, noise), 8);
    this.roundingWork += context.work - before;
  }

  step(): void {
    const { context, root } = this;
    const { search } = context;
    if (this.tree) {
      this.tree.step();
      return;
    }
    const before = context.work;
    root.round();
    this.work += context.work - before;
    search.rootBound = Math.min(search.bound, search.objective);
    if (context.proven || context.interrupted) return;
    if (this.roundingWork <= (P.rootRound ?? 0.5) * this.work) this.round(root.stalls > 1 ? 1 : 0);
    const gap = search.objective - search.bound;
    if ((root.stalls >= (P.stalls ?? 2) || root.rounds >= 60) && root.best && gap <= this.coreGap / 1.5) {
      this.coreGap = gap;
      const core = buildCore(context, root.quotas, root.best);
      if (P.verbose && search.settings.gap !== 1e-5)
        search.log(
          `root ${search.bound} ub ${search.objective} rounds ${root.rounds} core ${core?.sites.length} ${core?.point.length}`,
        );
      if (!core) return;
      this.tree = new Tree(context, core, root, root.best, this.relocator);
    }
  }
}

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
  const relocator = new Relocator(context);
  const prover = new Prover(context, new Root(context, { values: part.multipliers, scales: part.scales }), relocator);
  while (!context.finished) prover.step();
  parent.work += context.work + 10 * part.problem.pointCount * part.problem.siteCount + 50_000;
  return { better: search.solutionsFound > 1 ? search.best : null, proven: context.proven };
}

export function solveAuto(search: Search, _highs: Highs, tuning: Tuning = { ...DEFAULT_TUNING, ...P }): void {
  const context = new Context(search, tuning);
  const relocator = new Relocator(context);
  const hint = search.best ? [...clustersOf(search.best).keys()] : (search.settings.warmStart?.centers ?? []);
  const centers = seed(context, hint);
  search.log(`seeded ${search.objective}`);
  relocator.descend(centers);
  search.log(`descended ${search.objective} work ${context.work / 1e6}`);
  const root = new Root(context, guessMultipliers(context));
  const prover = new Prover(context, root, relocator);
  const neighbourhoods = new Neighbourhoods(context, root, (part) => solvePart(context, part));
  let credit = -tuning.treeHeadStart;
  let share = 1;
  while (!context.finished) {
    const before = context.work;
    if (credit > 0 && search.best) {
      const objective = search.objective;
      neighbourhoods.improve(2000 * context.problem.pointCount);
      const spent = context.work - before + 1;
      credit -= spent;
      if (search.objective < objective) share = P.maxShare ?? 4;
      else share = Math.max(0.1, share * 0.5 ** (spent / (2e5 * context.problem.pointCount)));
    } else {
      prover.step();
      if (prover.tree || root.stalls >= 2 || root.rounds > 20) credit += share * (context.work - before);
    }
  }
  search.log(`kinds ${prover.tree?.kinds} lns ${neighbourhoods.stats} work ${(context.work / 1e6).toFixed(0)}`);
}
