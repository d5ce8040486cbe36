import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { builtPath } from "../../shared/package.js";
import { siteq } from "../cli/siteq.js";

const page = readFileSync(builtPath("..", "docs", "questions.md"), "utf8");
const answers = [...page.matchAll(/```sh\nsiteq (.*)\n```\s+```text\n([^`]*)```/g)].map(([, ...parts]) => parts);
const wordsOf = (command: string) => command.match(/"[^"]*"|\S+/g).map((word) => word.replaceAll('"', ""));

test("every command of the page shows its answer", () => {
  expect(answers).toHaveLength(page.match(/^siteq /gm).length);
  expect(answers.length).toBeGreaterThanOrEqual(page.match(/^## .*\?$/gm).length);
});

// The page shows some of the lines, and a table without its last columns.
test.each(answers)("siteq %s", async (command, shown) => {
  const { code, stdout, stderr } = await siteq(wordsOf(command), { cwd: builtPath("..") }).ended;
  expect(code, stderr).toBe(0);
  expect(stderr).not.toMatch(/warning/i);
  expect(stdout).not.toMatch(/^Best solution| feasible /m);
  for (const line of shown.split("\n")) expect(`\n${stdout}`).toContain(`\n${line}`);
});
