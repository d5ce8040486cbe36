/** Each folder of releases/ holds what scripts/compat/record.ts recorded from one release. */
import { readdirSync, readFileSync } from "node:fs";

const root = new URL("releases/", import.meta.url);

export const RELEASES = readdirSync(root);

export function readFixture(release: string, file: string) {
  return readFileSync(new URL(`${release}/${file}`, root), "utf8");
}

/** A folder's name starts with the format that its release stored, as in `format-1`. */
export function formatOf(release: string) {
  return Number(/^format-(\d+)/.exec(release)[1]);
}
