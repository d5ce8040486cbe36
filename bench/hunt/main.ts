/** `npm run hunt`: a seeded search for false claims. docs/proofs.md describes it. */

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command, Option } from "commander";
import { wholeNumber } from "../../cli/flags.js";
import { methodSchema } from "../../shared/schema/solver.js";
import { FAMILIES } from "./families.js";
import { RULE_NAMES } from "./network.js";
import { Reach } from "./reach.js";
import { type Only, type Run, runTrial } from "./trial.js";

const { problems, seed, save, ...only } = new Command("npm run hunt --")
  .description("Searches for false claims, and exits with 1 if it finds one or hardly reaches a part of the proofs.")
  .option("--problems <count>", "how many to draw", wholeNumber(1, 1e9), 20_000)
  .option("--seed <number>", "the first problem's seed; the others follow it", wholeNumber(0, 1e9), 0)
  .option("--save <folder>", "where failing requests go", "hunt-failures")
  .addOption(new Option("--family <name>", "draw only these").choices(Object.keys(FAMILIES)))
  .addOption(new Option("--method <name>", "try each problem once, by this method").choices(methodSchema.options))
  .option("--network", "give every problem rules of network design; by default 40% have some")
  .option("--no-network", "give none any")
  .option("--contiguous", "ask every problem for contiguous districts; by default 12% do")
  .option("--no-contiguous", "ask none")
  .addOption(new Option("--rule <name>", "give every problem this rule of network design").choices(RULE_NAMES))
  .parse()
  .opts<{ problems: number; seed: number; save: string } & Only>();

/** Writes the request, which `siteq solve` can read, and beside it what else the run had. */
function saveFailure(name: string, { form, plan, faults }: Run): string {
  const path = join(save, `${name}.json`);
  mkdirSync(save, { recursive: true });
  writeFileSync(path, JSON.stringify({ data: form.data, model: form.model, solver: plan.solver }));
  writeFileSync(
    join(save, `${name}.run.json`),
    JSON.stringify({ faults, tuning: plan.tuning, work: plan.work, start: form.start }),
  );
  return path;
}

const reach = new Reach();
const totals = { runs: 0, proven: 0, wrong: 0 };
for (let at = seed; at < seed + problems; at++) {
  const { family, runs } = await runTrial(at, only);
  reach.add(runs);
  for (const [index, run] of runs.entries()) {
    totals.runs++;
    totals.proven += Number(run.proven);
    if (run.faults.length === 0) continue;
    totals.wrong++;
    console.log(`Seed ${at}, ${family}: ${run.faults.join(" ")} Saved as ${saveFailure(`${at}-${index}`, run)}`);
  }
  if ((at - seed + 1) % 1000 === 0) console.error(`${at - seed + 1} problems`);
}

console.log(reach.describe());
console.log(`\n${problems} problems, ${totals.runs} runs, ${totals.proven} of them proven, ${totals.wrong} wrong.`);
const rare = Object.keys(only).length > 0 ? [] : reach.hardlyReached();
if (rare.length > 0) console.log(`Hardly reached: ${rare.join(", ")}.`);
process.exitCode = totals.wrong > 0 || rare.length > 0 ? 1 : 0;
