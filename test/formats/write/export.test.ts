import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import {
  csvLine,
  exportSolution,
  resultsCsvHeader,
  resultsCsvLine,
  type SolutionFormat,
} from "../../../formats/write/index.js";
import { layOut } from "../../../formats/write/layout.js";
import { colourCenters, placeLabels } from "../../../formats/write/style.js";
import { Instance } from "../../../shared/instance.js";
import { buildResult, INITIAL_STATE } from "../../../shared/result.js";
import type { ResultRow } from "../../../shared/schema/batch.js";
import type { Data } from "../../../shared/schema/data.js";
import { resolveModel } from "../../../shared/schema/model.js";
import { resolveSolver } from "../../../shared/schema/solver.js";

function exported(format: SolutionFormat, data: Data, assignment: number[] | null) {
  const task = { data, model: resolveModel({ outlierPenalty: 10 }), solver: resolveSolver() };
  const result = buildResult(task, { assignment, state: INITIAL_STATE, seconds: 0, stoppedBy: "timeLimit" });
  return [...exportSolution(format, { ...task, result })].join("");
}

const NAMED = {
  points: [
    { id: "007", coords: [0, 0] },
    { id: "=1+1", coords: [3, 4] },
    { id: "<b>\u0001", coords: [90, 0] },
  ],
};

describe("CSV", () => {
  test("gives each point's id, center and distance", () => {
    expect(exported("csv", NAMED, [0, 0, -1])).toBe(
      "id,center,distance,outlier,point,site\n007,007,0,false,0,0\n'=1+1,007,5,false,1,0\n<b>\u0001,,,true,2,\n",
    );
  });

  test("uses indexes where there are no ids, and a matrix's distances", () => {
    expect(exported("csv", { costs: [[9, 2.5]] }, [1])).toContain("\n0,1,2.5,false,0,1\n");
  });

  test("keeps text as text, and numbers as numbers", () => {
    expect(csvLine(["@a", " =b", "+c", "-d", "\te", "f;=g", -1, "-2", null])).toBe(
      `'@a,' =b,'+c,'-d,"'\te","f;=g",-1,-2,\n`,
    );
  });

  test("gives a batch's rows a column for each swept key", () => {
    const keys = ["model.capacity", "solver.cuts"];
    const params = { "model.capacity": 3, "solver.cuts": ["linking", "symmetry"] };
    const row = {
      index: 0,
      jobId: "j",
      label: "=x",
      params,
      status: "completed",
      objective: 1.5,
      stats: null,
    } as unknown as ResultRow;
    expect(parse(resultsCsvHeader(keys) + resultsCsvLine(row, keys), { columns: true })).toMatchObject([
      { label: "'=x", "model.capacity": "3", "solver.cuts": '["linking","symmetry"]', objective: "1.5", seconds: "" },
    ]);
  });
});

test("GeoJSON has the points and then the centers, longitude first and within ±180", () => {
  const data = {
    points: [
      { id: "a", lat: 10, lon: 190 },
      { lat: 0, lon: 0 },
    ],
  };
  expect(JSON.parse(exported("geojson", data, [0, -1])).features).toMatchObject([
    { geometry: { coordinates: [-170, 10] }, properties: { role: "point", id: "a", center: "a", distance: 0 } },
    { properties: { role: "outlier", id: 1, center: null, outlier: true } },
    {
      geometry: { coordinates: [-170, 10] },
      properties: { role: "center", id: "a", size: 1, weight: 1, meanDistance: 0, maxDistance: 0, required: false },
    },
  ]);
});

describe("the layout", () => {
  test("keeps places across the date line together", () => {
    const layout = layOut(
      new Instance({
        points: [
          { lat: 0, lon: 179 },
          { lat: 0, lon: -179 },
        ],
      }),
    );
    expect(layout?.points[0]).toBeCloseTo(-Math.PI / 180);
    expect(layout?.points[2]).toBeCloseTo(Math.PI / 180);
  });

  test("keeps the distances of points that lie in a tilted plane", () => {
    const points = [
      [0, 0],
      [9, 1],
      [2, 3],
      [-7, 2],
    ].map(([a, b]) => [5, 0.6 * a, b, 0.8 * a]);
    const { points: flat = [], caption } = layOut(new Instance({ points })) ?? {};
    expect(Math.hypot(flat[2] - flat[4], flat[3] - flat[5])).toBeCloseTo(Math.hypot(7, 2));
    expect(caption).toContain("100% of the variance");
  });

  test("lets a center keep its colour when another opens", () => {
    const [added, kept] = [0, 1].map((site) => ({ site, id: null, size: 1, load: 1 }));
    const sites = Float64Array.of(0, 0, 1, 0);
    const before = colourCenters([kept], sites);
    const after = colourCenters([added, kept], sites, (site) => before.get(site));
    expect(after.get(1)).toBe(before.get(1));
    expect(after.get(0)).not.toBe(before.get(1));
  });

  test("gives neighbouring centers different colours", () => {
    const centers = Array.from({ length: 100 }, (_, site) => ({ site, id: null, size: 1, load: 1 }));
    const colours = colourCenters(
      centers,
      Float64Array.from(centers.flatMap(({ site }) => [site % 10, Math.floor(site / 10)])),
    );
    expect(
      centers.filter(({ site }) => [1, 10].some((step) => colours.get(site) === colours.get(site + step))),
    ).toEqual([]);
  });
});

test("what cannot be written is refused with the reason", () => {
  expect(() => exported("geojson", { points: [[1, 2, 3, 4]] }, [0])).toThrow("these points have 4");
  expect(() => exported("csv", NAMED, null)).toThrow("the outcome is unknown");
  expect(JSON.parse(exported("json", NAMED, null)).outcome).toBe("unknown");
});

test("a name goes above its marker when beside it would be read as a neighbour's", () => {
  const markers = [
    { text: "Edge", x: 190, y: 50 },
    { text: "West", x: 135, y: 50 },
  ];
  expect(placeLabels(markers, 8, 210)).toMatchObject([
    { text: "Edge", x: 175, y: 37 },
    { text: "West", x: 92, y: 54 },
  ]);
});
