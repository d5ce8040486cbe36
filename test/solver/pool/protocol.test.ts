import fc from "fast-check";
import { expect, test } from "vitest";
import { pointObjectSchema } from "../../../shared/schema/data.js";
import { BoundedLog } from "../../../solver/pool/log.js";
import { packPoints, unpackPoints } from "../../../solver/pool/packed-points.js";
import { decoder, encode } from "../../../solver/pool/protocol.js";

test("messages survive being cut into any chunks", () => {
  const message = fc.oneof(
    fc.string({ unit: "grapheme" }).map((line) => ({ type: "log", line })),
    fc.int32Array({ minLength: 1 }).map((assignment) => ({ type: "solution", assignment })),
    fc
      .tuple(fc.float32Array(), fc.uint8Array(), fc.float64Array({ minLength: 1 }))
      .map(([first, odd, whole]) => ({ first, inner: { odd, list: [1, null], part: whole.subarray(1) } })),
  );
  const survives = fc.property(fc.array(message), fc.integer({ min: 1, max: 99 }), (messages, size) => {
    const bytes = Buffer.concat(messages.map(encode));
    const heard = [];
    const feed = decoder((decoded) => heard.push(decoded));
    for (let at = 0; at < bytes.length; at += size) feed(bytes.subarray(at, at + size));
    expect(heard).toEqual(messages);
  });
  fc.assert(survives, { seed: 1 });
});

test("points of every form arrive as they were sent", () => {
  const number = fc.double({ noNaN: true, noDefaultInfinity: true });
  const coords = fc.array(number, { minLength: 1, maxLength: 4 });
  const fields = {
    id: fc.oneof(fc.string(), fc.integer()),
    coords,
    lat: number,
    lon: number,
    demand: number,
    weight: number,
    demands: fc.dictionary(fc.constantFrom("orders", "constructor", "a.b"), number, {
      minKeys: 1,
      noNullPrototype: true,
    }),
    split: fc.boolean(),
    currentSite: fc.nat(),
  };
  expect(Object.keys(fields)).toEqual(Object.keys(pointObjectSchema.shape));
  const point = fc.oneof(coords, fc.record(fields, { requiredKeys: [] }));
  const arrives = fc.property(fc.array(point), (points) => {
    const heard = [];
    decoder((order) => heard.push(unpackPoints(order.points)))(encode({ points: packPoints(points) }));
    expect(heard).toEqual([points]);
  });
  fc.assert(arrives, { seed: 1 });
});

test("a long log keeps its start and its end", () => {
  const lines = [];
  const log = new BoundedLog((line) => lines.push(line));
  for (let line = 1; line <= 5000; line++) log.add(`${line}`);
  log.close();
  expect([lines.length, ...lines.slice(999, 1002), lines.at(-1)]).toEqual([
    1101,
    "1000",
    "… 3900 lines left out",
    "4901",
    "5000",
  ]);
});
