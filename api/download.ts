/** Names a response's file after the work's label. */
import type { Response } from "express";
import { fileName } from "../formats/write/file-name.js";

/** A browser shows these, and uses the name if they are saved. */
const SHOWN = ["json", "svg", "html"];

/** Sets the type too. A name that is not ASCII is given as RFC 6266 has it, with the id for clients that lack that. */
export function nameDownload(res: Response, work: { id: string; label: string | null }, extension: string): Response {
  const name = fileName(work.label, work.id, extension);
  const encoded = encodeURIComponent(name);
  const names =
    encoded === name ? `filename="${name}"` : `filename="${work.id}.${extension}"; filename*=UTF-8''${encoded}`;
  return res
    .type(extension)
    .set("Content-Disposition", `${SHOWN.includes(extension) ? "inline" : "attachment"}; ${names}`);
}
