/** Parses a geometry in hexadecimal well-known binary, as PostGIS and GDAL write it, with or without heights. */

export interface Wkb {
  geometry: { type: string; coordinates: unknown[] };
  srid?: number;
}

const HEX = /^(?:\\x|0x)?(0[01][0-9a-f]{16,})$/i;
const TYPES: Record<number, string> = { 1: "Point", 3: "Polygon", 4: "MultiPoint", 6: "MultiPolygon" };
const [HAS_Z, HAS_M, HAS_SRID] = [0x8000_0000, 0x4000_0000, 0x2000_0000];

/** `undefined` unless the text is exactly one point or polygon, or a set of them. */
export function parseWkb(text: string): Wkb | undefined {
  const hex = HEX.exec(text)?.[1];
  if (!hex || hex.length % 2 === 1) return undefined;
  const bytes = Buffer.from(hex, "hex");
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let at = 0;
  const take = (size: number): number => {
    at += size;
    return at - size;
  };

  function read(only?: string): Wkb {
    const isLittle = view.getUint8(take(1)) === 1;
    const whole = (): number => view.getUint32(take(4), isLittle);
    const code = whole();
    // PostGIS marks further dimensions by flags, and ISO by adding 1000, 2000 or 3000.
    const plain = code & 0x0fff_ffff;
    const extras = [0, 1, 1, 2][Math.floor(plain / 1000)] + (code & HAS_Z ? 1 : 0) + (code & HAS_M ? 1 : 0);
    const type = TYPES[plain % 1000];
    if (!type || Number.isNaN(extras) || (only && type !== only)) throw new RangeError("Not a place.");
    const srid = code & HAS_SRID ? whole() : undefined;
    const position = (): number[] => {
      const start = take(8 * (2 + extras));
      const values = [view.getFloat64(start, isLittle), view.getFloat64(start + 8, isLittle)];
      return values.every(Number.isNaN) ? [] : values;
    };
    const several = (item: () => unknown): unknown[] => {
      const items: unknown[] = [];
      for (let left = whole(); left > 0; left--) items.push(item());
      return items;
    };
    const part = (): unknown =>
      type === "Polygon" ? several(position) : read(type.slice("Multi".length)).geometry.coordinates;
    return { geometry: { type, coordinates: type === "Point" ? position() : several(part) }, srid };
  }

  try {
    const found = read();
    return at === bytes.length ? found : undefined;
  } catch {
    return undefined;
  }
}
