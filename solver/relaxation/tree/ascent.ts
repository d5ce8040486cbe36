/**
 * The dual ascent at a node. A branching moves the best multipliers far. With long lists, L-BFGS on the smoothed dual gets
 * there in a fraction of the time that the volume algorithm takes. That is the better one where lists are short, and
 * where it matters that points cannot split.
 */

import type { Workspace } from "../../engine/workspace.js";
import { withScratch } from "../../kernels/memory.js";
import { sum } from "../../support/arrays.js";
import { FractionalSolution } from "../fractional.js";
import { type Curvature, Lbfgs, NO_CURVATURE } from "../lbfgs.js";
import { LagrangianRelaxation } from "../relaxation.js";
import { SmoothedDual } from "../smoothed.js";
import { layoutOf, SmoothedPoints } from "../smoothed-points.js";
import type { MorePrices } from "../smoothed-sites.js";
import { Volume } from "../volume.js";
import { NearPairs } from "./near-pairs.js";
import type { LagrangianNode, NodeScope } from "./node.js";
import { Shortlist } from "./shortlist.js";

export const TREE = {
  /** Multipliers must move far after a branching, so a node's steps start long and adapt quickly. */
  pace: { step: 0.7, blend: 0.2, patience: 2 },
  /** The volume algorithm aims this many gaps above the incumbent. Aimed at the cutoff, it would never quite reach it. */
  overshoot: 0.6,
  /** A node gets bursts of iterations, for as long as a burst covers this share of the way to the cutoff. */
  ascent: { bursts: 8, iterations: 20, progress: 0.1 },
  /** A node whose reduction removes this share of its pairs is bounded again. */
  muchReduced: 0.5,
  /** A plunge ends this far across the gap. */
  plunge: 0.3,
};

/** The smoothed ascent at a node. */
const NODE_SMOOTHING = {
  /** With unequal demands it is used only if the average site lists this many points. */
  unequalList: 100,
  /** The parameter is `perGap` times the node's gap over the sum of the scales, within limits. It cools with each round. */
  smoothing: { perGap: 9, least: 0.006 },
  /** The rounds end when one closes less than `progress` of the gap. Those on a shortlist are cheap, so they go further. */
  onAll: { most: 0.3, cooling: 0.4, leastRounds: 1, rounds: 3, progress: 0.3 },
  onShortlist: { most: 0.1, cooling: 0.6, leastRounds: 3, rounds: 6, progress: 0.05 },
  lbfgsSteps: 40,
  /** As in `ROOT`. */
  level: 0.02,
};

export interface Bounded {
  scope: NodeScope;
  relaxation: LagrangianRelaxation;
  fractional: FractionalSolution;
  /** Otherwise the fractional solution has the sites alone. */
  hasPairs: boolean;
  isSmoothed: boolean;
}

/** What one ascent leaves for the next to start from. */
export interface AscentStart {
  /** By site: the last dual price of its capacity. */
  prices: Float64Array;
  morePrices: MorePrices;
  curvature: Curvature;
}

export function copyStart({ prices, morePrices: { loads, sides }, curvature }: AscentStart): AscentStart {
  return {
    prices: prices.slice(),
    morePrices: { loads: loads.map((own) => own.slice()), sides: [...sides] },
    curvature,
  };
}

export class NodeAscent {
  private readonly scaleSum: number;
  private prices: Float64Array = new Float64Array(0);
  private morePrices: MorePrices = { loads: [], sides: [] };
  private curvature: Curvature = NO_CURVATURE;
  private readonly trial: Float64Array;
  private readonly near: NearPairs;
  private lbfgs: Lbfgs | undefined;

  constructor(
    private readonly workspace: Workspace,
    private readonly scales: Float64Array,
    private readonly centerPrice: number,
  ) {
    this.scaleSum = sum(scales);
    this.near = new NearPairs(workspace, scales);
    this.trial = new Float64Array(scales.length);
  }

  get nextStart(): AscentStart {
    return { prices: this.prices, morePrices: this.morePrices, curvature: this.lbfgs?.curvature ?? this.curvature };
  }

  /** Call it for each node. Nothing else is left of the earlier ones. */
  startFrom(start: AscentStart): void {
    ({ prices: this.prices, morePrices: this.morePrices, curvature: this.curvature } = copyStart(start));
    this.lbfgs = undefined;
  }

  /** Raises the node's bound, and leaves it the multipliers that did so. */
  run(node: LagrangianNode, scope: NodeScope): Bounded {
    const { workspace } = this;
    const isSmoothed = this.suitsSmoothing(node, scope);
    const relaxation = new LagrangianRelaxation(workspace, scope);
    // Only a branching on a point needs the fractional solution of every pair.
    const isNear =
      !isSmoothed &&
      workspace.prepared.isNetwork &&
      !node.needsVolume &&
      scope.lists.point.length >= workspace.tuning.smoothedNodePairs;
    const fractional = new FractionalSolution(
      workspace.problem.siteCount,
      isSmoothed || isNear ? null : scope.lists.point.length,
    );
    const bounded = { scope, relaxation, fractional, isSmoothed, hasPairs: !isSmoothed && !isNear };
    node.bound = Math.max(node.bound, isSmoothed ? this.bySmoothing(node, bounded) : this.byVolume(node, bounded));
    return bounded;
  }

