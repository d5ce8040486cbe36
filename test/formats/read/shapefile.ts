import { strToU8, zipSync } from "fflate";

/** A zipped shapefile of points, with one column of text called "name". */
export function zippedShapefile(
  points: [name: string | Buffer, x: number, y: number][],
  prj?: string,
  { cpg, languageByte = 0 }: { cpg?: string; languageByte?: number } = {},
): Uint8Array {
  const shp = Buffer.alloc(100 + 28 * points.length);
  shp.writeInt32BE(9994, 0);
  shp.writeInt32BE(shp.length / 2, 24);
  shp.writeInt32LE(1000, 28);
  shp.writeInt32LE(1, 32);
  const dbf = Buffer.alloc(65 + 21 * points.length, " ").fill(0, 0, 64);
  dbf.writeUInt8(3, 0);
  dbf.writeUInt32LE(points.length, 4);
  dbf.writeUInt16LE(65, 8);
  dbf.writeUInt16LE(21, 10);
  dbf.write("name", 32);
  dbf.write("C", 43);
  dbf.writeUInt8(20, 48);
  dbf.writeUInt8(13, 64);
  dbf.writeUInt8(languageByte, 29);
  for (const [at, [name, x, y]] of points.entries()) {
    const start = 100 + 28 * at;
    shp.writeInt32BE(at + 1, start);
    shp.writeInt32BE(10, start + 4);
    shp.writeInt32LE(1, start + 8);
    shp.writeDoubleLE(x, start + 12);
    shp.writeDoubleLE(y, start + 20);
    dbf.set(Buffer.from(name), 66 + 21 * at);
  }
  return zipSync({
    "layer/a.shp": shp,
    "layer/a.DBF": dbf,
    ...(prj && { "layer/a.prj": strToU8(prj) }),
    ...(cpg && { "layer/a.cpg": strToU8(cpg) }),
  });
}
