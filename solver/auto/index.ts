/**
 * Method `auto`. After a quick first solution, two things take turns until the gap closes: the prover, which raises
 * the bound and rounds it to solutions, and the neighbourhoods, which get more turns while they find improvements.
 */
import type { Highs } from "../highs.js";
import type { Search } from "../search.js";
import { Certifier } from "./certifier.js";
import { Context } from "./context.js";
import { Root } from "./dual/root.js";
import { guessMultipliers } from "./dual/start.js";
import { Finisher } from "./finish.js";
import { Neighbourhoods } from "./neighbourhood/index.js";
import { Relocator } from "./primal/relocate.js";
import { findFirstSolution } from "./primal/start.js";
import { Prover } from "./prover.js";

/** A turn of the neighbourhoods, for each point. */
const TURN_WORK = 2000;
/** The root has the machine to itself for this much work, unless it stalls sooner. */
const ROOT_HEAD_START = 5e9;
/** Work for the neighbourhoods for each unit of the prover's, by its stage. */
const SHARES = { root: 0.3, zones: 0.3, tree: 2, idle: 10 };
/** Beside the tree, their share halves with this much fruitless work for each point, down to a least. */
const FADING = { workPerPoint: 100_000, least: 0.1 };

export function solveAuto(search: Search, highs: Highs): void {
  const { tuning } = search;
  const { pointCount, siteCount } = search.problem;
  search.log(`auto on ${pointCount} points and ${siteCount} sites`);
  const context = new Context(search);
  search.costStep = context.instance.costStep;
  const relocator = new Relocator(context);
  findFirstSolution(context, relocator);

  const root = new Root(context, guessMultipliers(context));
  search.rootBound = root.bound;
  const prover = new Prover(context, root, relocator);
  const neighbourhoods = new Neighbourhoods(context, root, relocator);
  const finisher = new Finisher(context, highs);
  const certifier = search.settings.certificate ? new Certifier(context) : null;
  let credit = -tuning.treeHeadStart;
  let treeShare = SHARES.tree;
  while (!context.finished) {
    const { work } = context;
    const { objective } = search;
    const { stage, core } = prover;
    if (certifier && certifier.context.work < work && !certifier.finished) {
      certifier.step();
    } else if (credit > 0 && search.best && tuning.heuristics) {
      neighbourhoods.improve(TURN_WORK * pointCount);
      const spent = context.work - work + 1;
      const faded = treeShare * 0.5 ** (spent / (FADING.workPerPoint * pointCount));
      treeShare = search.objective < objective ? SHARES.tree : Math.max(FADING.least, faded);
      credit -= spent;
    } else if (core && finisher.isDue(core)) {
      finisher.run(core);
    } else {
      prover.step();
      const share = stage === "tree" ? treeShare : SHARES[stage];
      if (stage !== "root" || work > ROOT_HEAD_START) credit += share * (context.work - work);
    }
    search.reportIfDue();
  }
  while (certifier && !certifier.finished) certifier.step();
}
