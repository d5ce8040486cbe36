/** What limits a comparison, and what its plans were warned of. */
import { readableReason } from "../../shared/words/reasons.js";
import { factorNotes } from "../../shared/words/terms.js";
import { measureAlike, priceAlike, weighAlike } from "./compare-figures.js";
import { type Matching, sameData } from "./match.js";
import { counted } from "./numbers.js";
import type { CompletedPlan } from "./plan.js";

interface Matched {
  sites: Matching;
  points: Matching;
  /** How many points are only in A, and only in B. */
  unmatched?: [number, number];
}

type Note = string | false | null | undefined;

/** `matched` is `null` unless both plans have a solution. */
export function comparisonNotes(a: CompletedPlan, b: CompletedPlan, matched: Matched | null): string[] {
  const hasPrices = priceAlike(a, b);
  const notes: Note[] = [
    lacking("A", a),
    lacking("B", b),
    a.data && b.data && !sameData(a, b) && differ(a, b) && "The two have different data.",
    !weighAlike(a, b) &&
      `A ${weighing(a)} and B ${weighing(b)}, so their ${hasPrices ? "" : "costs, "}mean distances and shares are not compared.`,
    !measureAlike(a, b) &&
      `A measures ${measure(a)} and B ${measure(b)}, so their ${hasPrices ? "" : "costs and "}distances are not compared.`,
    !hasPrices &&
      a.terms.rate !== b.terms.rate &&
      `Only ${a.terms.costKinds ? "A" : "B"} has a rate that turns distances into money, so their costs are not compared.`,
    ...factorNotes(a.terms, b.terms, ["A", "B"]),
    (!a.model || !b.model) && "A result alone holds no settings, so those are not compared.",
    ...(matched ? matchNotes(a, b, matched) : []),
    ...warnings(a, b),
  ];
  return notes.filter((note) => typeof note === "string");
}

/** A dataset's id is a hash of its content. */
function differ(a: CompletedPlan, b: CompletedPlan): boolean {
  return Boolean(a.datasetId && b.datasetId) || JSON.stringify(a.data) !== JSON.stringify(b.data);
}

function lacking(side: string, { result, terms }: CompletedPlan): Note {
  if (!result) return `${side} has no result.`;
  if (result.outcome === "infeasible") {
    return `${side} is infeasible. ${readableReason(result.reason ?? "", terms.unit, { forFlags: true })}`.trim();
  }
  return !result.assignment && `${side} ended before it found a solution.`;
}

function weighing({ terms: { weight } }: CompletedPlan): string {
  if (weight === null) return "counts every point alike";
  return weight === "weight" ? "has weights" : `is weighted by ${JSON.stringify(weight)}`;
}

function measure({ terms: { unit, distance } }: CompletedPlan): string {
  return unit ?? JSON.stringify(distance);
}

function doubts(noun: string, { ambiguous, displaced, idsDisagree }: Matching): Note[] {
  return [
    idsDisagree && `The same ids stand for other ${noun}s in A than in B, so the ${noun}s are matched by position.`,
    displaced > 0 && `For ${counted(displaced, noun)} the id is the same in A and B, but the position is not.`,
    ambiguous > 0 &&
      `The match of ${counted(ambiguous, noun)} is unsure, as several have the same id or position. They are paired in their order.`,
  ];
}

function matchNotes(a: CompletedPlan, b: CompletedPlan, { sites, points, unmatched = [0, 0] }: Matched): Note[] {
  const sitesArePoints = a.instance?.sitesArePoints && b.instance?.sitesArePoints;
  return [
    !points.by && "No point could be found in both, so no moves are listed.",
    !sites.by &&
      a.instance &&
      b.instance &&
      "No site could be found in both, so every center counts as opened or closed.",
    unmatched.some(Boolean) &&
      `A has ${counted(unmatched[0], "point")} that B lacks, and B has ${counted(unmatched[1], "point")} that A lacks.`,
    [points.by, sites.by].includes("order") &&
      "Places are matched by their order, which is right only if both list them alike.",
    ...doubts("point", points),
    ...(sitesArePoints ? [] : doubts("site", sites)),
  ];
}

function warnings(a: CompletedPlan, b: CompletedPlan): string[] {
  const [first, second] = [a, b].map(({ result }) => new Set(result?.warnings.map(({ message }) => message)));
  return [...new Set([...first, ...second])].map((message) => {
    const sides = [first.has(message) && "A", second.has(message) && "B"];
    return `${sides.filter(Boolean).join(" and ")}: ${message}`;
  });
}
