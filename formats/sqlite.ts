/** SQLite in WebAssembly, which reads and writes GeoPackages. This build holds its own .wasm, so it can be bundled. */
import type { Database, SqlJsStatic } from "sql.js";

let loading: Promise<SqlJsStatic> | undefined;

/** Runs `work` on a database in memory: a copy of `bytes`, or an empty one. */
export async function withDatabase<Value>(bytes: Uint8Array | null, work: (db: Database) => Value): Promise<Value> {
  loading ??= import("sql.js/dist/sql-wasm-inline.js").then((library) => library.default());
  const copy = bytes && new Uint8Array(bytes);
  // These two bytes may ask for a write-ahead log, which a file in memory cannot have.
  const db = new (await loading).Database(copy?.fill(1, 18, 20));
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export function sqlName(name: string): string {
  return `"${name.replaceAll('"', '""').replaceAll("\0", " ")}"`;
}
