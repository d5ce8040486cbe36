/**
 * Runs zod's compiled schemas. Zod copies all that it checks, and its copy of a pair takes twice the memory of the
 * original. So a list of pairs is checked in slices, and the result shares its pairs with the input.
 */
import * as z from "zod";

export type Schema = z.core.$ZodType;

const SLICE = 1000;
const compiledSchemas = new WeakMap<Schema, Schema>();

function compiled<Type extends Schema>(schema: Type): Type {
  if (!compiledSchemas.has(schema)) compiledSchemas.set(schema, z.compile(schema));
  return compiledSchemas.get(schema) as Type;
}

export function unwrap(schema: Schema): Schema {
  return schema instanceof z.ZodOptional || schema instanceof z.ZodNullable ? unwrap(schema.unwrap()) : schema;
}

export function kindOf(value: unknown): string {
  return Array.isArray(value) ? "array" : value === null ? "null" : typeof value;
}

export function optionFor(union: z.ZodUnion, value: unknown): Schema | undefined {
  return union.options.find((option) => option._zod.def.type === kindOf(value));
}

/** The part of a schema that applies to this value. */
function schemaFor(outer: Schema, value: unknown): Schema | undefined {
  const inner = unwrap(outer);
  return inner instanceof z.ZodUnion ? optionFor(inner, value) : inner;
}

function isPairList(schema: Schema | undefined, value: unknown): value is unknown[] {
  return (
    schema instanceof z.ZodArray && schema.element instanceof z.ZodTuple && Array.isArray(value) && value.length > 0
  );
}

/**
 * Whether the value is a request or a `data` object with pairs. These are taken field by field, which reaches the pairs
 * and compiles no schema of a field that is absent.
 */
function isTakenApart(schema: Schema | undefined, value: unknown): schema is z.ZodObject {
  if (!(schema instanceof z.ZodObject) || kindOf(value) !== "object") return false;
  return "data" in schema.shape || Array.isArray(Object(value).pairs);
}

function isAbsent(schema: Schema, value: unknown): boolean {
  return value === undefined && schema instanceof z.ZodOptional;
}

export function isValid(outer: Schema, value: unknown): boolean {
  if (isAbsent(outer, value)) return true;
  const schema = schemaFor(outer, value);
  if (isPairList(schema, value)) {
    for (let at = 0; at < value.length; at += SLICE) {
      if (!z.validate(compiled(outer), value.slice(at, at + SLICE))) return false;
    }
    return true;
  }
  if (!isTakenApart(schema, value)) return z.validate(compiled(outer), value);
  const fields = Object(value);
  return (
    Object.keys(fields).every((name) => Object.hasOwn(schema.shape, name)) &&
    Object.entries(schema.shape).every(([name, field]) => isValid(field, fields[name]))
  );
}

/** A copy of a valid value, with its fields in the schema's order. */
export function copyOf(outer: Schema, value: unknown): unknown {
  if (isAbsent(outer, value)) return undefined;
  const schema = schemaFor(outer, value);
  if (isPairList(schema, value)) return value.slice();
  if (!isTakenApart(schema, value)) return z.parse(compiled(outer), value);
  const entries = Object.entries(schema.shape).map(([name, field]) => [name, copyOf(field, Object(value)[name])]);
  return Object.fromEntries(entries.filter(([, item]) => item !== undefined));
}
