/** Files as other programs export them. */
import { expect, test } from "vitest";
import { readDataFile } from "../../../formats/read/index.js";
import { attach, bare, distancesOf, read } from "./samples.js";

const PLACES = [
  { id: "Ash", lat: 45.7641, lon: 4.8357 },
  { id: "Bay", lat: 43.7102, lon: 7.2623 },
  { id: "Cove", lat: 44.8378, lon: -0.5792 },
];
const each = (make) => PLACES.map(({ id, lat, lon }) => make(id, lat, lon));
const table = (header: string, line = (id, lat, lon) => `${id},${lat},${lon}`) => [header, ...each(line)].join("\n");
const triples = each((...cells) => cells);
const point = (lat, lon) => ({ type: "Point", coordinates: [lon, lat] });
const json = JSON.stringify;

test.each(
  Object.entries({
    Swedish: table("Namn,Breddgrad,Längdgrad"),
    Japanese: table("名称,北緯,東経"),
    Hebrew: table("שם,קו רוחב,קו אורך"),
    radians: table("name,lat_rad,lon_rad", (id, ...own) => [id, ...own.map((value) => (value * Math.PI) / 180)].join()),
    "KML's coordinates in a cell": table("name,coordinates", (id, lat, lon) => `${id},"${lon},${lat},0"`),
    "a Python dict in a cell": table("name,location", (id, lat, lon) => `${id},"{'lng': ${lon}, 'lat': ${lat}}"`),
    "a survey's geopoint": table("name,geopoint", (id, lat, lon) => `${id},${lat} ${lon} 12.0 4.5`),
    Markdown: table("| name | lat | lon |\n|---|---|---|", (...cells) => `| ${cells.join(" | ")} |`),
    "HXL tags": table("name,lat,lon\n#loc+name,#geo+lat,#geo+lon"),
    "text written as a formula": table("id,lat,lon", (id, lat, lon) => `="${id}",${lat},${lon}`),
    "a pair beside its geometry": json(each((id, lat, lon) => ({ id, geo: [lat, lon], geometry: point(lat, lon) }))),
    "Google Sheets' reply": json({ majorDimension: "ROWS", values: [["name", "lat", "lon"], ...triples] }),
    "columns and rows": json({ columns: ["name", "lat", "lon"], rows: triples }),
    "points with captions": json({ name: "shops", source: "a survey", points: PLACES }),
    "a GeoJSON sequence": each(
      (id, lat, lon) => `\x1e${json({ type: "Feature", id, geometry: point(lat, lon) })}`,
    ).join("\n"),
  }),
)("places are read with no warning from %s", async (_, content) => {
  const points = PLACES.map(({ id, lat, lon }) => ({ id, lat: expect.closeTo(lat, 9), lon: expect.closeTo(lon, 9) }));
  expect(bare((await read(content, { strict: true })).data)).toEqual({ points });
});

test.each(["E,N", "Este,Norte", "Eastings,Northings"])("%s are a plane, with no warning", async (names) => {
  const { data } = await read(`name,${names}\na,440000,4470000\nb,441200,4470900`, { strict: true });
  expect(data.points?.[1]).toEqual({ id: "b", coords: [441200, 4470900] });
});

test.each([
  ["name,Latitude,Lat Minutes,Longitude,Long Minutes\na,45,45,4,50", "their minutes"],
  [json({ type: "Topology", objects: { a: { geometries: [point(1, 2)] } } }), "TopoJSON"],
])("%s is refused", (content, cause) => expect(read(content)).rejects.toThrow(cause));

test("bare JSON pairs that look like degrees draw a warning, which flags settle", async () => {
  const content = json(each((_, lat, lon) => [lat, lon]));
  expect((await read(content)).file.warnings).toEqual([expect.stringContaining("--lat and --lon")]);
  expect((await read(content, { lat: "1", lon: "2", strict: true })).data.points?.[0]).toEqual({
    lat: 45.7641,
    lon: 4.8357,
  });
});

test.each([
  ["Origem,Destino,Distância\nA,N,1\nA,S,7\nB,N,2\nB,S,8", 0],
  ["from_warehouse,to_customer,km\nN,A,1\nS,A,7\nN,B,2\nS,B,8", 0],
  ["site,N,S\npoint,,\nA,1,7\nB,2,8", 0],
  ["level_0,level_1,0\nA,N,1\nA,S,7\nB,N,2\nB,S,8", 1],
  ["id,N,S,Min\nA,1,7,1\nB,2,8,2", 1],
  ["point,N,S,All\nA,1,7,4\nB,2,8,5\nAll,1.5,7.5,4.5", 2],
])("the costs in %j have the right points and sites", async (content, warnings) => {
  const { data, file } = await readDataFile(null, { costs: attach(content) });
  expect(distancesOf(data)).toEqual({ "A N": 1, "A S": 7, "B N": 2, "B S": 8 });
  expect(file.warnings).toHaveLength(warnings);
});
