/** `npm run fuzz`: a seeded search for files that crash or hang the reader. docs/files.md describes it. */
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { Command } from "commander";
import { wholeNumber } from "../../cli/flags.js";
import type { Fixture } from "./corpus.js";
import type { Outcome } from "./trial.js";

const HEAP_MEGABYTES = 1024;

const { cases, seed, seconds, save, only } = new Command("npm run fuzz --")
  .description("Reads mutated fixtures, and exits with 1 unless each ends in a result or a clear refusal.")
  .option("--cases <count>", "how many to draw", wholeNumber(1, 1e9), 100_000)
  .option("--seed <number>", "the first case's seed; the others follow it", wholeNumber(0, 1e9), 0)
  .option("--seconds <count>", "the time after which a case counts as a hang", wholeNumber(1, 3600), 10)
  .option("--only <pattern>", "mutate only the fixtures whose names match")
  .option("--save <folder>", "where failing files go", "fuzz-failures")
  .parse()
  .opts<{ cases: number; seed: number; seconds: number; save: string; only?: string }>();

const totals = { result: 0, refusal: 0, fault: 0 };
let corpus: Fixture[] | undefined;
let next = seed;
let reports = Promise.resolve();

/** Draws the case again, to write its file and, beside it, how it was given. */
async function report(at: number, fault: string): Promise<void> {
  corpus ??= await (await import("./corpus.js")).loadCorpus(only);
  const { fixture, mutated, bytes, options } = (await import("./trial.js")).drawTrial(at, corpus);
  const path = join(save, `${at}-${fixture}`);
  const nameOf = (file: Uint8Array | null | undefined): unknown => file && (file === mutated ? path : "a sound file");
  const others = (["sites", "costs", "roads", "locations"] as const).map((part) => [
    part,
    nameOf(options[part]?.bytes),
  ]);
  const files = { points: nameOf(bytes), ...Object.fromEntries(others) };
  mkdirSync(save, { recursive: true });
  writeFileSync(path, mutated);
  writeFileSync(`${path}.run.json`, JSON.stringify({ ...options, ...files, fault }));
  console.log(`Seed ${at}, saved as ${path}. ${fault.slice(0, 500)}`);
}

/** Runs cases from `next` on, until they end or one takes the thread with it. */
function runThread(): Promise<void> {
  const worker = new Worker(new URL("worker.js", import.meta.url), {
    workerData: { from: next, to: seed + cases, only },
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MEGABYTES },
  });
  let watchdog: NodeJS.Timeout | undefined;
  const record = (outcome: Outcome): void => {
    totals[outcome.ending]++;
    if (outcome.ending === "fault") reports = reports.then(report.bind(null, next, outcome.fault));
    if ((++next - seed) % 10_000 === 0) console.error(`${next - seed} cases, ${totals.fault} faults`);
  };
  const abandon = (fault: string): void => {
    worker.removeAllListeners("message");
    record({ ending: "fault", fault });
    void worker.terminate();
  };
  return new Promise((resolve, reject) => {
    worker.on("message", (outcome: Outcome | "ready") => {
      if (outcome !== "ready") record(outcome);
      clearTimeout(watchdog);
      watchdog = setTimeout(abandon, 1000 * seconds, `A hang: no end after ${seconds} s.`);
    });
    worker.on("error", (error) => (watchdog ? abandon(`A crash of the thread: ${error}`) : reject(error)));
    worker.on("exit", (code) => {
      clearTimeout(watchdog);
      // Node ends a thread with this code if it waits for something that can never happen.
      if (code === 13) record({ ending: "fault", fault: "A hang: the reading was never settled." });
      resolve();
    });
  });
}

while (next < seed + cases) await runThread();
await reports;
console.log(`${cases} cases: ${totals.result} results, ${totals.refusal} refusals, ${totals.fault} faults.`);
process.exitCode = totals.fault > 0 ? 1 : 0;
