/**
 * Puts all that the Python package needs to solve by itself into the package, so that its wheel needs only Node. The
 * folder is laid out as the npm package is, which lets `builtPath` find its files.
 */
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { type BuildOptions, build } from "esbuild";
import { builtPath } from "../shared/package.js";
import { inputsOf, LICENCE_BANNER, licences } from "./licences.js";

const require = createRequire(import.meta.url);
const root = builtPath("..");
const target = join(root, "clients/python/src/siteq/built-solver");

const PROGRAMS = ["solver/pool/child", "solver/pool/watchdog", "solver/pool/helper", "clients/python/host/main"];
const COPIED = {
  "solver/kernels/kernels.wasm": builtPath("solver", "kernels", "kernels.wasm"),
  "solver/pool/highs.wasm": require.resolve("highs/runtime"),
  "public/assets/countries-110m.json": require.resolve("world-atlas/countries-110m.json"),
  "public/assets/countries-50m.json": require.resolve("world-atlas/countries-50m.json"),
};
/** The kernels hold parts of this compiler's standard library. */
const KERNEL_LIBRARY = join(root, "node_modules/assemblyscript");
/** Bundled CommonJS calls `require` for Node's own modules. */
const REQUIRE = 'const require = (await import("node:module")).createRequire(import.meta.url);';

async function bundle(options: BuildOptions): Promise<string[]> {
  const common = { bundle: true, platform: "node", minifyWhitespace: true, logLevel: "warning" } as const;
  return inputsOf((await build({ ...common, ...options, metafile: true })).metafile);
}

rmSync(target, { recursive: true, force: true });
const inputs = await Promise.all([
  bundle({
    entryPoints: PROGRAMS.map((path) => ({ in: join(root, `${path}.ts`), out: path })),
    outdir: join(target, "dist"),
    format: "esm",
    // The host uses no blob store, so it never comes to load this.
    external: ["@aws-sdk/client-s3"],
    banner: { js: `${LICENCE_BANNER}\n${REQUIRE}` },
  }),
  // The readers load it by name, when a file needs it.
  bundle({
    entryPoints: [require.resolve("iconv-lite")],
    outfile: join(target, "node_modules/iconv-lite/index.js"),
    banner: { js: LICENCE_BANNER },
  }),
]);
for (const [path, source] of Object.entries(COPIED)) cpSync(source, join(target, "dist", path));

const { name, version, type, engines } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
const manifest = { name, version, type, engines, exports: { "./package.json": "./package.json" } };
writeFileSync(join(target, "licenses.txt"), licences([...inputs.flat(), ...Object.values(COPIED), KERNEL_LIBRARY]));
// It comes last, because Python takes it as the sign that the folder is whole.
writeFileSync(join(target, "package.json"), JSON.stringify(manifest));
