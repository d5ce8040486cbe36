import { readFileSync, symlinkSync } from "node:fs";
import { delimiter, join } from "node:path";
import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { formatNumber } from "../../formats/write/numbers.js";
import { builtPath } from "../../shared/package.js";
import { example, scratchFolder, start } from "../cli/siteq.js";

const page = readFileSync(builtPath("..", "docs", "tutorial.md"), "utf8");

test("the tutorial's commands print and write what it shows", async () => {
  const cwd = scratchFolder();
  symlinkSync(example(""), join(cwd, "examples"));
  symlinkSync(builtPath("cli", "main.js"), join(cwd, "siteq"));
  const env = { PATH: cwd + delimiter + process.env.PATH };
  const steps = [...page.matchAll(/```sh\n([^`]*)```(?:\s+```text\n([^`]*)```)?/g)];
  expect(steps).toHaveLength(4);
  for (const [, command, shown = ""] of steps) {
    const { code, stdout, stderr } = await start("sh", ["-ec", command], { cwd, env }).ended;
    expect(code, stderr).toBe(0);
    for (const line of shown.split("\n")) expect(stdout.split("\n")).toContain(line);
  }

  const read = (file: string) => readFileSync(join(cwd, file), "utf8");
  const rows = parse(read("rows.csv"), { columns: true, bom: true }).map(
    (row) => `| ${row["model.maxCenters"]} | ${formatNumber(Number(row.objective))} | ${row.outlierCount} |`,
  );
  expect(page.match(/^\| \d.*/gm)).toEqual(rows);
  expect(read("map.svg").match(/class="center"/g)).toHaveLength(5);
  expect(parse(read("plan.csv"), { columns: true, bom: true })).toHaveLength(80);
});
