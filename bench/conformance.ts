/**
 * `npm run conformance -- FILE`: solves every case of a file through HTTP by each method, and compares the answers.
 * The file is a JSON list of `{ name, request, outcome, objective }`. With SITEQ_URL it tests that service.
 */
import { readFile } from "node:fs/promises";
import { resolve } from "node:path";
import { EXIT } from "../cli/exit.js";
import { finishJob } from "../cli/follow.js";
import { withService } from "../cli/service.js";
import { formatTable } from "../cli/terminal/format.js";
import { print, say } from "../cli/terminal/output.js";
import type { SiteqClient } from "../client/client.js";
import { formatSeconds } from "../formats/write/numbers.js";
import { messageOf } from "../shared/errors.js";
import type { Job, JobRequest } from "../shared/schema/job.js";
import type { Outcome } from "../shared/schema/result.js";
import { methodSchema } from "../shared/schema/solver.js";

interface Case {
  name: string;
  request: JobRequest;
  outcome: Outcome;
  objective?: number | null;
}

/** Files give their optima to six decimals. */
const TOLERANCE = 1e-6;

function mistakeIn({ result, status, error }: Job, expected: Case): string | null {
  if (!result) return error?.message ?? status;
  if (result.outcome !== expected.outcome) return `${result.outcome}, not ${expected.outcome}`;
  if (result.outcome === "infeasible") return result.reason ? null : "no reason";
  const optimum = expected.objective ?? Number.NaN;
  const slack = TOLERANCE * Math.max(1, optimum);
  if (result.bound === null || result.bound > optimum + slack) return `bound ${result.bound}, optimum ${optimum}`;
  return Math.abs((result.objective ?? Number.NaN) - optimum) <= slack ? null : `${result.objective}, not ${optimum}`;
}

async function runCases(cases: Case[], client: SiteqClient, signal: AbortSignal): Promise<number> {
  const rows: string[][] = [];
  let failed = 0;
  for (const expected of cases) {
    const cells = methodSchema.options.map(async (method) => {
      const solver = { ...expected.request.solver, method, gap: 0 };
      const job = await finishJob(client, await client.submit({ ...expected.request, solver }), signal);
      const mistake = mistakeIn(job, expected);
      if (mistake) failed++;
      return mistake ? `WRONG: ${mistake}` : formatSeconds(job.result?.stats.seconds);
    });
    rows.push([expected.name, expected.outcome, ...(await Promise.all(cells))]);
    signal.throwIfAborted();
  }
  print(formatTable(["case", "outcome", ...methodSchema.options], rows));
  print(`${cases.length * methodSchema.options.length - failed} passed, ${failed} failed`);
  return failed === 0 ? EXIT.ok : EXIT.failed;
}

try {
  const [file] = process.argv.slice(2);
  if (!file) throw new Error("Name a file of cases: npm run conformance -- FILE");
  const cases: Case[] = JSON.parse(await readFile(resolve(process.env.INIT_CWD ?? "", file), "utf8"));
  if (!Array.isArray(cases) || cases.length === 0) throw new Error(`${file} holds no list of cases.`);
  process.exitCode = await withService({ url: process.env.SITEQ_URL }, (client, signal) =>
    runCases(cases, client, signal),
  );
} catch (error) {
  say(`error: ${messageOf(error)}`);
  process.exitCode = EXIT.failed;
}
