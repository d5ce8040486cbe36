/** Small files of every kind, and every way in which they can be combined. Each choice of a column matters in them. */
import { workbook } from "../formats/read/samples.js";

const csv = (rows: (string | number)[][]) => rows.map((cells) => cells.join()).join("\n");

const POINTS = [
  ["id", "lat", "lon", "tag", "p", "q", "keep", "home", "next"],
  ["Å", 60.5, 10.5, "u", 5, 7, "yes", "N", "B"],
  ["B", 61.5, 11.5, "v", 6, 9, "no", "S", "Å"],
  ["C", 62.5, 12.5, "w", 8, 4, "no", "S", "Å"],
];
const SITES = [
  ["id", "lat", "lon", "tag", "p", "q", "keep"],
  ["N", 60.25, 10.25, "n", 50, 70, "yes"],
  ["S", 61.25, 11.25, "s", 60, 80, "no"],
];
const MATRIX = [
  ["customer", "N", "S"],
  ["Å", 1.5, 2],
  ["B", 3, 4],
  ["C", 5, 6],
];
const LONG = POINTS.slice(1).flatMap(([id, , , , p, q], at) =>
  ["N", "S"].map((site, step) => [id, site, at + step + 0.5, 10 * at + step, p, q]),
);
const COSTS = MATRIX.slice(1).map((row) => row.slice(1));
const places = ([, ...rows]: typeof POINTS) => rows.map(([id, lat, lon]) => ({ id, lat, lon }));
const features = ([names, ...rows]: typeof POINTS) => ({
  type: "FeatureCollection",
  features: rows.map(([id, lat, lon, ...rest]) => ({
    type: "Feature",
    geometry: { type: "Point", coordinates: [lon, lat] },
    properties: { id, ...Object.fromEntries(rest.map((value, at) => [names[at + 3], value])) },
  })),
});
const book = (rows: typeof POINTS) => workbook({ One: rows, Two: [rows[0], ...rows.slice(1).map(doubled)] });
const doubled = (cells: (string | number)[]) => cells.map((cell) => (typeof cell === "number" ? cell + 1 : cell));

export const FILES: Record<string, string | Buffer> = {
  "points.csv": csv(POINTS),
  "gaps.csv": csv([...POINTS, ["D", "", "", "x", 1, 1]]),
  "plane.csv": "id,x,y\nÅ,1.234,900\nB,2.345,800",
  "points.xlsx": await book(POINTS),
  "rules.xlsx": await workbook({
    Points: POINTS,
    Rates: [["rate", 2]],
    Bands: [
      ["sites", "max"],
      ["B,C", 1],
    ],
  }),
  "points.geojson": JSON.stringify(features(POINTS)),
  "request.json": JSON.stringify({ data: { points: places(POINTS) }, model: { maxCenters: 2 } }),
  "whole.json": JSON.stringify({ data: { points: places(POINTS), sites: places(SITES), costs: COSTS } }),
  "sites.csv": csv(SITES),
  "sites.xlsx": await book(SITES),
  "sites.json": JSON.stringify({ sites: places(SITES) }),
  "matrix.csv": csv(MATRIX),
  "matrix.xlsx": await book(MATRIX),
  "matrix.json": JSON.stringify(COSTS),
  "long.csv": csv([["from", "to", "cost", "toll", "p", "q"], ...LONG]),
  "covers.csv": "customer,N,S\nÅ,1,0\nB,0,1\nC,1,1",
  "tags.csv": "id,tag,other\nÅ,u,v\nB,v,w\nC,w,u",
  "gazetteer.csv": csv(POINTS.map((cells) => cells.slice(1, 6))),
  "gazetteer.xlsx": await book(POINTS.map((cells) => cells.slice(1, 6))),
  "plane-gazetteer.csv": "tag,x,y\nu,1.234,900\nv,2.345,800\nw,3.456,700",
  "roads.osm":
    '<osm><node id="1" lat="60.2" lon="10.2"/><node id="2" lat="62.6" lon="12.6"/>' +
    '<way id="1"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/></way></osm>',
  "lines.csv": 'wkt,speed\n"LINESTRING (10.2 60.2, 12.6 62.6)",50.5',
  "lines.xlsx": await workbook({
    One: [["wkt"], ["LINESTRING (10.2 60.2, 12.6 62.6)"]],
    Two: [["wkt"], ["LINESTRING (10.3 60.2, 12.6 62.6)"]],
  }),
  "reply.json": JSON.stringify({ durations: COSTS }),
};

export interface Input {
  file?: string;
  sites?: string;
  costs?: string;
  roads?: string;
  locations?: string;
}

const COST_FILES = ["matrix.csv", "long.csv", "reply.json"];

export const WITH_ROADS: Input[] = [
  ...["roads.osm", "lines.csv", "lines.xlsx"].map((roads) => ({ file: "points.csv", roads })),
  { file: "points.csv" },
];

export const WITH_LOCATIONS: Input[] = [
  { file: "tags.csv", locations: "gazetteer.csv" },
  { file: "tags.csv", locations: "plane-gazetteer.csv" },
  { file: "tags.csv", sites: "tags.csv", locations: "gazetteer.xlsx" },
  { file: "points.csv", locations: "gazetteer.csv" },
  { file: "points.csv" },
];

export const INPUTS: Input[] = [
  ...[undefined, "points.csv", "request.json"]
    .flatMap((file) => [undefined, "sites.csv"].map((sites) => ({ file, sites })))
    .flatMap((own) => [undefined, ...COST_FILES].map((costs) => ({ ...own, costs })))
    .filter(({ file, costs }) => file ?? costs),
  { file: "gaps.csv" },
  { file: "plane.csv", sites: "plane.csv" },
  { file: "whole.json" },
  { file: "rules.xlsx" },
  { file: "points.geojson", sites: "sites.json" },
  { file: "points.csv", sites: "points.geojson" },
  { file: "points.csv", sites: "gaps.csv" },
  { file: "points.xlsx", sites: "sites.xlsx", costs: "matrix.xlsx" },
  { costs: "matrix.json" },
  { costs: "covers.csv" },
];
