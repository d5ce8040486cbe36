/** The files that `--out` names. They are checked before the work starts, so that no answer is lost to a typo. */
import { accessSync, constants, type Stats, statSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { dirname, extname } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { FileContent } from "../formats/write/pieces.js";
import { InputError, messageOf } from "../shared/errors.js";
import type { InputFlags } from "./flags.js";
import { say } from "./terminal/output.js";

export interface Output<Format extends string> {
  path: string;
  format: Format;
}

export function systemError(action: string, error: unknown): InputError {
  const reason = getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? messageOf(error);
  return new InputError(`${action}: ${reason}.`);
}

function checkWritable(path: string, inputs: (string | undefined)[]): void {
  const statOf = (file: string): Stats | undefined => statSync(file, { throwIfNoEntry: false });
  try {
    const existing = statOf(path);
    const isSame = (other: Stats | undefined): boolean => other?.ino === existing?.ino && other?.dev === existing?.dev;
    if (existing?.isDirectory()) throw new Error("it is a folder");
    if (existing && inputs.some((input) => input && isSame(statOf(input)))) throw new Error("it is an input file");
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw systemError(`Cannot write ${path}`, error);
  }
}

/** `files` and those that the flags name. */
export function inputPaths(files: (string | undefined)[], flags: InputFlags): (string | undefined)[] {
  return [...files, flags.sites, flags.costs, flags.roads, flags.locations];
}

/** Each path's extension picks one of `formats`. None may be one of `inputs`. */
export function planOutputs<Format extends string>(
  paths: string[] | undefined,
  formats: readonly Format[],
  inputs: (string | undefined)[] = [],
): Output<Format>[] {
  return (paths ?? []).map((path) => {
    const format = formats.find((name) => `.${name}` === extname(path).toLowerCase());
    if (!format) throw new InputError(`Cannot write ${path}: the name must end in .${formats.join(" or .")}.`);
    checkWritable(path, inputs);
    return { path, format };
  });
}

export async function writeOutputs<Format extends string>(
  outputs: Output<Format>[],
  render: (format: Format) => FileContent | Promise<FileContent | AsyncIterable<string>>,
): Promise<void> {
  for (const { path, format } of outputs) {
    await writeFile(path, await render(format)).catch((error) => {
      // Content that comes in pieces can fail for reasons of its own.
      throw "errno" in error ? systemError(`Cannot write ${path}`, error) : error;
    });
    say(`Wrote ${path}`);
  }
}

export function refuseIdlePolygons(polygons: boolean | undefined, outputs: Output<string>[]): void {
  if (!polygons || outputs.some(({ format }) => format === "geojson")) return;
  throw new InputError(
    "--polygons is for one job's GeoJSON. Give --out with a .geojson file. A .gpkg always has them.",
  );
}
