import { strToU8, zipSync } from "fflate";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import type { ReadOptions } from "../../../formats/read/index.js";
import { attach, pointsOf, read } from "./samples.js";
import { zippedShapefile } from "./shapefile.js";

const near = (lat: number, lon: number) => [{ lat: expect.closeTo(lat, 6), lon: expect.closeTo(lon, 6) }];
const kml = (body: string) => `<kml xmlns="http://www.opengis.net/kml/2.2"><Document>${body}</Document></kml>`;
const MARK = "<Placemark><name>a</name><Point><coordinates>10.25,60.75</coordinates></Point></Placemark>";
const UTM_32 =
  'PROJCS["WGS_1984_UTM_Zone_32N",GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137.0,298.257223563]],' +
  'PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],' +
  'PARAMETER["False_Easting",500000.0],PARAMETER["False_Northing",0.0],PARAMETER["Central_Meridian",9.0],' +
  'PARAMETER["Scale_Factor",0.9996],PARAMETER["Latitude_Of_Origin",0.0],UNIT["Meter",1.0]]';

test.each<[string | Uint8Array]>([
  ["Широта,Долгота\n60.75,10.25"],
  ["名称,经度,纬度\na,10.25,60.75"],
  ["위도,경도\n60.75,10.25"],
  ["Geogr. Länge;Geogr. Breite\n10,25;60,75"],
  ["Szerokość geograficzna,Długość geograficzna\n60.75,10.25"],
  ["INTPTLAT20,INTPTLON20\n+60.75,+010.25"],
  ["LATDD,LONGDD,depth\n60.75,10.25,3.5"],
  ["lat,lon\nN 60 45.000,E 010 15.000"],
  ["lat,lon\n60:45:00,10d15m0sE"],
  ["X_WGS84,Y_WGS84\n10.25,60.75"],
  ['X,Y,the_geom\n10.25,60.75,"POINT (10.25 60.75)"'],
  ["WKT\nPOINT (10.25 60.75)"],
  ["POINT (10.25 60.75)"],
  ["geom,n\nSRID=4326;POINT Z (10.25 60.75 3),4"],
  ["geom,n\n0101000020E610000000000000008024400000000000604E40,4"],
  ['geometry,n\n"c(10.25, 60.75)",4'],
  ['n,Location 1\n4,"3 Mill Lane\nOslo\n(60.75, 10.25)"'],
  ['n,lng_lat\n4,"10.25,60.75"'],
  ["n;Koordinaten\n4;60,75, 10,25"],
  ["n;GPS\n4;10°15'E 60°45'N"],
  ['n,shape\n4,"POLYGON ((10 60.5, 10.5 60.5, 10.5 61, 10.4 61, 10 61, 10 60.5))"'],
  ['[{"n":1,"location":{"type":"Point","coordinates":[10.25,60.75]}}]'],
  ['{"total":1,"data":[{"lat":60.75,"lon":10.25}]}'],
  ['{"ttl":5,"data":{"stations":[{"lat":60.75,"lon":10.25}]}}'],
  ['{"result":{"fields":[{"id":"lat"},{"id":"lon"}],"records":[{"lat":60.75,"lon":10.25}]}}'],
  ['{"results":[{"geometry":{"location":{"lat":60.75,"lng":10.25},"viewport":{"ne":{"lat":1,"lng":2}}}}]}'],
  ['{"lat":[60.75],"lon":[10.25]}'],
  ['{"Ash":{"lat":60.75,"lon":10.25}}'],
  ['{"spatialReference":{"wkid":4326},"features":[{"attributes":{"n":1},"geometry":{"x":10.25,"y":60.75}}]}'],
  [
    '{"meta":{"view":{"columns":[{"name":"sid","fieldName":":sid"},{"name":"lat"},{"name":"lon"}]}},"data":[[7,"60.75","10.25"]]}',
  ],
  ['<?xml version="1.0"?>\n<gpx><wpt lat="60.75" lon="10.25"><name>a</name></wpt></gpx>'],
  ["DIMENSION: 1\nEDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n 1 60.45 10.15\nEOF"],
  [zipSync({ "doc.kml": strToU8(kml(MARK)), "images/icon.png": strToU8("") })],
  [zipSync({ "a.csv": strToU8("lat,lon\n60.75,10.25"), "readme.txt": strToU8("Hello") })],
  [zippedShapefile([["Åsé", 10.25, 60.75]])],
])("layout %# gives the place, quietly", async (content) => {
  expect(await pointsOf(content, { strict: true })).toMatchObject(near(60.75, 10.25));
});

test("a projected shapefile is converted to degrees, or warned of if it does not say its system", async () => {
  expect(await pointsOf(zippedShapefile([["a", 500_000, 0]], UTM_32), { strict: true })).toMatchObject(near(0, 9));
  const { data, file } = await read(zippedShapefile([["a", 500_000, 7]]));
  expect(data.points).toEqual([{ id: "a", coords: [500_000, 7] }]);
  expect(file.warnings).toEqual([expect.stringContaining("--axes")]);
});

