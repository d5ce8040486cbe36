/** Names a response's file after the work's label. */
import { fileName } from "../formats/write/file-name.js";
import { CONTENT_TYPES, type SolutionFormat } from "../formats/write/index.js";

/** A browser shows these, and uses the name if they are saved. */
const SHOWN = ["json", "svg", "html"];

export const NDJSON_TYPE = "application/x-ndjson";

/** A name that is not ASCII is given as RFC 6266 has it, with the id for clients that lack that. */
export function fileHeaders(
  work: { id: string; label: string | null },
  format: SolutionFormat | "ndjson",
): Record<string, string> {
  const name = fileName(work.label, work.id, format);
  const encoded = encodeURIComponent(name);
  const names =
    encoded === name ? `filename="${name}"` : `filename="${work.id}.${format}"; filename*=UTF-8''${encoded}`;
  return {
    "Content-Type": format === "ndjson" ? NDJSON_TYPE : CONTENT_TYPES[format],
    "Content-Disposition": `${SHOWN.includes(format) ? "inline" : "attachment"}; ${names}`,
  };
}
