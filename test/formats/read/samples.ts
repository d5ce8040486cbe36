import { readdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import writeXlsxFile from "write-excel-file/node";
import { type ReadOptions, readDataFile } from "../../../formats/read/index.js";
import { Instance } from "../../../shared/instance.js";
import type { Data } from "../../../shared/schema/data.js";

export const read = (content: string | Uint8Array, options?: ReadOptions) =>
  readDataFile(Buffer.from(content), { terms: "flags", ...options });

export const pointsOf = async (content: string | Uint8Array, options?: ReadOptions) =>
  (await read(content, options)).data.points;

export const attach = (content: string | Uint8Array) => ({ bytes: Buffer.from(content) });

export function workbook(sheets: Record<string, (string | number | null)[][]>): Promise<Buffer> {
  return writeXlsxFile(Object.entries(sheets).map(([sheet, data]) => ({ sheet, data }))).toBuffer();
}

export const fixturePath = (name: string) => fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** A fixture by the start of its name, such as "a1". */
export function fixture(start: string) {
  const name = readdirSync(fixturePath("")).find((own) => own.startsWith(`${start}-`) || own === start);
  return { bytes: readFileSync(fixturePath(name ?? start)), name };
}

/** The distance of each pair, by the ids of its point and site. Forbidden pairs are left out. */
export function distancesOf(data: Data) {
  const instance = new Instance(data);
  const distances: Record<string, number> = {};
  for (let site = 0; site < instance.siteCount; site++) {
    instance.forEachPointOf(site, (point, distance) => {
      distances[`${instance.pointId(point) ?? point} ${instance.siteId(site) ?? site}`] = distance;
    });
  }
  return distances;
}

/** The data without the record of how it was read. */
export function bare({ source: { reading: _, ...source } = {}, ...data }: Data) {
  return { ...data, ...(Object.keys(source).length > 0 && { source }) };
}
