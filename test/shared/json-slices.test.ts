import fc from "fast-check";
import { expect, test } from "vitest";
import { parseInSlices } from "../../shared/json-slices.js";

test("any JSON is parsed as JSON.parse does it, wherever the slices end", async () => {
  const tricky = fc.array(fc.string({ unit: fc.constantFrom(...'"\\[]{},é🙂') }));
  const value = fc.oneof(fc.jsonValue(), fc.dictionary(tricky.map(String), fc.oneof(tricky, fc.array(fc.jsonValue()))));
  await fc.assert(
    fc.asyncProperty(value, fc.nat(30), fc.nat(1), async (given, sliceBytes, indent) => {
      const json = JSON.stringify(given, null, indent);
      expect(JSON.stringify(await parseInSlices(Buffer.from(json), sliceBytes), null, indent)).toBe(json);
    }),
  );
});

test("other work runs while a long list is parsed", async () => {
  const order: string[] = [];
  setImmediate(() => order.push("other"));
  await parseInSlices(Buffer.from(JSON.stringify({ points: Array(100_000).fill([1, 2]) })));
  expect(order).toEqual(["other"]);
});

test("a text that is cut short is refused", async () => {
  await expect(parseInSlices(Buffer.from('{"points":[[1],["2'))).rejects.toThrow(SyntaxError);
});
