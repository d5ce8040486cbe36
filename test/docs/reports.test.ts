import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { builtPath } from "../../shared/package.js";
import { scratchFolder, start } from "../cli/siteq.js";

test("the commands on the page of reports write their files", async () => {
  const cwd = scratchFolder();
  symlinkSync(builtPath("..", "examples"), join(cwd, "examples"));
  const commands = readFileSync(builtPath("..", "docs/reports.md"), "utf8").match(/^siteq .*/gm);
  const script = [`siteq() { "${process.execPath}" "${builtPath("cli/main.js")}" "$@"; }`, ...commands].join("\n");
  const { code, stderr } = await start("sh", ["-ec", script], { cwd }).ended;
  expect([code, stderr]).toEqual([0, expect.not.stringMatching(/warning/i)]);
  expect(readdirSync(cwd).filter((name) => name.endsWith(".html"))).toEqual(["change.html", "plan.html", "sweep.html"]);
});
