import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtPath } from "../../shared/package.js";
import { example, scratchFolder, siteq } from "../cli/siteq.js";

const page = readFileSync(builtPath("..", "docs", "roads.md"), "utf8");

test("the page's commands run, and the kept table gives the answer that the roads give", async () => {
  const cwd = scratchFolder();
  symlinkSync(example(""), join(cwd, "examples"));
  const costs: (string | undefined)[] = [];
  for (const [, command] of page.matchAll(/^siteq (.*)$/gm)) {
    const { code, stdout, stderr } = await siteq(command.split(" "), { cwd }).ended;
    expect(code, stderr).toBe(0);
    expect(stderr).not.toMatch(/warning/i);
    costs.push(/^Cost +(\S+)/m.exec(stdout)?.[1]);
  }
  expect(costs).toEqual(["32,015.60", undefined, "32,015.60"]);
});
