import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { block, headerBlock, message, type OsmNode, writePbf } from "../../../../bench/roads/write-pbf.js";
import { readDataFile } from "../../../../formats/read/index.js";
import { openRoads } from "../../../../formats/read/roads/index.js";
import { InputError } from "../../../../shared/errors.js";
import { DEFAULT_LIMITS } from "../../../../shared/limits.js";
import { parseTask } from "../../../../shared/validate/task.js";
import { Random } from "../../../../solver/support/random.js";
import { osmXml, routed, STEP, tagsOf } from "./support.js";

/** Nodes 1 to 5 lie along the equator. */
const NODES: OsmNode[] = [0, 1, 2, 3, 4].map((at) => ({ id: at + 1, lon: at / 100, lat: 0 }));
const way = (nodes: number[], tags: string) => ({ nodes, tags: tagsOf(tags) });
const STREET = [way([1, 2, 3, 4, 5], "highway=residential")];
const ENDS = { sites: [{ id: "west", lat: 0, lon: 0 }], points: [{ id: "east", lat: 0, lon: 0.04 }] };
const near = (value: number) => [[expect.closeTo(value, 4)]];

describe.each([
  ["XML", osmXml],
  ["PBF", writePbf],
  ["gzipped XML", (...parts: Parameters<typeof osmXml>) => gzipSync(osmXml(...parts))],
])("%s", (_, write) => {
  test.each([
    [{}, "min", 8 * STEP],
    [{ travel: "bike" }, "min", 16 * STEP],
    [{ travel: "foot" }, "min", 48 * STEP],
    [{ unit: "km" }, "km", 4 * STEP],
    [{ unit: "mi" }, "mi", (4 * STEP) / 1.609344],
  ] as const)("%j gives %s", async (options, distanceUnit, cost) => {
    expect(await routed({ bytes: write(NODES, STREET) }, ENDS, options)).toMatchObject({
      distanceUnit,
      costs: near(cost),
      warnings: [],
    });
  });

  test("a bollard stops a car, which may still drive up to it", async () => {
    const bytes = write(NODES.with(2, { ...NODES[2], tags: { barrier: "bollard" } }), STREET);
    const data = { ...ENDS, points: [...ENDS.points, { id: "before", lat: 0, lon: 0.015 }] };
    const { costs, warnings } = await routed({ bytes }, data);
    expect(costs).toEqual([[null], ...near(3 * STEP)]);
    expect(warnings).toEqual(['Reached by road from no site: 1 point, namely "east".']);
    expect((await routed({ bytes }, ENDS, { travel: "bike" })).costs).toEqual(near(16 * STEP));
  });
});

test("a ferry takes its duration, and no place joins it on the water", async () => {
  const ways = [
    way([1, 2], "highway=residential"),
    way([2, 3, 4], "route=ferry motorcar=yes duration=00:25"),
    way([4, 5], "highway=residential"),
  ];
  const points = [...ENDS.points, { id: "boat", lat: 0, lon: 0.012 }];
  const { costs } = await routed({ bytes: osmXml(NODES, ways) }, { ...ENDS, points });
  expect(costs).toEqual([...near(25 + 4 * STEP), ...near(2 * STEP + 0.8 * STEP)]);
});

test("minutes follow the quickest way, and lengths the shortest", async () => {
  const bytes = osmXml([...NODES, { id: 6, lon: 0.02, lat: 0.01 }], [...STREET, way([1, 6, 5], "highway=trunk")]);
  expect((await routed({ bytes }, ENDS)).costs[0][0]).toBeCloseTo((2 * Math.hypot(2 * STEP, 1.10574) * 60) / 80, 3);
  expect((await routed({ bytes }, ENDS, { unit: "km" })).costs).toEqual(near(4 * STEP));
});

test("a road may cross the date line", async () => {
  const nodes = [179.99, -179.99].map((lon, id) => ({ id, lon, lat: 0 }));
  const data = { sites: [{ lat: 0, lon: 179.995 }], points: [{ lat: 0, lon: -179.995 }] };
  const { costs } = await routed({ bytes: osmXml(nodes, [way([0, 1], "highway=road")]) }, data, { unit: "km" });
  expect(costs[0][0]).toBeCloseTo(STEP, 3);
});

