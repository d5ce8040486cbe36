/** Method `auto`. docs/algorithm.md has the pseudocode that `solveAuto` follows. */
import type { Highs } from "../highs.js";
import type { Search } from "../search.js";
import { Certifier } from "./certifier.js";
import { Context } from "./context.js";
import { Root } from "./dual/root.js";
import { guessMultipliers } from "./dual/start.js";
import { solveCoreInHighs } from "./finish.js";
import { Neighbourhoods } from "./neighbourhood/index.js";
import { Relocator } from "./primal/relocate.js";
import { findFirstSolution } from "./primal/start.js";
import { Prover } from "./prover.js";
import { Scheduler } from "./scheduler.js";

export function solveAuto(search: Search, highs: Highs): void {
  search.log(`auto on ${search.problem.pointCount} points and ${search.problem.siteCount} sites`);
  const context = new Context(search);
  const relocator = new Relocator(context);
  search.costStep = context.instance.costStep;
  findFirstSolution(context, relocator);

  const root = new Root(context, guessMultipliers(context));
  search.rootBound = root.bound;
  const prover = new Prover(context, root, relocator);
  const neighbourhoods = new Neighbourhoods(context, root, relocator);
  const certifier = search.settings.certificate ? new Certifier(context) : null;
  const scheduler = new Scheduler(context, prover, certifier);

  while (!context.mustStop()) {
    const turn = scheduler.next();
    if (turn.task === "prove") prover.step();
    else if (turn.task === "improve") neighbourhoods.improve(turn.work);
    else if (turn.task === "highs") solveCoreInHighs(search, highs, turn.core, turn.nodes);
    else certifier?.step();
    scheduler.record(turn);
    search.reportIfDue();
  }
  while (certifier && !certifier.isDone()) certifier.step();
}
