/** Puts everything that browsers load into `dist/public`, so that the package serves it with no network. */
import { copyFileSync, mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { builtPath } from "../shared/package.js";

const require = createRequire(import.meta.url);

mkdirSync(builtPath("public", "assets"), { recursive: true });
for (const file of ["swagger-ui-bundle.js", "swagger-ui.css"]) {
  copyFileSync(require.resolve(`swagger-ui-dist/${file}`), builtPath("public", "assets", file));
}