test("KML is read in the encoding that it declares", async () => {
  const text = `<?xml version="1.0" encoding="windows-1251"?>${kml(MARK.replace(">a<", ">Москва<"))}`;
  expect(await pointsOf(iconv.encode(text, "windows-1251"))).toMatchObject([{ id: "Москва" }]);
});

test("a polygon counts by the center of its area, less its holes", async () => {
  const box = (x: number, width: number) =>
    JSON.parse(`[[${x},0],[${x + width},0],[${x + width},2],[${x},2],[${x},0]]`);
  const shape = { type: "MultiPolygon", coordinates: [[box(0, 4), box(2, 2)], [box(10, 2).reverse()]] };
  const { data, file } = await read(JSON.stringify(shape));
  expect(data.points).toEqual(near(1, 6));
  expect(file.notes).toContain("Read by the centroid: 1 polygon.");
});

test("the order of a pair is checked against the range", async () => {
  expect(await pointsOf('n,Location\na,"(-122.5, 37.5)"', { strict: true })).toMatchObject(near(37.5, -122.5));
});

test("a column of hemispheres gives the sign", async () => {
  expect(await pointsOf("lat,NS,lon,EW\n33.5,S,70.5,W")).toMatchObject(near(-33.5, -70.5));
});

test.each<[string, string, ReadOptions]>([
  ['n,position\na,"[10.25, 60.75]"', "--axes", { axes: "lon,lat" }],
  ["n,WKT\na,POINT (37.5 -122.5)", "--axes", { axes: "lat,lon" }],
  ['from,to\n"41.5, 2.5","43.5, 4.5"', "--coords", { coords: "to" }],
  ["60.1,10.1\n60.9,11.3", "--lat", { lat: "1", lon: "2" }],
  ["name,rating,price\na,4.5,9.5\nb,3.5,1.5", "--coords", { coords: "rating,price" }],
  ["0,1,2\n1,0,3\n2,3,0", "--costs", { coords: "1,2,3" }],
  ["x,y,demnad\n1,2,3", "--demand", { demand: "none" }],
  ["x,y,Weight (kg)\n1,2,3", "--demand or --weight", { demand: "3" }],
  [kml(`<Folder><name>A</name>${MARK}</Folder><Folder><name>B</name>${MARK}</Folder>`), "--sheet", { sheet: "B" }],
  ['{"shops":[{"x":1,"y":2}],"depots":[{"x":3,"y":4}]}', "--sheet", { sheet: "depots" }],
])("%j draws a warning that names %s", async (content, flag, choice) => {
  expect((await read(content)).file.warnings).toEqual([expect.stringContaining(flag)]);
  expect((await read(content, choice)).file.warnings).toEqual([]);
});

test.each([
  "SepalLength,SepalWidth,PetalLength,Name\n5.1,3.5,1.4,a\n4.9,3.0,1.4,a",
  "x,y\n0.123,0.456\n0.912,0.034",
  "x,y\n560500.5,6671100.5\n626500.5,6673320.5",
  "x,y\n45,68\n42,66",
  "name,Population,lat,lon\na,900,1,2",
  "lat,lon\n0,0\n0,1",
  "lat,lon,demand\n1,2,3,\n4,5,6\n7,8,9",
])("%j draws no warning", async (content) => {
  expect((await read(content)).file.warnings).toEqual([]);
});

test.each([
  ["name,n,lat,lon,notes\na,1,2,3\nb, c,1,2,3\nd,1,2,3", "Row 3 has 5 cells"],
  ["a,1,2\nb, c,1,2\nd,1,2", "Row 2 has 4 cells"],
  ['n,Location\na,"1.5, 2.5"\nb,"3.5, 4.5"\nc,soon', 'Row 4, column "Location": "soon" is not a position'],
  ["from_id,to_id,travel_time\n1,2,3", "give it with --costs"],
  ["<kml><Placemark></kml>", "The KML is not valid"],
  ["DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_SECTION\n0 1 0", "has no coordinates"],
])("%j is refused with its cause", async (content, cause) => {
  await expect(read(content)).rejects.toThrow(cause);
});

test("a hint is in the caller's terms, and about the right file", async () => {
  const sites = attach("X,Y,--id\n10.15,60.15,1");
  const warning = async (terms: "flags" | "query") => (await read("lat,lon\n1,2", { sites, terms })).file.warnings[0];
  expect(await warning("flags")).toMatch(/^The sites file: .* --site-lat and --site-lon/);
  expect(await warning("query")).toContain("?sites.lat and ?sites.lon");
  await expect(read("lat,lon,a --id b\n1,2,3", { id: "no", terms: "query" })).rejects.toThrow(/^\?id .* "a --id b"/);
});
