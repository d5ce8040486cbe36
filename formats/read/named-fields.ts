/** A column that is named for one field keeps giving it when it is chosen for another too. */
import type { FileChoices } from "../../shared/schema/file.js";
import type { PlaceFile } from "./places/file.js";
import type { Place, PlaceKind } from "./places/types.js";
import type { SiteChoices } from "./report.js";
import { hasName, NAMES } from "./vocabulary.js";
import { quote } from "./words.js";

type Amount = "demand" | "weight" | "capacity" | "minLoad" | "openingCost";

const AMOUNTS: Record<PlaceKind, Amount[]> = {
  point: ["demand", "weight"],
  site: ["capacity", "minLoad", "openingCost"],
};
/** A column "weight" that is chosen as the demand is a load, and does not multiply the cost, so it is not listed. */
const KEPT: Partial<Record<Amount, { noun: string; flag: string }>> = {
  demand: { noun: "demand", flag: "--demand" },
  capacity: { noun: "capacity", flag: "--site-capacity" },
  minLoad: { noun: "minimum load", flag: "--site-min-load" },
  openingCost: { noun: "opening cost", flag: "--site-opening-cost" },
};

export function keepNamedFields({ data, file }: PlaceFile, choices: FileChoices & SiteChoices, kind: PlaceKind): void {
  const { used, notes } = file;
  for (const field of AMOUNTS[kind]) {
    const kept = KEPT[field];
    if (!kept || used[field] || choices[field] !== undefined) continue;
    const other = AMOUNTS[kind].find((own) => hasName(used[own] ?? "", NAMES[field]));
    if (!other) continue;
    for (const place of (data.points ?? []) as Place[]) if (other in place) place[field] = place[other];
    used[field] = used[other] ?? null;
    notes.push(`${quote(used[other] ?? "")} is also the ${kept.noun}. To turn that off, set ${kept.flag} to none.`);
  }
}
