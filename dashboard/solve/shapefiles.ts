import { isPartOf, SHAPEFILE, zippedShapefile } from "../../formats/read/shapefile-parts.js";

/** The parts of each shapefile become one file, under the name of its .shp. */
export async function withShapefilesZipped(files: File[]): Promise<File[]> {
  const byName = new Map(files.map((file) => [file.name, file]));
  const mains = files.filter(({ name }) => SHAPEFILE.test(name));
  const read = async (name: string): Promise<Uint8Array> =>
    new Uint8Array(await (byName.get(name) as File).arrayBuffer());
  const zipped = async ({ name }: File): Promise<File> =>
    new File([new Uint8Array(await zippedShapefile(name, [...byName.keys()], read))], name);
  const hasParts = (main: File): boolean => files.some((file) => file !== main && isPartOf(main.name, file.name));
  const kept = files.filter((file) => mains.includes(file) || !mains.some(({ name }) => isPartOf(name, file.name)));
  return Promise.all(kept.map((file) => (mains.includes(file) && hasParts(file) ? zipped(file) : file)));
}
