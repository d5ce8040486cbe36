/**
 * Checks a value against a zod schema, and explains a refusal by walking the two together. Zod's own issues are not
 * used, because they list every branch of a union, suggest no names, and take memory for each of a million bad cells.
 */
import { distance } from "fastest-levenshtein";
import * as z from "zod";
import { batchRequestSchema, partialJobSchema } from "../schema/batch.js";
import { amount } from "../schema/data.js";
import { metadataSchema } from "../schema/job.js";
import { type Fault, type Path, quote, refusal, refuseAny, shorten } from "./faults.js";
import { copyOf, isValid, kindOf, optionFor, type Schema, unwrap } from "./zod.js";

/** The symbols of the model, and other names that people try first. */
const SYNONYMS = new Map([
  ["k", "maxCenters"],
  ["q", "maxOutliers"],
  ["c", "capacity"],
  ["lambda", "openingCost"],
  ["rho", "outlierPenalty"],
  ["radius", "maxDistance"],
  ["timeout", "timeLimit"],
  ["name", "id"],
  ["x", "coords"],
  ["y", "coords"],
  ["lng", "lon"],
]);
const KIND_NAMES: Record<string, string> = {
  array: "a list",
  tuple: "a list",
  object: "an object",
  record: "an object",
  string: "a string",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
};

/** The known name that was probably meant, if one is near enough to be worth suggesting. */
export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = shorten(name).toLowerCase();
  const lastOf = (path: string): string => path.slice(path.lastIndexOf(".") + 1);
  const synonym = SYNONYMS.get(lastOf(typed));
  const overlaps = (lower: string): boolean => typed.length > 2 && (lower.includes(typed) || typed.includes(lower));
  const isNear = (candidate: string): boolean => {
    const [mine, theirs] = [lastOf(typed), lastOf(candidate).toLowerCase()];
    const mostEdits = Math.max(1, Math.floor(0.4 * Math.max(mine.length, theirs.length)));
    return overlaps(theirs) || (mine.length > 2 && theirs.includes(mine)) || distance(mine, theirs) <= mostEdits;
  };
  const score = (candidate: string): number => {
    const lower = candidate.toLowerCase();
    return distance(typed, lower) / (overlaps(lower) ? 4 : 1);
  };
  return (
    known.find((candidate) => lastOf(candidate) === synonym) ??
    known.filter(isNear).sort((first, second) => score(first) - score(second))[0]
  );
}

function describeValue(value: unknown): string {
  if (typeof value === "string") return quote(value);
  return typeof value === "object" && value !== null ? KIND_NAMES[kindOf(value)] : String(value);
}

function describeWrongKind(expected: string[], value: unknown): string {
  if (value === undefined) return "is required";
  if (value === Infinity || value === -Infinity) return "is too large a number";
  return `must be ${expected.map((kind) => KIND_NAMES[kind] ?? kind).join(" or ")}, not ${describeValue(value)}`;
}

function describeIssue(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case "invalid_type":
      return describeWrongKind([issue.expected], issue.input);
    case "invalid_value":
      return `must be one of ${issue.values.join(", ")}, not ${describeValue(issue.input)}`;
    case "too_small":
      if (issue.origin === "array" || issue.origin === "string") return "must not be empty";
      return `must be ${issue.inclusive ? "at least" : "above"} ${issue.minimum}, not ${issue.input}`;
    case "too_big":
      if (issue.origin === "array") return `must have at most ${issue.maximum} entries`;
      if (issue.origin === "string") return `must have at most ${issue.maximum} characters`;
      return `must be at most ${issue.maximum}, not ${issue.input}`;
    default:
      return undefined;
  }
}

function describeUnknownField(name: string, shape: z.core.$ZodShape): string {
  const home = Object.keys(shape).find((field) => {
    const inner = unwrap(shape[field]);
    const options = inner instanceof z.ZodUnion ? inner.options : [inner];
    return options.some((option) => option instanceof z.ZodObject && Object.hasOwn(option.shape, name));
  });
  if (home) return `is not a known field here; it belongs inside "${home}"`;
  if (shape === partialJobSchema.shape && Object.hasOwn(batchRequestSchema.shape, name)) {
    return 'is not a known field here; it is a field of the whole batch, beside "jobs"';
  }
  const known = Object.keys(shape);
  const meant = nearestName(name, known);
  if (meant) return `is not a known field; did you mean "${meant}"?`;
  return `is not a known field${known.length > 0 ? `; the fields are ${known.join(", ")}` : ""}`;
}

