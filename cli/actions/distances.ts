/** `siteq distances`: the table is written as it is found, so it may be longer than a request could hold. */
import { randomUUID } from "node:crypto";
import { rename, rm, writeFile } from "node:fs/promises";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { Remarks } from "../../formats/read/report.js";
import { count } from "../../formats/read/words.js";
import { distancesCsv } from "../../formats/write/distances.js";
import { InputError } from "../../shared/errors.js";
import { EXIT } from "../exit.js";
import { inputPaths, planOutputs, systemError } from "../files.js";
import type { InputFlags } from "../flags.js";
import { readInput } from "../request.js";
import { printFile, say } from "../terminal/output.js";

export type DistancesFlags = InputFlags & { out?: string };

/** A quotation matches too, so that a user's own text is passed over. */
const FLAG = /"[^"]*"|--[a-z-]+/g;

/** Half a table would pass for one whose other pairs have no way, so the file gets its name only when it is whole. */
async function writeWhole(path: string, pieces: Iterable<string>, check: () => void): Promise<void> {
  const partial = `${path}.${randomUUID().slice(0, 8)}.partial`;
  try {
    await writeFile(partial, pieces);
    check();
    await rename(partial, path);
  } catch (error) {
    await rm(partial, { force: true });
    throw "errno" in Object(error) ? systemError(`Cannot write ${path}`, error) : error;
  }
}

/** It goes no faster than its reader, and stops when that has gone, as `head` does. */
async function printAll(pieces: Iterable<string>): Promise<boolean> {
  if (process.stdout.isTTY) for (const piece of pieces) printFile(piece);
  else {
    try {
      await pipeline(Readable.from(pieces, { highWaterMark: 1 }), process.stdout, { end: false });
    } catch (error) {
      if (Object(error).code !== "EPIPE") throw error;
      return false;
    }
  }
  return true;
}

/** `known` are the command's flags. The reader's advice on any other is about a model, and there is none here. */
export async function distances(file: string, flags: DistancesFlags, known: string[]): Promise<number> {
  if (flags.roads === undefined)
    throw new InputError("Give the roads with --roads: OpenStreetMap, or a file of lines.");
  const { out, strict, ...choices } = flags;
  planOutputs(out === undefined ? [] : [out], ["csv"], inputPaths([file], flags));
  const { data, request, file: report, routes } = await readInput(file, choices, { streamsRoutes: true });
  if (!routes) throw new Error("The reader gave no routes.");
  if (request.sweep || request.jobs) throw new InputError("The file holds a batch. Give the places of one problem.");
  const applies = (remark: string): boolean =>
    (remark.match(FLAG) ?? []).every((found) => found.startsWith('"') || known.includes(found));
  const tell = ({ notes, warnings }: Remarks): void => {
    const own = warnings.filter(applies);
    if (strict && own.length > 0) throw new InputError([...own, "With --strict, a warning is a refusal."].join("\n"));
    for (const remark of [...notes.filter(applies), ...own.map((warning) => `warning: ${warning}`)]) say(remark);
  };
  tell(report);
  let rows = 0;
  function* batches(): ReturnType<NonNullable<typeof routes>["batches"]> {
    for (const batch of routes?.batches() ?? []) {
      rows += batch.length;
      yield batch;
    }
  }
  const check = (): void => {
    tell(routes.remarks());
    if (rows === 0) throw new InputError("No site reaches any point. Raise --max-distance, or check the roads.");
  };
  const pieces = distancesCsv(data, batches());
  if (out !== undefined) {
    await writeWhole(out, pieces, check);
    say(`Wrote ${count(rows, "distance")} to ${out}`);
  } else if (await printAll(pieces)) check();
  return EXIT.ok;
}
