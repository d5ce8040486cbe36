/** Files and flags name places by id, and a request names them by index. */
import { distance } from "fastest-levenshtein";
import { InputError } from "../../../shared/errors.js";
import { Instance } from "../../../shared/instance.js";
import { type Data, dataSchema } from "../../../shared/schema/data.js";
import { parseShape } from "../../../shared/validate/shape.js";
import type { Cell } from "../grid.js";
import type { PlaceKind } from "../places/types.js";
import { keyOf, quote, quoteAll } from "../words.js";

const HINTS_SHOWN = 5;
const ID_FLAGS: Record<PlaceKind, string> = { point: "--id", site: "--site-id (or --id, with no file of sites)" };

/** A question with the names that hold the one typed or are a slip away from it, nearest first. */
export function didYouMean(typed: string, names: Iterable<string>): string | undefined {
  const key = keyOf(typed);
  const mostEdits = Math.max(1, Math.floor(key.length / 3));
  const scored = [...names].map((name) => {
    const other = keyOf(name);
    const edits = distance(key, other);
    return { name, edits: key.length > 2 && other.includes(key) ? Math.min(edits, 0.5) : edits };
  });
  const near = scored.filter(({ edits }) => edits <= mostEdits).sort((a, b) => a.edits - b.edits);
  const best = near.filter(({ edits }) => edits < near[0].edits + 1).map(({ name }) => quote(name));
  if (best.length === 0) return undefined;
  return `Did you mean ${best.slice(0, HINTS_SHOWN).join(" or ")}${best.length > HINTS_SHOWN ? ", or another like them" : ""}?`;
}

/** Splits a list at its commas or semicolons, except where one is part of a known name, as in "Springfield, Ohio". */
export function splitNames(list: string, isKnown: (name: string) => boolean): string[] {
  const pieces = list.split(/([,;\n])/);
  const names: string[] = [];
  for (let from = 0; from < pieces.length; ) {
    const upTo = (end: number): string => pieces.slice(from, end).join("").trim();
    // Each name may span a few pieces, which alternate with their separators.
    const end =
      [7, 5, 3].map((length) => from + length).find((own) => own <= pieces.length && isKnown(upTo(own))) ?? from + 1;
    if (upTo(end) !== "") names.push(upTo(end));
    from = end + 1;
  }
  return names;
}

/** As in a result, a place with no id goes by its index. */
export class PlaceNames {
  private readonly places = new Map<string, number[]>();
  private hasIds = false;

  constructor(
    data: Data,
    private readonly kind: PlaceKind,
  ) {
    const { points = [], sites = [], costs = [[]] } = data;
    if (![points, sites, costs, costs?.[0]].every(Array.isArray)) parseShape(dataSchema, data);
    const instance = new Instance(data);
    for (let place = 0; place < instance[`${kind}Count`]; place++) {
      const id = instance[`${kind}Id`](place);
      this.hasIds ||= id !== null;
      const name = String(id ?? place).normalize();
      if (!this.places.get(name)?.push(place)) this.places.set(name, [place]);
    }
  }

  /** pandas writes 7 as 7.0 in a column that has empty cells. */
  private named(id: Cell): number[] {
    const name = String(id).normalize();
    return this.places.get(name) ?? this.places.get(name.replace(/(?<=^\d+)\.0$/, "")) ?? [];
  }

  has(id: Cell): boolean {
    return this.named(id).length > 0;
  }

  /** `where` starts the refusal, and `otherwise` ends it. */
  find(id: Cell, where: string, otherwise = ""): number {
    const { kind, places } = this;
    const found = this.named(id);
    if (found.length === 1) return found[0];
    if (found.length === 0) {
      const advice = this.hasIds
        ? (didYouMean(String(id), places.keys()) ??
          `The ids are ${quoteAll([...places.keys()])}. ${ID_FLAGS[kind]} chooses their column.`)
        : `The ${kind}s have no ids, so give an index from 0 to ${places.size - 1}.`;
      throw new InputError(`${where}: no ${kind} has the id ${quote(id)}. ${advice}${otherwise}`);
    }
    const shown = `${found.slice(0, HINTS_SHOWN).join(", ")}${found.length > HINTS_SHOWN ? ", …" : ""}`;
    throw new InputError(
      `${where}: ${found.length} ${kind}s have the id ${quote(id)}, at the indexes ${shown}. ` +
        `Tell them apart with more columns in ${ID_FLAGS[kind]}.`,
    );
  }

  findAll(list: string, where: string): number[] {
    return [...new Set(splitNames(list, (name) => this.has(name)).map((name) => this.find(name, where)))];
  }
}
