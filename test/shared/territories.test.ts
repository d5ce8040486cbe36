import { expect, test } from "vitest";
import { checkAssignment } from "../../shared/check.js";
import { Instance } from "../../shared/instance.js";
import { resolveModel } from "../../shared/schema/model.js";
import { piecesOf } from "../../shared/territories.js";
import { parseTask } from "../../shared/validate/task.js";

const data = {
  points: [[0], [1], [2], [3]],
  neighbours: [
    [0, 1],
    [2, 1],
    [2, 3],
  ],
};
const instanceOf = (contiguous: boolean) => new Instance(data, resolveModel({ maxOutliers: 1, contiguous }));

test("the checker takes whole districts", () => {
  expect(checkAssignment(instanceOf(true), [0, 0, 0, 3]).centers).toHaveLength(2);
});

test.each([
  [[0, 1, 0, 0], /site 0 serves points .* do not connect/],
  [[0, -1, 0, 0], /site 0 serves points .* do not connect/],
  [[1, 2, 2, 2], /site 1 is open, and does not serve its own point/],
])("the checker refuses %j only under contiguity", (assignment, message) => {
  expect(() => checkAssignment(instanceOf(true), assignment)).toThrow(message);
  expect(() => checkAssignment(instanceOf(false), assignment)).not.toThrow();
});

test("pieces are counted without the rule too, and outliers form none", () => {
  const pieces = piecesOf(instanceOf(false), { assignment: [0, 1, 0, -1] });
  expect([...pieces].map(([site, own]) => [site, own.length])).toEqual([
    [0, 2],
    [1, 1],
  ]);
});

test.each([
  [{ points: data.points }, {}, /model.contiguous.*needs data.neighbours/],
  [{ ...data, sites: [[0], [1]] }, {}, /model.contiguous.*needs the sites to be the points/],
  [data, { splitDemand: true }, /model.contiguous.*split demand/],
  [{ ...data, neighbours: [[0, 4]] }, {}, /data.neighbours\[0\]\[1\]/],
])("a request that cannot have districts is refused by its field: %#", (own, model, message) => {
  expect(() => parseTask({ data: own, model: { ...model, contiguous: true } })).toThrow(message);
});
