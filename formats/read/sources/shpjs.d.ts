/** The part of shpjs that is used. It has no types of its own. */
declare module "shpjs" {
  /** GeoJSON geometries. With the text of a .prj file that it understands, they are in longitude and latitude. */
  export function parseShp(shp: Uint8Array, prj?: string): (object | null)[];
  export function parseDbf(dbf: Uint8Array, encoding?: string): Record<string, unknown>[];
}
