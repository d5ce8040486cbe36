/** Builds `data.source`, so that data keeps how it was read wherever it goes. */
import { type Data, type Reading, readingSchema } from "../../shared/schema/data.js";
import type { ColumnsReport } from "../../shared/schema/file.js";
import { isObject } from "./json-object.js";
import { count } from "./words.js";

type Source = NonNullable<Data["source"]>;

const MOST_REMARKS = 200;
const LONGEST_REMARK = 10_000;

/** The columns of a file of points or of sites that gave values to the model. */
export function columnsUsed(report: ColumnsReport | undefined): Reading["used"] {
  const { shape } = readingSchema.shape.used.unwrap();
  return withoutEmpty(Object.fromEntries(Object.entries(report?.used ?? {}).filter(([field]) => field in shape)));
}

/** A JSON file may hold data that was read before. What its `source` says is kept, and this reading is added to it. */
export function withSource(data: Data, { reading = {}, ...others }: Source): Data {
  const given = data.source ?? {};
  const earlier = isObject(given) ? readingSchema.safeParse(given.reading ?? {}).data : undefined;
  // A malformed source is left for validation to refuse.
  if (!earlier) return data;
  const source = withoutEmpty({ ...given, ...withoutEmpty(others), reading: merged(earlier, reading) });
  return Object.keys(source).length > 0 ? { ...data, source } : data;
}

function merged(earlier: Reading, later: Reading): Reading {
  const both = <Item>(a: Item[] = [], b: Item[] = []): Item[] => [...new Set([...a, ...b])];
  return withoutEmpty({
    used: { ...earlier.used, ...later.used },
    distanceUnit: later.distanceUnit ?? earlier.distanceUnit,
    roads: later.roads ?? earlier.roads,
    reach: later.reach ?? earlier.reach,
    madeUpIds: both(earlier.madeUpIds, later.madeUpIds),
    stated: later.stated,
    notes: shortened(both(earlier.notes, later.notes), "note"),
    warnings: shortened(both(earlier.warnings, later.warnings), "warning"),
  });
}

function shortened(remarks: string[], noun: string): string[] {
  const kept = remarks.length > MOST_REMARKS ? remarks.slice(0, MOST_REMARKS - 1) : remarks;
  const rest = kept === remarks ? [] : [`There are ${count(remarks.length - kept.length, `more ${noun}`)}.`];
  return [...kept.map((remark) => remark.slice(0, LONGEST_REMARK)), ...rest];
}

function withoutEmpty<Fields extends object>(fields: Fields): Partial<Fields> {
  const isEmpty = (value: unknown): boolean =>
    value === undefined || value === null || (typeof value === "object" && Object.keys(value).length === 0);
  return Object.fromEntries(Object.entries(fields).filter(([, value]) => !isEmpty(value))) as Partial<Fields>;
}
