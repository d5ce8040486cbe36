/** One random problem, written in each layout with its rows and columns shuffled, is one problem or draws a warning. */
import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, test } from "vitest";
import { readDataFile } from "../../../formats/read/index.js";
import { attach, distancesOf, read, workbook } from "./samples.js";
import { zippedShapefile } from "./shapefile.js";

type Cell = string | number;
type Shuffle = <Item>(items: Item[]) => Item[];
type Place = { id: string; lat: number; lon: number };

const shuffler = fc.infiniteStream(fc.noBias(fc.nat())).map(
  (keys): Shuffle =>
    (items) =>
      items
        .map((item) => ({ item, key: keys.next().value }))
        .sort((first, second) => first.key - second.key)
        .map(({ item }) => item),
);
const csv = (rows: Cell[][], divider = ",") =>
  rows.map((cells) => cells.map((cell) => (`${cell}`.includes(divider) ? `"${cell}"` : cell)).join(divider)).join("\n");

/** Shuffles the rows below the header, and the columns after the first `fixed`. */
function mixed([header, ...rows]: Cell[][], shuffle: Shuffle, fixed = 0): Cell[][] {
  const columns = [...header.keys()];
  const order = [...columns.slice(0, fixed), ...shuffle(columns.slice(fixed))];
  return [header, ...shuffle(rows)].map((cells) => order.map((column) => cells[column]));
}

function placeLayouts(places: Place[], shuffle: Shuffle): Record<string, string | Uint8Array | Promise<Buffer>> {
  const table = (header: string[], cells: (place: Place) => Cell[]) =>
    mixed(
      [["name", "rating", ...header], ...places.map((place, at) => [place.id, at + 0.5, ...cells(place)])],
      shuffle,
    );
  const two = (lat: string, lon: string) => table([lat, lon], (place) => [place.lat, place.lon]);
  const [header, ...rows] = two("lat", "lon");
  const records = rows.map((cells) => Object.fromEntries(header.map((name, at) => [name, cells[at]])));
  const marks = shuffle(places).map(
    ({ id, lat, lon }) =>
      `<Placemark><name>${id}</name><Point><coordinates>${lon},${lat}</coordinates></Point></Placemark>`,
  );
  const features = shuffle(places).map(({ id, lat, lon }) => ({
    type: "Feature",
    properties: { id },
    geometry: { type: "Point", coordinates: [lon, lat] },
  }));
  return {
    csv: csv(two("lat", "lon")),
    german: csv(two("Breite", "Länge"), ";").replaceAll(".", ","),
    gazetteer: csv(two("INTPTLAT", "INTPTLONG"), "\t"),
    "x and y": csv(two("Y", "X")),
    unnamed: csv(two("north", "east")),
    wkt: csv(table(["geom"], ({ lat, lon }) => [`POINT (${lon} ${lat})`])),
    pair: csv(table(["Location"], ({ lat, lon }) => [`(${lat}, ${lon})`])),
    list: csv(table(["position"], ({ lat, lon }) => [`[${lat}, ${lon}]`])),
    xlsx: workbook({ Data: two("Latitude", "Longitude") }),
    records: JSON.stringify({ results: records }),
    pandas: JSON.stringify(Object.fromEntries(header.map((name, at) => [name, { ...rows.map((cells) => cells[at]) }]))),
    geojson: JSON.stringify({ type: "FeatureCollection", features }),
    kmz: zipSync({ "doc.kml": strToU8(`<kml><Document>${marks.join("")}</Document></kml>`) }),
    shapefile: zippedShapefile(shuffle(places).map(({ id, lat, lon }) => [id, lon, lat])),
  };
}

