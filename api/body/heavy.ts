/** Tells from its bytes and query, without parsing it, whether a short upload may take long to read. */
import type { UploadChoices } from "./upload.js";

/** Zip, which a workbook is, gzip, Parquet and SQLite. A small one can unpack to a large one. */
const PACKED_MARKS = ["PK\x03\x04", "\x1f\x8b\x08", "PAR1", "SQLite format 3"].map((mark) =>
  Buffer.from(mark, "latin1"),
);

export function mayBePacked(bytes: Buffer): boolean {
  return PACKED_MARKS.some((mark) => bytes.includes(mark));
}

/** Whether the reader may have to make sites or a table of distances, whose size the upload's does not tell. */
export function mayGrow({ contentType, query }: UploadChoices, bytes: Buffer): boolean {
  return (
    query.siteGrid !== undefined ||
    (/^multipart\//i.test(contentType) && /name\*?\s*=\s*"?roads/i.test(bytes.toString("latin1")))
  );
}
