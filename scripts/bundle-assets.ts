/** Puts everything that browsers load into `dist/public`, so that the package serves it with no network. */
import { copyFileSync, cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import { build } from "esbuild";
import { builtPath } from "../shared/package.js";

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

/** The licence texts of the packages that these files come from. */
function licences(files: string[]): string {
  const folders = files.flatMap((file) => /^.*node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+/.exec(file) ?? []);
  const texts = [...new Set(folders)].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(?:licen[cs]e|notice)/i.test(name))
      .map((name) => `${folder.split(/node_modules[\\/]/).at(-1)}\n\n${readFileSync(join(folder, name), "utf8")}`),
  );
  return texts.join(`\n${"-".repeat(80)}\n`);
}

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
  banner: { js: "/*! The licences of the bundled packages are in licenses.txt. */" },
  metafile: true,
  logLevel: "warning",
});

cpSync(join(source, "static"), dirname(assets), { recursive: true });
const copied = COPIED.map((file) => require.resolve(file));
for (const file of copied) copyFileSync(file, join(assets, basename(file)));
const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) =>
  Object.keys(inputs).map((file) => resolve(file)),
);
writeFileSync(join(assets, "licenses.txt"), licences([...bundled, ...copied]));