test("places", async () => {
  const degrees = (most: number) => fc.noBias(fc.integer({ min: -most, max: most }));
  const offsets = fc.array(fc.tuple(degrees(9999), degrees(9999)), { minLength: 3, maxLength: 8 });
  const quiet = new Set<string>();
  const property = fc.asyncProperty(degrees(60), degrees(170), offsets, shuffler, async (lat, lon, own, shuffle) => {
    // Within a few degrees of 0, 0, columns named x and y cannot be told from a plane.
    fc.pre(Math.max(Math.abs(lat), Math.abs(lon)) > 5);
    const places = own.map(([up, right], at) => ({
      id: `p${at}`,
      lat: (lat * 1e4 + up) / 1e4,
      lon: (lon * 1e4 + right) / 1e4,
    }));
    for (const [layout, content] of Object.entries(placeLayouts(places, shuffle))) {
      const { data, file } = await read(await content);
      if (file.warnings.length > 0) continue;
      quiet.add(layout);
      expect(
        data.points?.toSorted((a, b) => a.id.localeCompare(b.id)),
        layout,
      ).toEqual(places);
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 30 });
  expect([...quiet].sort().join()).toBe("csv,gazetteer,geojson,german,kmz,list,pair,pandas,records,shapefile,wkt,xlsx");
});

function costLayouts(
  points: string[],
  sites: string[],
  costs: (number | null)[][],
  shuffle: Shuffle,
): Record<string, string> {
  const pairs = points.flatMap((point, i) =>
    sites.flatMap((site, j) => (costs[i][j] === null ? [] : [[point, site, costs[i][j]]])),
  );
  const long = (...header: string[]) => csv(mixed([header, ...pairs], shuffle));
  const matrix = [["id", ...sites], ...points.map((point, i) => [point, ...costs[i].map((cost) => cost ?? "inf")])];
  const turned = matrix[0].map((_, column) => matrix.map((cells) => cells[column]));
  return {
    matrix: csv(mixed(matrix, shuffle, 1)),
    turned: csv(mixed(turned, shuffle, 1)),
    border: csv(
      mixed(
        matrix.map((cells, row) => [...cells, row === 0 ? "Demand" : row]),
        shuffle,
        1,
      ),
    ),
    r5: long("from_id", "to_id", "travel_time"),
    backwards: long("DestinationID", "OriginID", "Total_Time"),
    roles: long("customer", "depot", "km"),
    unnamed: long("first", "second", "cost"),
    records: JSON.stringify(shuffle(pairs).map(([origin, destination, cost]) => ({ origin, destination, cost }))),
    osrm: JSON.stringify({ code: "Ok", durations: costs }),
  };
}

test("costs", async () => {
  const cost = fc.option(
    fc.noBias(fc.integer({ min: 1, max: 400 })).map((value) => value / 4),
    { freq: 8 },
  );
  const matrix = fc
    .integer({ min: 2, max: 5 })
    .chain((width) => fc.array(fc.array(cost, { minLength: width, maxLength: width }), { minLength: 2, maxLength: 6 }));
  const naming = fc.constantFrom(["p", "s"], ["10", "20"], ["0", "9"]);
  const quiet = new Set<string>();
  const property = fc.asyncProperty(matrix, naming, shuffler, async (costs, [pointMark, siteMark], shuffle) => {
    fc.pre(costs.flat().filter((own) => own !== null).length > 2);
    const points = costs.map((_, at) => `${pointMark}${at + 1}`);
    const sites = costs[0].map((_, at) => `${siteMark}${at + 1}`);
    const expected = distancesOf({ points: points.map((id) => ({ id })), sites: sites.map((id) => ({ id })), costs });
    for (const [layout, content] of Object.entries(costLayouts(points, sites, costs, shuffle))) {
      const listOf = (ids: string[]) => attach(["id", ...(layout === "osrm" ? ids : shuffle(ids))].join("\n"));
      const { data, file } = await readDataFile(listOf(points).bytes, { sites: listOf(sites), costs: attach(content) });
      if (file.warnings.length > 0) continue;
      quiet.add(layout);
      expect(distancesOf(data), `${layout}:\n${content}`).toEqual(expected);
    }
  });
  await fc.assert(property, { seed: 13, numRuns: 150 });
  expect(quiet.size).toBe(9);
});
