import { quote } from "./faults.js";
import { nearestName } from "./shape.js";

/** What is wrong with the first of these limits that is for none of the points' further demands, if there is one. */
export function describeUnknownKind(limits: Record<string, number>, kinds: string[] = []): string | null {
  const name = Object.keys(limits).find((own) => !kinds.includes(own));
  if (name === undefined) return null;
  const meant = nearestName(name, kinds);
  const known = kinds.length > 0 ? `the names are ${kinds.map(quote).join(", ")}` : "no point has any";
  return `names ${quote(name)}, which is not among the points' demands; ${meant ? `did you mean ${quote(meant)}?` : known}`;
}
