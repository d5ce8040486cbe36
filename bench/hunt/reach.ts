/** How many problems reached each bound, each step of a proof, and each technique with each feature. */

import { DECLARATIONS, type Declaration, stanceOf } from "../../solver/model/admission.js";
import { FEATURES, type Feature } from "../../solver/model/features.js";
import { PROOF_STEPS } from "../../solver/support/bounds.js";
import type { Run } from "./trial.js";

/** A bound or step that fewer problems than this share reach has hardly been tried. */
const LEAST_SHARE = 0.001;
/** The same for a bound or reduction together with one feature. */
const LEAST_SHARE_WITH_FEATURE = 0.0001;

const FEATURE_NAMES = Object.entries(FEATURES).flatMap(([field, isUsed]) =>
  isUsed ? [field.split(".")[1] as Feature] : [],
);

export class Reach {
  private problems: number = 0;
  private readonly counts: Map<string, number> = new Map();

  add(runs: Run[]): void {
    const pairs = runs.flatMap(({ met }) =>
      [...met].flatMap(([name, features]) => [...features].map((feature) => `${name} with ${feature}`)),
    );
    for (const key of new Set([...pairs, ...runs.flatMap(({ used }) => [...used])]))
      this.counts.set(key, this.countOf(key) + 1);
    this.problems++;
  }

  private countOf(key: string): number {
    return this.counts.get(key) ?? 0;
  }

  private get steps(): string[] {
    return [...DECLARATIONS.filter(({ kind }) => kind === "bound").map(({ name }) => name), ...PROOF_STEPS];
  }

  /** As two Markdown tables. */
  describe(): string {
    const row = (cells: (string | number)[]): string => `| ${cells.join(" | ")} |`;
    const cellOf = (declaration: Declaration, feature: Feature): string | number =>
      stanceOf(declaration, feature) === "refuses" ? "refuses" : this.countOf(`${declaration.name} with ${feature}`);
    return [
      row(["Bound that led, or step of a proof", "Problems"]),
      row(["---", "---:"]),
      ...this.steps.map((name) => row([name, this.countOf(name)])),
      "",
      row(["Problems on which it ran with", ...FEATURE_NAMES]),
      row(["---", ...FEATURE_NAMES.map(() => "---:")]),
      ...DECLARATIONS.map((own) => row([own.name, ...FEATURE_NAMES.map((feature) => cellOf(own, feature))])),
    ].join("\n");
  }

  /** No proof rests on a heuristic, so those are only counted. */
  hardlyReached(): string[] {
    const pairs = DECLARATIONS.filter(({ kind }) => kind !== "heuristic").flatMap((own) =>
      FEATURE_NAMES.filter((feature) => stanceOf(own, feature) !== "refuses").map(
        (feature) => `${own.name} with ${feature}`,
      ),
    );
    const rare = (keys: string[], share: number): string[] =>
      keys.filter((key) => this.countOf(key) < Math.floor(share * this.problems));
    return [...rare(this.steps, LEAST_SHARE), ...rare(pairs, LEAST_SHARE_WITH_FEATURE)];
  }
}
