/** The gap that a certificate proves by itself, as the verifier computes it, and what finding and checking one takes. */
import { formatGap, formatSeconds } from "../../formats/write/numbers.js";
import { parseTask } from "../../shared/validate/task.js";
import { verifyResult } from "../../shared/verify.js";
import { solve } from "../../solver/pool/solve.js";
import type { BenchOptions } from "../options.js";
import { allCases } from "./cases.js";
import { printHeader, printRow } from "./setup.js";

const GROUPS = /^(reference class|us-cities|airports|6 blobs|pmedcap|holmberg)/;

export async function run({ dataDir }: BenchOptions): Promise<void> {
  const cases = allCases(dataDir).filter(({ group }) => GROUPS.test(group));
  printHeader(["Family", "Median certified gap", "Worst", "Longest solve", "Longest check"]);
  for (const group of new Set(cases.map((it) => it.group))) {
    const runs: { gap: number; solve: number; check: number }[] = [];
    for (const it of cases.filter((member) => member.group === group)) {
      const request = { ...(await it.load()), solver: { certificate: true, timeLimit: 20 } };
      const result = await solve(request);
      const startedAt = performance.now();
      const { faults, objective, certifiedBound } = verifyResult(parseTask(request), result);
      if (faults.length > 0) throw new Error(`${it.name}: ${faults.join(" ")}`);
      const gap = 1 - (certifiedBound ?? 0) / (objective ?? 1);
      runs.push({ gap, solve: result.stats.seconds, check: (performance.now() - startedAt) / 1000 });
    }
    const gaps = runs.map(({ gap }) => gap).sort((a, b) => a - b);
    const longest = (step: "solve" | "check"): string => formatSeconds(Math.max(...runs.map((it) => it[step])));
    printRow([group, formatGap(gaps[gaps.length >> 1]), formatGap(gaps.at(-1)), longest("solve"), longest("check")]);
  }
}
