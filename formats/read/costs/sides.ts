/** Tells which side of a table holds the points, where no file of places and no border does. */
import { count, quote } from "../words.js";
import { isText } from "./cells.js";
import type { CostContext } from "./labels.js";
import { labelRole, namesLabels, roleOf } from "./vocabulary.js";

export interface Sides {
  /** The labels of the rows or origins, and of the columns or destinations. */
  labels: [string[] | undefined, string[] | undefined];
  sizes: [number, number];
  /** What the file calls each side. */
  names: [string, string];
  noun: "rows" | "origins";
}

/** A table with this many rows for each column shows by its shape that they are the points. */
const LEAST_POINTS_A_SITE = 2;

/** Such as "site" for "Depot 1" and "North depot". */
function sharedRole(labels: string[] | undefined): "point" | "site" | undefined {
  const role = labels?.length ? labelRole(labels[0]) : undefined;
  return role && labels?.every((label) => labelRole(label) === role) ? role : undefined;
}

/** Whether the rows or origins are the sites. They are the points by default, with a warning if nothing shows that. */
export function startsWithSites(
  { labels, sizes, names, noun }: Sides,
  { notes, warnings, isQuestioned }: CostContext,
): boolean {
  const [first, second] = labels;
  const starts = new Set(first);
  if (second?.every((label) => starts.has(label))) return false;
  if (roleOf(names[0]) === "point" || roleOf(names[1]) === "site") return false;
  if (roleOf(names[0]) === "site" || roleOf(names[1]) === "point") {
    warnings.push(
      `The ${noun === "rows" ? "corner" : "header"} says ${quote(names.filter(Boolean).join("/"))}, so the ${noun} were read as the sites. Set --cost-rows to sites or points.`,
    );
    return true;
  }
  const [firstRole, secondRole] = labels.map(sharedRole);
  if (firstRole !== secondRole) {
    if (firstRole === "point" || secondRole === "site") return false;
    notes.push(`Labels such as ${quote((firstRole ? first : second)?.[0] ?? "")} show that the ${noun} are the sites.`);
    return true;
  }
  // A table with names on both sides and nothing in its corner is laid out either way. Others follow the convention.
  const isOpen = noun === "rows" && !(names[0] && namesLabels(names[0])) && labels.every((own) => own?.some(isText));
  if (sizes[0] < sizes[1] * (isOpen ? LEAST_POINTS_A_SITE : 1) && !isQuestioned) {
    const example = first ? `, such as ${quote(first[0])}` : "";
    warnings.push(
      `Nothing shows which side holds the points, so the ${noun} were read as ${count(sizes[0], "point")}${example}, ` +
        `with ${count(sizes[1], "site")}. Set --cost-rows to points or sites.`,
    );
  }
  return false;
}
