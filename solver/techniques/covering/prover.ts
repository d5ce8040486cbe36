/**
 * The proof of a covering problem. It solves the linear relaxation on a core and prices all sites, for as long as that
 * raises the bound. Then, once the core is complete, it branches. A tree that will not end gives way to one that only
 * aims at a higher bound.
 */

import { declareBound } from "../../model/admission.js";
import { COVERING_FORM } from "../../model/reductions.js";
import { boundNeededFor } from "../../support/bounds.js";
import { Ascent } from "./ascent.js";
import type { CoverModel } from "./model.js";
import type { Program } from "./program.js";
import { CoverTree } from "./tree.js";

const COVER_TREE = declareBound("coverTree", COVERING_FORM.features, COVERING_FORM);

const PROOF = {
  /** The passes of the ascent between two pricings of all sites. */
  passes: 25,
  /** The relaxation goes on while a round closes this share of the gap. */
  leastProgress: 0.1,
  /** A tree is judged each time that the work has doubled, from this much on. It is given up below this progress. */
  firstJudged: 50_000_000,
  hopeless: 0.03,
};

export class CoverProver {
  /** The share of the gap that the next tree aims to close. */
  private aim: number = 1;

  /** It is in a tree that seems likely to end. */
  isPromising: boolean = false;

  constructor(private readonly model: CoverModel) {}

  /** The requested gap comes first, and then the exact optimum. */
  private limitFor(): () => number {
    const { workspace } = this.model;
    const { search } = workspace;
    const isPolishing = search.isProven();
    const cutoff = (): number => (search.incumbent && !isPolishing ? search.cutoff : workspace.cutoff);
    const aimed = boundNeededFor(search.bound + this.aim * (cutoff() - search.bound), search.costStep);
    return this.aim < 1 && aimed > search.bound ? (): number => Math.min(aimed, cutoff()) : cutoff;
  }

  *steps(): Generator<void> {
    const { model } = this;
    const { search } = model.workspace;
    for (let best = 0; ; yield) {
      this.isPromising = false;
      const [{ version }, limit] = [model, this.limitFor()];
      const sites = model.support().map(([site]) => site);
      const { program, isComplete } = model.core(limit(), "sites", sites);
      const ascent = new Ascent(program, search.meter);
      for (let pass = 0; pass < PROOF.passes && !model.workspace.outOfBudget(); pass++) ascent.pass();
      const { value } = model.price(program);
      const isRising = value - best > PROOF.leastProgress * Math.abs(limit() - best);
      best = Math.max(best, value);
      yield;
      if (isRising || model.version !== version) continue;
      // A few hard points often make a proof, but coarse cells hardly ever.
      const mayBranch = isComplete || hasEmptyRow(program);
      const isRefined = !(mayBranch && model.isFull) && this.refine();
      if (mayBranch && !isRefined) yield* this.branch(program, limit);
    }
  }

  private refine(): boolean {
    const { model } = this;
    const support = model.mayGrow ? model.support() : [];
    const [sites, shares] = [0, 1].map((at) => support.map((pair) => pair[at]));
    return support.length > 0 && model.refine(sites, shares);
  }

  private *branch(program: Program, limit: () => number): Generator<void> {
    const { model } = this;
    const { workspace, version } = model;
    const { search } = workspace;
    const tree = new CoverTree(workspace, program, limit, (sites) => model.refine(sites) || model.reach.propose(sites));
    this.isPromising = true;
    for (let judged = Math.max(PROOF.firstJudged, 2 * search.spent); model.version === version; yield) {
      if (tree.isDone) {
        workspace.raiseBound(COVER_TREE, limit());
        this.aim = Math.min(1, 2 * this.aim);
        return;
      }
      tree.step();
      if (search.spent < judged) continue;
      judged *= 2;
      this.isPromising = tree.progress > PROOF.hopeless;
      if (this.isPromising) continue;
      const aim = this.aim;
      if (search.incumbent) this.aim /= 2;
      if (this.limitFor()() < limit() || this.refine()) return;
      this.aim = aim;
    }
  }
}

/** A row that must be covered, and has no site that may open. */
function hasEmptyRow({ start, penalty }: Program): boolean {
  return penalty.some((own, row) => own === Infinity && start[row] === start[row + 1]);
}
