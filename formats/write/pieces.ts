/** A file with a row for each point is made in pieces, because it can be longer than a string may be. */

const ROWS_A_PIECE = 2000;

/** Pieces may be read only once. */
export type FileContent = string | Uint8Array | Iterable<string>;

export function piecesOf(content: FileContent): Iterable<string | Uint8Array> {
  return typeof content === "string" || content instanceof Uint8Array ? [content] : content;
}

/** Yields the rows from 0 to `count`, a piece's worth at a time. */
export function* rowsInPieces<Row>(count: number, rowAt: (index: number) => Row): Generator<Row[]> {
  for (let first = 0; first < count; first += ROWS_A_PIECE) {
    yield Array.from({ length: Math.min(ROWS_A_PIECE, count - first) }, (_, offset) => rowAt(first + offset));
  }
}
