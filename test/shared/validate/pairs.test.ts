import fc from "fast-check";
import { expect, test } from "vitest";
import { Instance } from "../../../shared/instance.js";
import { DEFAULT_LIMITS } from "../../../shared/limits.js";
import type { Pair } from "../../../shared/schema/data.js";
import { parseJson, parseTask } from "../../../shared/validate/index.js";

const points = [{ id: "a" }, { id: "b" }, { id: "c" }];
const pairs = JSON.parse("[[0,0,4],[1,1,2],[2,0,3]]");
const adding = (pair: unknown) => ({ points, pairs: [...pairs, pair] });

test.each([
  [{ pairs }, "data.points is required with pairs"],
  [{ points, pairs: [] }, "data.pairs must not be empty"],
  [{ points, pairs, costs: [[1], [2], [3]] }, "data.pairs cannot be given with costs"],
  [{ points, pairs, metric: "manhattan" }, "data.metric has no effect when pairs are given"],
  [{ points, pairs, sites: [{}] }, "data.pairs[1][1] names site 1, but the sites are numbered 0 to 0"],
  [adding([3, 0, 1]), "data.pairs[3][0] names point 3"],
  [adding([1, 1, 5]), "data.pairs[3] repeats point 1 and site 1 of pairs[1]"],
  [adding([0, 1, 1e20]), "data.pairs would overflow"],
  [adding([0, 1, -1]), "data.pairs[3][2] must be at least 0"],
  [adding([0.5, 1, 1]), "data.pairs[3][0] must be a whole number"],
  [adding([0, 1]), "data.pairs[3] must have 3 entries"],
])("%j is refused", (data, cause) => {
  expect(() => parseTask({ data })).toThrow(cause);
});

test("limits count the listed pairs, not points times sites", () => {
  const request = { data: { points, pairs }, solver: { method: "mip" } };
  expect(parseTask(request, { ...DEFAULT_LIMITS, matrixCells: 3, pairs: 3 }).data.pairs).toEqual(pairs);
  expect(() => parseTask(request, { ...DEFAULT_LIMITS, matrixCells: 2 })).toThrow("has 3 pairs; the limit is 2");
  expect(() => parseTask(request, { ...DEFAULT_LIMITS, pairs: 2 })).toThrow("would model 3 point-site pairs");
});

test("only the list of pairs may be longer than a list of points", () => {
  const body = (key: string) => Buffer.from(`{"${key}": [${"0,".repeat(500_000)}0]}`);
  expect(parseJson(body("pairs"), { ...DEFAULT_LIMITS, points: 200_000 })).toHaveProperty("pairs.length", 500_001);
  expect(() => parseJson(body("points"), { ...DEFAULT_LIMITS, points: 200_000 })).toThrow("has a list of over");
});

test("pairs in any order mean the same as the matrix that they fill", () => {
  const row = fc.array(fc.option(fc.nat(9), { freq: 2 }), { minLength: 4, maxLength: 4 });
  const property = fc.property(fc.array(row, { minLength: 1 }), (costs) => {
    const listed = costs.flatMap((own, i) => own.flatMap((cost, j): Pair[] => (cost === null ? [] : [[i, j, cost]])));
    listed.sort((first, second) => first[2] - second[2]);
    const sparse = new Instance({ points: costs.map(() => ({})), sites: [{}, {}, {}, {}], pairs: listed });
    expect(costs.map((own, i) => own.map((_, j) => sparse.distance(i, j)))).toEqual(costs);
    for (const instance of [sparse, new Instance({ costs })]) {
      const seen: number[][] = [];
      instance.forEachPointOf(2, (point, distance) => seen.push([point, distance]));
      expect(seen).toEqual(costs.flatMap((own, i) => (own[2] === null ? [] : [[i, own[2]]])));
    }
  });
  fc.assert(property, { seed: 3 });
});

test("a name is suggested only when it is near, and a fault is said once for a whole list", () => {
  const refused = () => parseTask({ data: { points: points.map(() => ({ coords: [1], colour: "red" })) } });
  expect(refused).toThrow(/^data.points\[0\].colour is not a known field; the fields are .* \(and 2 more like it\)$/);
});

test("a long list of pairs is checked to its end, and is not copied pair by pair", () => {
  const many = Array.from({ length: 2500 }, (_, at) => [at % 50, Math.floor(at / 50), 1]);
  const data = { pairs: many, points: Array(50).fill({}) };
  const task = parseTask({ data });
  expect(Object.keys(task.data)).toEqual(["points", "pairs"]);
  expect(task.data.pairs?.[2499]).toBe(many[2499]);
  expect(() => parseTask({ data: { ...data, pairs: [...many, [0, 0, "1"]] } })).toThrow(
    "pairs[2500][2] must be a number",
  );
  expect(() => parseTask({ data: { ...data, metrc: "euclidean" } })).toThrow('did you mean "metric"');
});
