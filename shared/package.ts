import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const require = createRequire(import.meta.url);
const manifestPath: string = require.resolve("siteq/package.json");

export const VERSION: string = require(manifestPath).version;

/** The path of a built file. It is the same from source, from `dist` and from an installed package. */
export function builtPath(...segments: string[]): string {
  return join(dirname(manifestPath), "dist", ...segments);
}
