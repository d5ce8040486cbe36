import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { open } from "../../formats/read/open.js";
import { DEFAULT_LIMITS } from "../../shared/limits.js";
import { builtPath } from "../../shared/package.js";
import { example, scratchFolder, siteq } from "../cli/siteq.js";

const page = readFileSync(builtPath("..", "docs", "network.md"), "utf8");
const answers = [...page.matchAll(/```sh\nsiteq (.*)\n```\s+```text\n([^`]*)```/g)].map(([, ...parts]) => parts);

test("the page's tables are rows of the workbook", async () => {
  const book = await open({ bytes: readFileSync(example("data/company.xlsx")) }, DEFAULT_LIMITS);
  const plain = (cells: unknown[]) =>
    cells
      .map((cell) => `${cell}`.trim())
      .join("|")
      .replace(/\|+$/, "");
  const rows = book.grids.flatMap((grid) => grid.rows.map(plain));
  const shown = page.match(/^\|(?! ---).*$/gm).map((line) => plain(line.split("|").slice(1)));
  expect(rows).toEqual(expect.arrayContaining(shown));
});

// Later commands read what earlier ones wrote. The page shows some of the lines, and a table without its last columns.
test("every command of the page shows its answer", async () => {
  expect(answers).toHaveLength(page.match(/^siteq /gm).length);
  const cwd = scratchFolder();
  symlinkSync(example(""), join(cwd, "examples"));
  for (const [command, shown] of answers) {
    const args = command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));
    const { code, stdout, stderr } = await siteq(args, { cwd }).ended;
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/warning/i);
    for (const line of shown.split("\n")) expect(`\n${stdout}`).toContain(`\n${line}`);
  }
}, 120_000);
