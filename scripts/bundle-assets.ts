/** Puts everything that browsers load into `dist/public`, so that the package serves it with no network. */
import { copyFileSync, cpSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join } from "node:path";
import { build } from "esbuild";
import { builtPath } from "../shared/package.js";
import { inputsOf, LICENCE_BANNER, licences } from "./licences.js";

const COPIED = [
  "swagger-ui-dist/swagger-ui-bundle.js",
  "swagger-ui-dist/swagger-ui-bundle.js.LICENSE.txt",
  "swagger-ui-dist/swagger-ui.css",
  "world-atlas/countries-110m.json",
  "world-atlas/countries-50m.json",
];

const require = createRequire(import.meta.url);
const source = builtPath("..", "dashboard");
const assets = builtPath("public", "assets");

const { metafile } = await build({
  entryPoints: [
    { in: join(source, "main.ts"), out: "dashboard" },
    { in: join(source, "styles", "index.css"), out: "dashboard" },
    { in: join(source, "docs.ts"), out: "docs" },
  ],
  outdir: assets,
  bundle: true,
  minify: true,
  format: "esm",
  target: ["chrome120", "firefox120", "safari17"],
  banner: { js: LICENCE_BANNER },
  metafile: true,
  logLevel: "warning",
});

cpSync(join(source, "static"), dirname(assets), { recursive: true });
const copied = COPIED.map((file) => require.resolve(file));
for (const file of copied) copyFileSync(file, join(assets, basename(file)));
writeFileSync(join(assets, "licenses.txt"), licences([...inputsOf(metafile), ...copied]));
