/** The same places as a user might have them, in three formats. */
import { blobPoints } from "../instances.js";

export interface PlaceFile {
  name: string;
  type: string;
  bytes(): Buffer;
}

/** Customers with an id, a position in Africa or Eurasia, and a demand. */
export function placeFiles(count: number): PlaceFile[] {
  const positions = blobPoints({ points: count, blobs: 30, seed: 1, sigma: 3 });
  const rows = (write: (id: string, lat: number, lon: number, demand: number) => string): string[] =>
    positions.map(([x, y], at) => write(`C${at}`, Number((y / 2).toFixed(4)), x, 1 + (at % 9)));
  const csv = (): string => `id,lat,lon,demand\n${rows((...cells) => cells.join()).join("\n")}\n`;
  const json = (): string => `{"points":[${rows((id, lat, lon, demand) => JSON.stringify({ id, lat, lon, demand }))}]}`;
  const feature = (id: string, lat: number, lon: number, demand: number): string =>
    JSON.stringify({
      type: "Feature",
      geometry: { type: "Point", coordinates: [lon, lat] },
      properties: { id, demand },
    });
  const geoJson = (): string => `{"type":"FeatureCollection","features":[${rows(feature)}]}`;
  return [
    { name: "CSV", type: "text/csv", bytes: (): Buffer => Buffer.from(csv()) },
    { name: "JSON", type: "application/json", bytes: (): Buffer => Buffer.from(json()) },
    { name: "GeoJSON", type: "application/geo+json", bytes: (): Buffer => Buffer.from(geoJson()) },
  ];
}