  /** The smoothed dual does not know that whole sites must hold the demand. */
  private suitsSmoothing(node: LagrangianNode, { lists, neededCapacity }: NodeScope): boolean {
    const { search, prepared, tuning } = this.workspace;
    if (!tuning.smoothedNodes || lists.point.length < tuning.smoothedNodePairs) return false;
    if (!search.incumbent || node.needsVolume || neededCapacity) return false;
    return prepared.unitDemands || lists.point.length >= NODE_SMOOTHING.unequalList * lists.sites.length;
  }

  /** Improves `trial`, and sets the fractional solution. */
  private maximise(
    { scope: whole, fractional }: Bounded,
    smoothing: number,
    little: number,
    listed?: Uint8Array,
  ): void {
    const { workspace, trial, scales, centerPrice } = this;
    const scope = listed ? this.near.atSites(whole, trial, listed, this.prices) : whole;
    // No list holds a settled point, so only a limit keeps its multiplier from rising.
    const limits = trial.slice();
    for (const point of scope.points) limits[point] = listed ? this.near.limits[point] : Infinity;
    const range = { floors: new Float64Array(trial.length).fill(-Infinity), limits };
    this.lbfgs ??= new Lbfgs(trial, scales, layoutOf(workspace, scales), workspace, this.curvature);
    const points = new SmoothedPoints(workspace, trial, scales, smoothing);
    const smooth = new SmoothedDual(workspace, scope, points, range, this.prices, centerPrice, this.morePrices);
    this.lbfgs.maximise(smooth, NODE_SMOOTHING.lbfgsSteps, () => little);
    smooth.sites.finish();
    fractional.reset(scope.lists.sites, smooth.sites.openness);
  }

  private bySmoothing(node: LagrangianNode, bounded: Bounded): number {
    const { workspace, trial } = this;
    const { relaxation, scope } = bounded;
    const { smoothing: limits, level, onAll, onShortlist } = NODE_SMOOTHING;
    const { cutoff, search, tuning } = workspace;
    const isLong = scope.lists.sites.length > tuning.shortlistFrom * Math.max(1, search.centerCount);
    const shortlist = isLong && search.centerCount > 0 ? new Shortlist(workspace, node.hubs) : null;
    const { most, cooling, leastRounds, rounds, progress } = shortlist ? onShortlist : onAll;
    relaxation.startPrices(this.prices, this.morePrices.loads);
    let value = relaxation.evaluate(node.multipliers);
    trial.set(node.multipliers);
    for (let [round, highest, last] = [1, most, value]; round <= rounds && value < cutoff; round++) {
      const gap = cutoff - value;
      const smoothing = Math.max(limits.least, Math.min(highest, (limits.perGap * gap) / this.scaleSum));
      highest = cooling * smoothing;
      shortlist?.extend(relaxation, this.prices);
      withScratch(() => this.maximise(bounded, smoothing, level * gap, shortlist?.has));
      const multipliers = scope.outliers.capped(trial);
      relaxation.startPrices(this.prices, this.morePrices.loads);
      const reached = relaxation.evaluate(multipliers);
      if (reached > value) [value, node.multipliers] = [reached, multipliers];
      if ((round >= leastRounds && reached - last < progress * gap) || workspace.outOfBudget()) break;
      last = reached;
    }
    node.hubs = bounded.fractional.hubs();
    workspace.search.used.add("nodeSmoothed");
    return value;
  }

  /** The value that the volume algorithm aims its steps at. */
  private target(bound: number): number {
    const { search, cutoff } = this.workspace;
    if (!search.incumbent) return bound + 0.1 * Math.abs(bound) + 1e-3 * cutoff;
    return search.objective + TREE.overshoot * (search.objective - bound);
  }

  private byVolume(node: LagrangianNode, { scope, relaxation: whole, fractional, hasPairs }: Bounded): number {
    const { workspace, near } = this;
    const volume = new Volume(workspace, node.multipliers, this.scales, TREE.pace);
    const begin = (): LagrangianRelaxation => {
      const own = hasPairs ? whole : new LagrangianRelaxation(workspace, near.of(scope, node.multipliers));
      if (!hasPairs) own.startPrices(this.prices, this.morePrices.loads);
      volume.begin(own, fractional, hasPairs ? undefined : near.limits);
      return own;
    };
    let relaxation = begin();
    if (scope.neededCapacity) volume.shiftPrice(relaxation);
    for (let burst = 0; burst < TREE.ascent.bursts && volume.value < workspace.cutoff; burst++) {
      const before = volume.value;
      if (!hasPairs && burst % 2 === 1) relaxation = begin();
      volume.run(relaxation, fractional, TREE.ascent.iterations, this.target(before));
      // With no solution in hand the cutoff is far off, but a bound that keeps growing will reach it.
      const distance = workspace.search.incumbent ? workspace.cutoff - volume.value : 0.2 * volume.value;
      if (burst > 0 && volume.value - before < TREE.ascent.progress * distance) break;
    }
    return volume.value;
  }
}
