/** Each folder of releases/ holds what scripts/compat/record.ts recorded from one release. */
import { readdirSync, readFileSync } from "node:fs";

const root = new URL("releases/", import.meta.url);

export const RELEASES = readdirSync(root);

export function readFixture(release: string, file: string) {
  return readFileSync(new URL(`${release}/${file}`, root), "utf8");
}
