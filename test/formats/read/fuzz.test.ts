/** A short slice of `npm run fuzz`, and the checks that make each reader join it. */
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { loadCorpus } from "../../../bench/fuzz/corpus.js";
import { fileReportSchema } from "../../../formats/read/index.js";
import { builtPath } from "../../../shared/package.js";
import { scratchFolder } from "../../cli/siteq.js";

test("every format has a fixture", async () => {
  const found = new Set((await loadCorpus()).flatMap(({ formats }) => formats));
  expect(found).toEqual(new Set(fileReportSchema.shape.format.options));
});

async function fuzz(cases: number, env = {}): Promise<string> {
  const args = [
    builtPath("bench", "fuzz", "main.js"),
    "--cases",
    `${cases}`,
    "--seconds",
    "60",
    "--save",
    scratchFolder(),
  ];
  const run = promisify(execFile)(process.execPath, args, { env: { ...process.env, ...env } });
  return (await run.catch((error) => error)).stdout;
}

test("mutated fixtures end in a result or a clear refusal", async () => {
  expect(await fuzz(500)).toMatch(/^500 cases: \d{3} results, \d{3} refusals, 0 faults/);
});

test("the fixtures reach every module of the reader", async () => {
  const folder = scratchFolder();
  // The fuzz starts by reading each fixture as it is.
  await fuzz(1, { NODE_V8_COVERAGE: folder });
  const scripts = readdirSync(folder).flatMap((name) => JSON.parse(readFileSync(join(folder, name), "utf8")).result);
  const reached = scripts
    .filter(({ functions }) => functions.some(({ functionName, ranges }) => functionName && ranges[0].count > 0))
    .map(({ url }) => url);
  const root = builtPath("formats", "read");
  const missed = readdirSync(root, { recursive: true, encoding: "utf8" })
    .filter(
      (name) => name.endsWith(".js") && /^export (?:async )?function/m.test(readFileSync(join(root, name), "utf8")),
    )
    .filter((name) => !reached.some((url) => url.endsWith(`/formats/read/${name}`)));
  expect(missed, "Add a file that these read to test/formats/read/fixtures").toEqual([]);
});
