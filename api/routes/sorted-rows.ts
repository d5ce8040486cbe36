/** Pages of a batch's rows. A page in the order of one field reads the whole batch, and holds only its own rows. */
import type { ResultRow } from "../../shared/schema/batch.js";
import type { Page } from "../../shared/schema/page.js";
import type { PageQuery } from "../../shared/store/types.js";
import { found, HttpError } from "../problem.js";
import type { Call } from "../route.js";

type Field = (row: ResultRow) => unknown;

const ROWS_AT_ONCE = 1000;

const FIELDS = new Map<string, Field>([
  ...(["index", "label", "status", "outcome", "objective", "bound", "gap", "centerCount", "outlierCount"] as const).map(
    (name): [string, Field] => [name, (row: ResultRow): unknown => row[name]],
  ),
  ...(["servedShare", "meanDistance", "maxDistance"] as const).map((name): [string, Field] => [
    name,
    (row: ResultRow): unknown => row.summary?.[name],
  ]),
  ["seconds", (row: ResultRow): unknown => row.stats?.seconds],
]);

export const SORT_FIELDS: string = `${[...FIELDS.keys()].join(", ")} or a swept key`;

const collator = new Intl.Collator("en", { numeric: true });

/** Rows without the value come last in either direction, and equal rows go by their index. */
function orderOf(sort: string, sweptKeys: string[]): (a: ResultRow, b: ResultRow) => number {
  const name = sort.replace(/^-/, "");
  const field = sweptKeys.includes(name) ? (row: ResultRow): unknown => row.params[name] : FIELDS.get(name);
  if (!field) throw new HttpError(422, `sort must be one of ${[...FIELDS.keys(), ...sweptKeys].join(", ")}.`);
  const text = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));
  const compare = (a: unknown, b: unknown): number => {
    if (a === null || b === null) return Number(a === null) - Number(b === null);
    const rising = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(text(a), text(b));
    return name === sort ? rising : -rising;
  };
  return (a: ResultRow, b: ResultRow): number => compare(field(a) ?? null, field(b) ?? null) || a.index - b.index;
}

export async function readRows({ store, quota, gone, owner, id }: Call, query: PageQuery): Promise<Page<ResultRow>> {
  return found(await quota.read(gone, () => store.listRows(owner, id, query)), "batch");
}

/** The cursor names the last row of the page before. */
export async function sortedRows(call: Call, sort: string, { limit, cursor }: PageQuery): Promise<Page<ResultRow>> {
  const { store, owner, id } = call;
  let page = await readRows(call, { limit: ROWS_AT_ONCE });
  const order = orderOf(sort, Object.keys(page.items[0]?.params ?? {}));
  const index = /^after-(\d{1,9})$/.exec(cursor ?? "")?.[1];
  const last = index && (await store.getRow(owner, id, Number(index)));
  if (cursor && !last) {
    throw new HttpError(422, 'The cursor is not valid. Use the "next" of an earlier page with the same sort.');
  }
  let best: ResultRow[] = [];
  while (true) {
    const later = page.items.filter((row) => !last || order(last, row) < 0);
    best = [...best, ...later].sort(order).slice(0, limit + 1);
    if (page.next === null) break;
    page = await readRows(call, { limit: ROWS_AT_ONCE, cursor: page.next });
  }
  return { items: best.slice(0, limit), next: best.length > limit ? `after-${best[limit - 1].index}` : null };
}
