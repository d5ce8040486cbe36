/** A shapefile is several files, and the reader takes one. This zips them. It runs in a browser too. */

export const SHAPEFILE = /\.shp$/i;
/** The parts that are read, and those that only index or describe them. */
const [READ, OTHERS] = [/^\.(?:shp|dbf|prj|cpg)$/i, /^\.(?:shx|sbn|sbx|qix|qpj|qmd|shp\.xml)$/i];

/** Whether `name` belongs to the shapefile whose .shp is called `shp`. */
export function isPartOf(shp: string, name: string, { isRead = false } = {}): boolean {
  const stem = shp.slice(0, -".shp".length);
  const ending = name.slice(stem.length);
  return name.startsWith(stem) && (READ.test(ending) || (!isRead && OTHERS.test(ending)));
}

/** `names` are the files beside the .shp. A file that only has the name of a .shp is returned as it is. */
export async function zippedShapefile(
  shp: string,
  names: string[],
  read: (name: string) => Promise<Uint8Array>,
): Promise<Uint8Array> {
  const main = await read(shp);
  if (main.subarray(0, 4).join() !== "0,0,39,10") return main;
  const parts = { [shp]: main };
  for (const name of names)
    if (!SHAPEFILE.test(name) && isPartOf(shp, name, { isRead: true })) parts[name] = await read(name);
  return (await import("fflate")).zipSync(parts, { level: 0, mtime: "2000-01-01" });
}
