import { expect, test } from "vitest";
import { pointsOf, read } from "./samples.js";

const feature = (geometry: unknown, properties = {}) => ({ type: "Feature", geometry, properties });
const collection = (features: unknown[], more = {}) => JSON.stringify({ type: "FeatureCollection", features, ...more });
const POINT = { type: "Point", coordinates: [-77, 38.5, 120] };

test.each([
  ['{"points":[[1,2]]}', [[1, 2]]],
  ["\ufeff[[1,2]]", [[1, 2]]],
  ['[{"id":7,"coords":[1,2]}]', [{ id: 7, coords: [1, 2] }]],
  ['[{"id":7,"X":"1","Y":2,"population":90}]', [{ id: 7, coords: [1, 2] }]],
  ['[{"name":"a","location":{"lat":1,"lng":2}}]', [{ id: "a", lat: 1, lon: 2 }]],
  ['[["x","y"],[1,2]]', [[1, 2]]],
  ['{"columns":["lon","lat"],"index":[0],"data":[[1,2]]}', [{ lon: 1, lat: 2 }]],
  ['{"columns":[0,1],"index":[0],"data":[[1,2]]}', [[1, 2]]],
  ['{"schema":{"fields":[]},"data":[{"index":0,"x":1,"y":2}]}', [[1, 2]]],
  [
    '{"x":1,"y":2}\n{"x":3,"y":4}\n',
    [
      [1, 2],
      [3, 4],
    ],
  ],
  ['{"type":"MultiPoint","coordinates":[[1,2]]}', [{ lon: 1, lat: 2 }]],
])("%j gives its points", async (content, points) => {
  expect(await pointsOf(content)).toEqual(points);
});

test("a whole request hands back its other fields", async () => {
  const reading = await read('{"data":{"costs":[[0,null]]},"model":{"maxCenters":1},"label":"a"}');
  expect(reading.data).toEqual({ costs: [[0, null]] });
  expect(reading.request).toEqual({ model: { maxCenters: 1 }, label: "a" });
});

test("GeoJSON takes its position from the geometry, and the rest from the properties", async () => {
  const content = collection([feature(POINT, { name: "Bar", lat: 0, lon: 0, seats: 40 })]);
  expect(await pointsOf(content)).toEqual([{ id: "Bar", lon: -77, lat: 38.5 }]);
  expect(await pointsOf(content, { demand: "seats" })).toMatchObject([{ demand: 40 }]);
});

test("GeoJSON in a projected system is planar", async () => {
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } };
  expect(await pointsOf(collection([feature(POINT)], { crs }))).toEqual([[-77, 38.5]]);
});

test.each([
  [collection([feature(POINT), feature({ type: "LineString", coordinates: [] })]), 'Feature 2 is a "LineString"'],
  [collection([feature(null)]), "Feature 1 has no geometry"],
  ['[{"x":1,"y":2},{"x":1}]', 'Record 2, column "y" has no value'],
  ['{\n"points": [[1,2]],\n}', "not valid near line 3"],
  ['{\n"points": [\n[1, 2],\n[NaN, 4],\n[5, 6]]}', "near line 4: Unexpected token 'N'. JSON"],
  ['{"data":"ds_1"}', "id of a stored dataset"],
])("%j is refused with its cause", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test("a choice of column is never ignored", async () => {
  await expect(read('{"points":[[1,2]]}', { demand: "load" })).rejects.toThrow("for files with columns");
});
