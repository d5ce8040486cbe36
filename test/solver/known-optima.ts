import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { solveForm } from "../../bench/hunt/trial.js";
import { parseTask } from "../../shared/validate/task.js";

/** Each line of the file has a request and its optimum, which is `null` if there is no solution. */
export async function expectKnownOptima(file: string, method: "auto" | "mip" | "branch") {
  for (const line of readFileSync(new URL(file, import.meta.url), "utf8")
    .trim()
    .split("\n")) {
    const { name, request, objective } = JSON.parse(line);
    const { data, model } = parseTask(request);
    const run = await solveForm({ data, model, factor: 1 }, { solver: { method, gap: 0 }, tuning: {} });
    expect.soft([run.proven, run.faults], name).toEqual([true, []]);
    expect.soft(run.cost, name).toBeCloseTo(objective ?? Infinity, 4);
  }
}
