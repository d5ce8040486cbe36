/** Parses a geometry in well-known binary, as PostGIS and GDAL write it, with or without heights. */
import type { Geometry } from "./geometry.js";

export interface Wkb {
  geometry: Geometry;
  srid?: number;
}

const HEX = /^(?:\\x|0x)?(0[01][0-9a-f]{16,})$/i;
/** The types from 9 on may hold arcs. Those that hold none are plain lines and polygons. */
const TYPES: Record<number, string> = {
  1: "Point",
  2: "LineString",
  3: "Polygon",
  4: "MultiPoint",
  5: "MultiLineString",
  6: "MultiPolygon",
  7: "GeometryCollection",
  9: "LineString",
  10: "Polygon",
  11: "MultiLineString",
  12: "MultiPolygon",
};
const [COMPOUND_CURVE, CURVE_POLYGON] = [9, 10];
const [HAS_Z, HAS_M, HAS_SRID] = [0x8000_0000, 0x4000_0000, 0x2000_0000];
const DEEPEST = 8;

/** `undefined` unless the text is exactly one geometry, in hexadecimal. */
export function parseWkb(text: string): Wkb | undefined {
  const hex = HEX.exec(text)?.[1];
  return !hex || hex.length % 2 === 1 ? undefined : readWkb(Buffer.from(hex, "hex"));
}

/** `undefined` unless the bytes are exactly one geometry with straight edges. */
export function readWkb(bytes: Uint8Array): Wkb | undefined {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const take = (size: number): number => {
    at += size;
    return at - size;
  };

  function read(depth: number, only?: string): Wkb {
    const isLittle = view.getUint8(take(1)) === 1;
    const whole = (): number => view.getUint32(take(4), isLittle);
    const code = whole();
    // PostGIS marks further dimensions by flags, and ISO by adding 1000, 2000 or 3000.
    const plain = code & 0x0fff_ffff;
    const extras = [0, 1, 1, 2][Math.floor(plain / 1000)] + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    const type = TYPES[plain % 1000];
    if (!type || Number.isNaN(extras) || (only && type !== only) || depth > DEEPEST) throw new RangeError("No shape.");
    const srid = code & HAS_SRID ? whole() : undefined;
    const position = (): number[] => {
      const start = take(8 * (2 + extras));
      const [x, y] = [view.getFloat64(start, isLittle), view.getFloat64(start + 8, isLittle)];
      return Number.isNaN(x) && Number.isNaN(y) ? [] : [x, y];
    };
    const several = <Item>(item: () => Item): Item[] => {
      const items: Item[] = [];
      for (let left = whole(); left > 0; left--) items.push(item());
      return items;
    };
    const parts = (kind: string): unknown[] => several(() => read(depth + 1, kind).geometry.coordinates);
    const coordinates = (): unknown[] => {
      if (plain % 1000 === COMPOUND_CURVE) return parts("LineString").flat();
      if (plain % 1000 === CURVE_POLYGON) return parts("LineString");
      if (type.startsWith("Multi")) return parts(type.slice("Multi".length));
      if (type === "Polygon") return several(() => several(position));
      return type === "Point" ? position() : several(position);
    };
    if (type !== "GeometryCollection") return { geometry: { type, coordinates: coordinates() }, srid };
    return { geometry: { type, geometries: several(() => read(depth + 1).geometry) }, srid };
  }

  try {
    const found = read(0);
    return at === bytes.length ? found : undefined;
  } catch {
    return undefined;
  }
}
