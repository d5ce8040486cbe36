/**
 * Replaces the compiled entry files of the `siteq` command and of the solver process with bundles. Node takes far longer
 * to find and read some hundreds of modules than to run them, and a direct solve waits for both programs to start.
 */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { build } from "esbuild";
import { builtPath } from "../shared/package.js";
import { inputsOf, LICENCE_BANNER, licences } from "./licences.js";

/** The packages that a direct solve loads, and one that must share their copy of zod. All others stay where npm put them. */
const BUNDLED = [
  "betterknown",
  "commander",
  "csv-parse",
  "csv-stringify",
  "d3-array",
  "eventsource-parser",
  "fast-string-width",
  "fastest-levenshtein",
  "ipaddr.js",
  "zod",
  "zod-openapi",
];
/** Bundled CommonJS calls `require` for Node's own modules, through a helper that esbuild puts in one file. */
const REQUIRE_HELPER = "var __require =";
const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);';

const { dependencies } = JSON.parse(readFileSync(builtPath("..", "package.json"), "utf8"));

/** Each `import()` gets a file of its own, so that a command loads only what it uses. */
async function bundle(...path: string[]): Promise<string[]> {
  const { metafile, outputFiles } = await build({
    entryPoints: [builtPath(...path)],
    outdir: builtPath(...path.slice(0, -1)),
    allowOverwrite: true,
    bundle: true,
    splitting: true,
    chunkNames: "chunks/[name]-[hash]",
    platform: "node",
    format: "esm",
    external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
    banner: { js: LICENCE_BANNER },
    metafile: true,
    write: false,
    logLevel: "warning",
  });
  for (const { path: file, text } of outputFiles) {
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(file, text.replace(REQUIRE_HELPER, `${REQUIRE}\n${REQUIRE_HELPER}`));
  }
  return inputsOf(metafile);
}

const inputs = await Promise.all([
  bundle("cli", "main.js"),
  bundle("solver", "pool", "child.js"),
  bundle("solver", "pool", "helper.js"),
]);
writeFileSync(builtPath("licenses.txt"), licences(inputs.flat()));
