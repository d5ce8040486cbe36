/** The time of a whole `siteq solve` of eight points, beside Node alone and, with `--against`, another build. */
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { builtPath } from "../shared/package.js";
import type { BenchOptions } from "./options.js";
import { median } from "./service/rig.js";

const SOLVE = ["solve", builtPath("..", "examples", "model", "street.csv"), "--max-centers", "2"];

function millisecondsOf(args: string[]): number {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !name.startsWith("SITEQ_")));
  const startedAt = performance.now();
  execFileSync(process.execPath, args, { env, stdio: "pipe" });
  return performance.now() - startedAt;
}

export async function run({ quick, against }: BenchOptions): Promise<void> {
  const programs = [
    { name: "Node alone", args: ["--eval", "0"] },
    { name: "siteq solve", args: [builtPath("cli", "main.js"), ...SOLVE] },
    ...(against ? [{ name: "The other build", args: [join(against, "dist", "cli", "main.js"), ...SOLVE] }] : []),
  ];
  // The programs take turns, and the first round only fills the file cache.
  const rounds = Array.from({ length: quick ? 6 : 22 }, () => programs.map(({ args }) => millisecondsOf(args))).slice(
    1,
  );
  const times = programs.map((_, at) => rounds.map((round) => round[at]));
  console.log(`| Program | Median, ms | Least | Most |\n| --- |${" ---: |".repeat(3)}`);
  for (const [at, { name }] of programs.entries()) {
    const figures = [median(times[at]), Math.min(...times[at]), Math.max(...times[at])];
    console.log(`| ${name} | ${figures.map((figure) => figure.toFixed(0)).join(" | ")} |`);
  }
  if (against)
    console.log(`\nThis build takes ${(median(times[1]) / median(times[2])).toFixed(2)} of the other's time.`);
}
