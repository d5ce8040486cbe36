import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { builtPath } from "../../shared/package.js";
import { siteq } from "../cli/siteq.js";

const root = builtPath("..");
const page = readFileSync(`${root}/docs/model.md`, "utf8");
const examples = [...page.matchAll(/^siteq (solve .*?)(?: +# (.*))?$/gm)].map(([, command, claims]) => [
  command,
  claims,
]);

describe("docs/model.md", () => {
  test("has examples, and uses the files of examples/model", () => {
    expect(examples.length).toBeGreaterThan(10);
    for (const file of ["street.csv", "twins.csv", "study.json"]) expect(page).toContain(`examples/model/${file}`);
  });

  test.each(examples)("siteq %s gives %s", async (command, claims) => {
    const { code, stdout } = await siteq([...command.split(" "), "--json"], { cwd: root }).ended;
    const result = JSON.parse(stdout);
    const facts = {
      outcome: result.outcome,
      objective: Number(result.objective?.toFixed(6)),
      rootBound: Number(result.stats.rootBound?.toFixed(6)),
      centers: result.centers?.length,
      outliers: result.outliers?.length,
      warning: result.warnings.map((warning) => warning.code).join(),
    };
    for (const [name, value] of claims.split(", ").map((claim) => claim.split(" "))) {
      expect(String(facts[name]), name).toBe(value);
    }
    expect(code).toBe(result.reason ? 3 : 0);
    if (result.reason) expect(page).toContain(`> ${result.reason}`);
  });
});
