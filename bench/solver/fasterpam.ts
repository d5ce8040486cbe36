/** `auto` beside FasterPAM (Schubert and Rousseeuw, 2021) in R's package `cluster`, on points in 50 dimensions. */
import { execFileSync, spawnSync } from "node:child_process";
import { formatGap, formatNumber, formatSeconds, MISSING } from "../../formats/write/numbers.js";
import { resolveModel } from "../../shared/schema/model.js";
import { resolveSolver } from "../../shared/schema/solver.js";
import type { SolverEvent } from "../../shared/task.js";
import { buildProblem } from "../../solver/costs/build-problem.js";
import { Search } from "../../solver/engine/search.js";
import { runSearch } from "../../solver/methods/run.js";
import type { BenchOptions } from "../options.js";
import { printHeader, printRow } from "./setup.js";
import { unequalGroups } from "./shapes.js";

const CENTERS = 10;
/** Two sums of the same distances may differ by this share. */
const ROUNDING = 1e-9;

/** Reads the points, and prints the cost and the seconds for the distance matrix and for the search. */
const SCRIPT = `
points <- as.matrix(read.table(file("stdin")))
set.seed(1)
filling <- system.time(distances <- dist(points))[["elapsed"]]
searching <- system.time(found <- cluster::pam(distances, ${CENTERS}, variant = "faster"))[["elapsed"]]
cost <- sum(sqrt(rowSums((points - points[found$id.med[found$clustering], ])^2)))
cat(format(cost, digits = 15), filling, searching)
`;

function byFasterPam(points: number[][]): { cost: number; filling: number; searching: number } {
  const input = `${points.map((point) => point.join(" ")).join("\n")}\n`;
  const output = execFileSync("Rscript", ["-e", SCRIPT], { input, encoding: "utf8" });
  const [cost, filling, searching] = output.split(" ").map(Number);
  return { cost, filling, searching };
}

/** `reachedAt` is when it first had a solution of at most the `target` cost, in seconds from the bare points. */
async function bySiteq(
  points: number[][],
  target: number,
  timeLimit: number,
): Promise<{ search: Search; reachedAt?: number; seconds: number }> {
  let reachedAt: number | undefined;
  const startedAt = performance.now();
  const emit = ({ type }: SolverEvent): void => {
    if (type === "solution" && search.objective <= target * (1 + ROUNDING)) reachedAt ??= search.seconds;
  };
  const problem = buildProblem({ points }, resolveModel({ maxCenters: CENTERS }));
  const search: Search = new Search(problem, resolveSolver({ timeLimit }), { emit, startedAt });
  await runSearch(search);
  return { search, reachedAt, seconds: search.seconds };
}

export async function run({ quick, seconds: limit = quick ? 10 : 60 }: BenchOptions): Promise<void> {
  if (spawnSync("Rscript", ["-e", "library(cluster)"]).status !== 0) {
    console.log("Skipped: this suite needs R with its package cluster, which is r-cran-cluster in Debian.");
    return;
  }
  console.log(`10,000 points in 50 dimensions, k=${CENTERS}. The two run in turn, and siteq has ${limit} s.`);
  const peer = ["FasterPAM's cost", "Its time", "Without its distance matrix"];
  printHeader(["Draw", ...peer, "siteq has that cost after", "siteq's cost", "Gap", "Time"]);
  for (const draw of quick ? [1] : [1, 2, 3]) {
    const points = unequalGroups(10_000, draw);
    const { cost, filling, searching } = byFasterPam(points);
    const { search, reachedAt, seconds } = await bySiteq(points, cost, limit);
    printRow([
      `${draw}`,
      formatNumber(cost),
      formatSeconds(filling + searching),
      formatSeconds(searching),
      reachedAt === undefined ? MISSING : formatSeconds(reachedAt),
      formatNumber(search.objective),
      formatGap(1 - search.bound / search.objective),
      formatSeconds(seconds),
    ]);
  }
}
