import { expect, test } from "vitest";
import { provenResult } from "../support/result.js";

const at = (x: number, weight: number) => ({ coords: [x], weight });

test("shares and means are of weight, and the greatest distance is not weighted", () => {
  const points = [at(0, 4), at(2, 3), at(9, 1), at(20, 2), at(50, 10)];
  const { result } = provenResult(
    { data: { points }, model: { maxOutliers: 1, requiredSites: [4] } },
    [0, 0, 0, 3, -1],
  );
  expect(result.summary).toEqual({
    totalWeight: 20,
    servedWeight: 10,
    servedShare: 0.5,
    meanDistance: 1.5,
    maxDistance: 9,
    unit: null,
    within: [2, 4, 6, 8, 10].map((distance) => ({ distance, share: distance < 9 ? 0.45 : 0.5 })),
  });
  expect(result.centers).toMatchObject([
    { site: 0, weight: 8, meanDistance: 15 / 8, maxDistance: 9, required: false },
    { site: 3, weight: 2, meanDistance: 0, maxDistance: 0, required: false },
    { site: 4, weight: 0, meanDistance: null, maxDistance: null, required: true },
  ]);
});

test("a remote point adds one line to the table of shares, and leaves its steps fine", () => {
  const points = [at(0, 40), at(30, 30), at(90, 29), at(1500, 1)];
  const { within } = provenResult({ data: { points } }, [0, 0, 0, 0]).result.summary;
  expect(within.map(({ distance }) => distance)).toEqual([20, 40, 60, 80, 100, 1600]);
  expect(within.map(({ share }) => share)).toEqual([0.4, 0.7, 0.7, 0.7, 0.99, 1]);
});

test("the table of shares ends at maxDistance", () => {
  const { result } = provenResult({ data: { points: [[0], [9]] }, model: { maxDistance: 9.5 } }, [0, 0]);
  expect(result.summary.within.at(-1)).toEqual({ distance: 9.5, share: 1 });
});

test.each([
  ["nobody is served", [at(0, 1)], [-1], { servedShare: 0, meanDistance: null, maxDistance: null, within: [] }],
  ["nobody has weight", [at(0, 0), at(3, 0)], [0, 0], { servedShare: null, meanDistance: null, maxDistance: 3 }],
  ["every distance is 0", [at(0, 1)], [0], { maxDistance: 0, within: [{ distance: 0, share: 1 }] }],
])("there is no NaN when %s", (_, points, assignment, summary) => {
  expect(provenResult({ data: { points }, model: { maxOutliers: 1 } }, assignment).result.summary).toMatchObject(
    summary,
  );
});

test.each([
  [undefined, "km", 111.195],
  ["mi", "mi", 69.093],
])("with the unit %s, distances are in %s", (given, unit, distance) => {
  const data = { points: [0, 1].map((lon) => ({ lat: 0, lon })), unit: given };
  expect(provenResult({ data }, [0, 0]).result.summary).toMatchObject({
    unit,
    maxDistance: expect.closeTo(distance, 2),
  });
});
