/** Takes gzip off a file of any format. */
import { constants, gunzipSync } from "node:zlib";
import { InputError, messageOf } from "../../shared/errors.js";
import type { Limits } from "../../shared/limits.js";
import { tooMany } from "./grid.js";
import { quote } from "./words.js";

/** Room for a long name in the header. It unpacks to a megabyte or two at most. */
const PACKED_START = 2048;

function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** A file that has no gzip around it is returned as it is. */
export function unpacked(file: Uint8Array, limits: Limits, mostBytes: number = limits.bodyBytes): Buffer {
  if (file.length > mostBytes) throw tooMany("bytes", limits, "bodyBytes");
  if (!isGzip(file)) return Buffer.from(file.buffer, file.byteOffset, file.length);
  try {
    return gunzipSync(file, { maxOutputLength: mostBytes });
  } catch (error) {
    if (Object(error).code === "ERR_BUFFER_TOO_LARGE") throw tooMany("bytes when unpacked", limits, "bodyBytes");
    throw new InputError(`The gzip file is damaged: ${quote(messageOf(error))}. Pack it again.`, [], 400);
  }
}

/** The first bytes of the content, with a character for each. It is empty if they cannot be unpacked. */
export function startOf(file: Uint8Array): string {
  const start = Buffer.from(file.subarray(0, PACKED_START));
  try {
    return (isGzip(file) ? gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }) : start).toString(
      "latin1",
      0,
      16,
    );
  } catch {
    return "";
  }
}
