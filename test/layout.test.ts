/** The import rules of biome.json, tried on a scratch project that breaks each of them. */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { builtPath } from "../shared/package.js";
import { scratchFolder } from "./cli/siteq.js";

const MAY_IMPORT = {
  shared: [],
  solver: ["shared"],
  formats: ["shared"],
  client: ["shared"],
  worker: ["shared", "solver"],
  api: ["shared", "formats"],
  dashboard: ["shared", "formats", "client"],
  cli: ["shared", "solver", "formats", "client", "worker", "api"],
};

/** Lints the files, and returns the names of those that break `rule`. */
function offenders(rule: string, files: Record<string, string>) {
  const cwd = scratchFolder();
  const { linter, overrides } = JSON.parse(readFileSync(builtPath("..", "biome.json"), "utf8"));
  for (const [name, text] of Object.entries({ ...files, "biome.json": JSON.stringify({ linter, overrides }) })) {
    mkdirSync(dirname(join(cwd, name)), { recursive: true });
    writeFileSync(join(cwd, name), text);
  }
  const biome = builtPath("..", "node_modules", ".bin", "biome");
  const { stdout } = spawnSync(biome, ["lint", "--reporter=github", "--max-diagnostics=none"], {
    cwd,
    encoding: "utf8",
  });
  return [...stdout.matchAll(new RegExp(`^::error title=\\S*${rule},file=([^,]+)`, "gm"))]
    .map(([, file]) => file.replace(/^.*siteq-cli-\w+\//, ""))
    .sort();
}

test("imports go only the allowed way", () => {
  const files = {};
  const forbidden = [];
  function add(file: string, source: string, allowed: boolean) {
    files[file] = `import type { A } from "${source}";\nexport type B = A;\n`;
    if (!allowed) forbidden.push(file);
  }
  for (const [from, allowed] of Object.entries(MAY_IMPORT)) {
    for (const to of [...Object.keys(MAY_IMPORT), "bench", "test"].filter((to) => to !== from)) {
      add(`${from}/${to}.ts`, `../${to}/a.js`, allowed.includes(to));
      add(`${from}/deep/${to}.ts`, `../../${to}/deep/a.js`, allowed.includes(to));
    }
    add(`${from}/loads-highs.ts`, "highs", false);
  }
  for (const [index, source] of [
    "ioredis",
    "bullmq",
    "express",
    "node:http",
    "node:https",
    "../shared/store/work.js",
  ].entries()) {
    add(`solver/service-${index}.ts`, source, false);
  }
  add("solver/engine/highs.ts", "highs", true);
  add("index.ts", "./bench/a.js", false);
  expect(offenders("noRestrictedImports", files)).toEqual(forbidden.sort());
});

test("each layer of the solver imports only those before it", () => {
  const layers =
    "support kernels model costs engine errands primal formulation relaxation techniques methods pool".split(" ");
  expect(readdirSync(builtPath("..", "solver")).sort()).toEqual(layers.toSorted());
  const importing = (source: string) => `import type { A } from "${source}";\nexport type B = A;\n`;
  const files = {};
  const forbidden = [];
  for (const [at, from] of layers.entries()) {
    for (const [other, to] of layers.entries()) {
      files[`solver/${from}/${to}.ts`] = importing(`../${to}/a.js`);
      files[`solver/${from}/deep/${to}.ts`] = importing(`../../${to}/a.js`);
      if (other > at) forbidden.push(`solver/${from}/${to}.ts`, `solver/${from}/deep/${to}.ts`);
    }
    for (const [index, source] of ["../../api/a.js", "../../shared/store/a.js", "ioredis", "highs"].entries()) {
      files[`solver/${from}/outer-${index}.ts`] = importing(source);
      forbidden.push(`solver/${from}/outer-${index}.ts`);
    }
  }
  expect(offenders("noRestrictedImports", files)).toEqual(forbidden.sort());
});

test("a circle is refused, even of types alone", () => {
  const files = {
    "api/a.ts": 'import type { B } from "./b.js";\nexport type A = B[];\n',
    "api/b.ts": 'import type { A } from "./a.js";\nexport type B = { a: A };\n',
  };
  expect(offenders("noImportCycles", files)).toEqual(Object.keys(files));
});