test("what editors and Overpass write is read", async () => {
  const text = `\ufeff<!-- saved --><osm>
    <way id='-1'><nd ref='-1'/><nd ref='-2' lat='0' lon='0.04'/><nd ref='77'/><tag k='highway' v='residential'/></way>
    <way id='-2' action='delete'><nd ref='-1'/><nd ref='-2'/><tag k='highway' v='trunk'/></way>
    <relation id='1'><member type='way' ref='-1'/><tag k='access' v='no'/></relation>
    <node id='-1' lat='0' lon='0'/></osm>`;
  const { costs, notes } = await routed({ bytes: Buffer.from(text) }, ENDS);
  expect(costs).toEqual(near(8 * STEP));
  expect(notes).toContain("Used only in part, as the file lacks some of their nodes: 1 road.");
});

const [XML, PBF] = [osmXml(NODES, STREET), writePbf(NODES, STREET)];
const withBlock = (content: Buffer, size?: number) => Buffer.concat([headerBlock(), block("OSMData", content, size)]);
const small = { ...DEFAULT_LIMITS, bodyBytes: 100_000 };

test.each([
  ["PBF that is cut short", PBF.subarray(0, -5), {}, 400, "ends within a block"],
  ["XML that is cut short", XML.subarray(0, -8), {}, 400, "damaged or cut short"],
  ["gzip that is cut short", gzipSync(XML).subarray(0, -20), {}, 400, "damaged"],
  ["an unfinished answer", Buffer.from("<osm><remark>runtime error: timed out</remark></osm>"), {}, 400, "timed out"],
  ["a node off the Earth", osmXml(NODES.with(0, { id: 1, lon: 0, lat: 91 }), STREET), {}, 400, "node 1 has no valid"],
  ["a block that unpacks to more than it says", withBlock(Buffer.alloc(5_000_000), 100), {}, 400, "damaged"],
  [
    "a field that is longer than its block",
    withBlock(Buffer.from([0x12, 0xff, 0xff, 0xff, 0xff, 0x7f])),
    {},
    400,
    "runs past",
  ],
  [
    "PBF past the limit",
    withBlock(
      message(() => {}),
      200_000,
    ),
    { limits: small },
    413,
    "SITEQ_MAX_BODY_BYTES",
  ],
  ["gzip past the limit", gzipSync(Buffer.alloc(200_000)), { limits: small }, 413, "SITEQ_MAX_BODY_BYTES"],
  ["too many vertices", PBF, { limits: { ...small, matrixCells: 4 } }, 413, "too many vertices"],
  ["a file of history", headerBlock("HistoricalInformation"), {}, 415, "HistoricalInformation"],
  ["no roads for the travel", osmXml(NODES, [way([1, 2], "highway=steps")]), {}, 422, "open by car"],
  ["ways with no nodes", osmXml([], STREET), {}, 422, "not their nodes"],
  ["only a motorway", osmXml(NODES, [way([1, 2], "highway=motorway")]), {}, 422, "all motorways"],
])("%s is refused", async (_, bytes, options, status, words) => {
  await expect(openRoads({ bytes }, options)).rejects.toMatchObject({
    status,
    message: expect.stringContaining(words),
  });
});

test("a choice for files of lines is refused", async () => {
  await expect(openRoads({ bytes: PBF, sheet: "2" })).rejects.toThrow("--sheet is for a file of lines");
});

test("a file with changed bytes is read or refused, and never crashes the reader", async () => {
  const random = new Random(1);
  let refused = 0;
  for (let trial = 0; trial < 600; trial++) {
    const bytes = Buffer.from(trial % 2 ? XML : writePbf(NODES, STREET, false));
    for (let left = 1 + random.below(3); left > 0; left--)
      bytes[20 + random.below(bytes.length - 20)] = random.below(256);
    await routed({ bytes }, ENDS).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      refused++;
    });
  }
  expect(refused).toBeGreaterThan(100);
  expect(refused).toBeLessThan(600);
});

test("the example town gives a valid request with no warning", async () => {
  const [zones, clinics, town] = ["zones.csv", "clinics.csv", "town.osm"].map((name) =>
    readFileSync(`examples/data/${name}`),
  );
  const places = await readDataFile(zones, { sites: { bytes: clinics }, strict: true });
  const { data, costs, warnings } = await routed({ bytes: town }, places.data);
  expect(warnings).toEqual([]);
  expect(costs.flat()).not.toContain(null);
  expect(() => parseTask({ data, model: { maxCenters: 2 } })).not.toThrow();
});
