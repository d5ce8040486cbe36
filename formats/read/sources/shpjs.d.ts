/** The part of shpjs that is used. It has no types of its own. */
declare module "shpjs" {
  /** A GeoJSON geometry, in the file's own coordinates. */
  export interface Shape {
    type: string;
    coordinates: unknown[];
  }
  export function parseShp(shp: Uint8Array): (Shape | null)[];
}