function* childFaults(schema: Schema, value: unknown, path: Path): Generator<Fault> {
  if (schema instanceof z.ZodUnion) {
    const kinds = schema.options.map((option) => option._zod.def.type);
    const meant = optionFor(schema, value);
    yield* meant ? shapeFaults(meant, value, path) : [{ path, detail: describeWrongKind(kinds, value) }];
  } else if (schema instanceof z.ZodArray && Array.isArray(value)) {
    for (const [index, item] of value.entries()) yield* shapeFaults(schema.element, item, [...path, index]);
  } else if (schema instanceof z.ZodTuple && Array.isArray(value)) {
    const { items } = schema.def;
    if (value.length !== items.length) yield { path, detail: `must have ${items.length} entries, not ${value.length}` };
    else for (const [index, item] of items.entries()) yield* shapeFaults(item, value[index], [...path, index]);
  } else if (schema instanceof z.ZodObject && kindOf(value) === "object") {
    const fields = value as Record<string, unknown>;
    for (const name of Object.keys(fields)) {
      if (Object.hasOwn(schema.shape, name)) continue;
      yield { path: [...path, name], detail: describeUnknownField(name, schema.shape) };
    }
    for (const name of Object.keys(schema.shape)) yield* shapeFaults(schema.shape[name], fields[name], [...path, name]);
  } else if (schema instanceof z.ZodRecord && kindOf(value) === "object") {
    for (const [key, item] of Object.entries(value as object)) {
      for (const { detail } of shapeFaults(schema.keyType, key, path))
        yield { path, detail: `has the name ${quote(key)}, but a name ${detail}` };
      yield* shapeFaults(schema.valueType, item, [...path, key]);
    }
  }
}

export function* shapeFaults(schema: Schema, value: unknown, path: Path): Generator<Fault> {
  if (isValid(schema, value)) return;
  let explained = false;
  for (const fault of childFaults(unwrap(schema), value, path)) {
    explained = true;
    yield fault;
  }
  if (explained) return;
  const issue = z.safeParse(schema, value, { error: describeIssue }).error?.issues[0];
  if (issue) yield { path, detail: issue.message };
}

/** Whether the value is an object with a field that is `null` or an object. It spares a list of places the slower walk. */
function mayHoldNull(value: unknown): boolean {
  if (kindOf(value) !== "object") return false;
  const fields = value as Record<string, unknown>;
  for (const name in fields) if (typeof fields[name] === "object" && !isNumberList(fields[name])) return true;
  return false;
}

function isNumberList(value: unknown): boolean {
  return Array.isArray(value) && value.every((item) => typeof item === "number");
}

/**
 * Many languages write an unset field as `null`. This leaves such fields out, but for those whose schema gives `null`
 * a meaning. It copies only what it changes, and never enters a list of numbers. On its way it refuses an amount or an
 * entry of metadata named __proto__, which zod would drop without a word.
 */
function withoutNulls(outer: Schema, value: unknown, path: Path): unknown {
  const inner = unwrap(outer);
  const schema = inner instanceof z.ZodUnion ? optionFor(inner, value) : inner;
  if (schema instanceof z.ZodArray && Array.isArray(value)) {
    if (schema.element instanceof z.ZodTuple) return value;
    const items = value.map((item, index) =>
      mayHoldNull(item) ? withoutNulls(schema.element, item, [...path, index]) : item,
    );
    return items.some((item, index) => item !== value[index]) ? items : value;
  }
  if (!(schema instanceof z.ZodObject || schema instanceof z.ZodRecord) || kindOf(value) !== "object") return value;
  let fields = value as Record<string, unknown>;
  const isAmounts = schema instanceof z.ZodRecord && schema.valueType === amount;
  if ((isAmounts || schema === metadataSchema) && Object.hasOwn(fields, "__proto__"))
    throw refusal([{ path, detail: 'cannot have the name "__proto__"; choose another' }]);
  for (const [name, item] of Object.entries(fields)) {
    if (typeof item !== "object" || (schema instanceof z.ZodObject && !Object.hasOwn(schema.shape, name))) continue;
    const field: Schema = schema instanceof z.ZodObject ? schema.shape[name] : schema.valueType;
    const isUnset =
      item === null && (isAmounts || (field instanceof z.ZodOptional && !(field.unwrap() instanceof z.ZodNullable)));
    const kept = isUnset ? undefined : withoutNulls(field, item, [...path, name]);
    if (kept === item) continue;
    if (fields === value) fields = { ...fields };
    if (isUnset) delete fields[name];
    else fields[name] = kept;
  }
  return fields;
}

/** Returns a copy whose fields are in the schema's order, so that equal content gives equal JSON. */
export function parseShape<Type extends Schema>(schema: Type, given: unknown, path: Path = []): z.output<Type> {
  const value = withoutNulls(schema, given, path);
  // Fields are checked one by one, because zod stops at the first fault only in a schema without callbacks, such as `data`.
  refuseAny(
    schema instanceof z.ZodObject && kindOf(value) === "object"
      ? childFaults(schema, value, path)
      : shapeFaults(schema, value, path),
  );
  return copyOf(schema, value) as z.output<Type>;
}
