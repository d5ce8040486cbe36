/** Tells OpenStreetMap from a file of lines. The code for each is loaded when a file needs it. */
import { InputError } from "../../../shared/errors.js";
import type { Limits } from "../../../shared/limits.js";
import type { FileChoices, Travel } from "../../../shared/schema/file.js";
import { unpacked } from "../gzip.js";
import type { Attached } from "../open.js";
import { type Streets, tooLarge } from "./streets.js";

const LINE_CHOICES = ["sheet", "header", "axes"] as const;

/** `encoding` and `decimal` may be meant for all the files of a command, so OpenStreetMap does not refuse them. */
export type RoadsFile = Attached<Pick<FileChoices, (typeof LINE_CHOICES)[number] | "encoding" | "decimal">> & {
  /** If the places are planar, so are lines in text that names no system. */
  forPlanarPlaces?: boolean;
};

const PBF = /^\0\0..\n\tOSMHeader/s;
const XML = /^(?:\xef\xbb\xbf)?\s*(?:<[?!][^<]*)*<osm[\s>]/;

export async function readStreets(
  file: RoadsFile,
  travel: Travel | undefined,
  wantsSpeeds: boolean,
  limits: Limits,
): Promise<Streets> {
  if (file.bytes.length > limits.bodyBytes) throw tooLarge(limits);
  const bytes = unpacked(file.bytes, limits);
  const start = bytes.toString("latin1", 0, 2048);
  if (!PBF.test(start) && !XML.test(start)) {
    const streets = await (await import("./lines/index.js")).lineStreets({ ...file, bytes }, wantsSpeeds, limits);
    if (travel === undefined) return streets;
    throw new InputError("--travel is for OpenStreetMap, and this is a file of lines. Leave it out.");
  }
  const idle = LINE_CHOICES.find((choice) => file[choice] !== undefined && (choice !== "axes" || file.axes === "x,y"));
  if (idle) throw new InputError(`--${idle} is for a file of lines, and this is OpenStreetMap. Leave it out.`);
  const scan = PBF.test(start)
    ? (await import("./osm/pbf.js")).pbfScan(bytes, limits)
    : (await import("./osm/xml.js")).xmlScan(bytes);
  const way = travel ?? "car";
  return { ...(await import("./osm/index.js")).osmStreets(scan, way, limits), travel: way };
}
