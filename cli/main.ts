#!/usr/bin/env node
import { Command, CommanderError } from "commander";
import { SiteqError } from "../client/transport.js";
import { InputError, messageOf } from "../shared/errors.js";
import { VERSION } from "../shared/package.js";
/** The `siteq` command. Each command loads its action only when it runs, so that all start quickly. */
import { relaunchIfCramped } from "../shared/relaunch.js";
import { registerCompare } from "./commands/compare.js";
import { registerDetached } from "./commands/detached.js";
import { registerDistances } from "./commands/distances.js";
import { registerServers } from "./commands/serve.js";
import { registerBatch, registerSolve, registerSweep } from "./commands/solve.js";
import { registerVerify } from "./commands/verify.js";
import { EXIT, helpFooter } from "./exit.js";
import { registerStudy } from "./study/index.js";
import { say } from "./terminal/output.js";

const EXAMPLES = [
  "siteq solve towns.csv --max-centers 4 --capacity 20 --outlier-penalty 150",
  "siteq sweep towns.csv --max-centers 2..8",
  "siteq up",
  "siteq solve --help",
];

function exitCodeOf(error: unknown): number {
  if (error instanceof InputError) return EXIT.badInput;
  if (!(error instanceof SiteqError)) return EXIT.failed;
  if (error.status === 409 || error.status === 500) return EXIT.failed;
  return [400, 413, 415, 422].includes(error.status ?? 0) ? EXIT.badInput : EXIT.service;
}

function explain(error: unknown): number {
  // Commander has printed its own message, or the help.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.badInput;
  if (error instanceof Error && error.name === "AbortError") return EXIT.interrupted;
  say(`error: ${messageOf(error)}`);
  if (error instanceof SiteqError && error.status === 401) say("Set SITEQ_API_KEY to one of the service's keys.");
  if (error instanceof SiteqError && error.status === null)
    say('Check --url or SITEQ_URL. "siteq up" starts a service.');
  return exitCodeOf(error);
}

const program = new Command("siteq")
  .description("Capacitated facility location with outliers: proven answers, one at a time or in large batches.")
  .version(VERSION)
  .exitOverride()
  .configureOutput({ writeErr: (text) => say(text.trimEnd()) })
  .addHelpText("after", helpFooter(EXAMPLES));

registerSolve(program);
registerSweep(program);
registerBatch(program);
registerDistances(program);
registerStudy(program);
registerVerify(program);
registerCompare(program);
registerDetached(program);
registerServers(program);

await relaunchIfCramped();
await program.parseAsync().catch((error: unknown) => {
  process.exitCode = explain(error);
});
