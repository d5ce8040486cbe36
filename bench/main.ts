import { cpus } from "node:os";
import { Argument, Command } from "commander";
import { parseNumber } from "../cli/flags.js";
import type { BenchOptions } from "./options.js";

const SUITES: Record<string, () => Promise<{ run(options: BenchOptions): Promise<void> }>> = {
  reference: () => import("./reference.js"),
  service: () => import("./service/index.js"),
  sharing: () => import("./sharing/index.js"),
  solver: () => import("./solver/index.js"),
  network: () => import("./network/index.js"),
  covering: () => import("./covering/index.js"),
  territories: () => import("./territories/index.js"),
  scale: () => import("./solver/scale.js"),
  threads: () => import("./solver/threads.js"),
  pace: () => import("./solver/pace.js"),
  parts: () => import("./solver/parts.js"),
  certificates: () => import("./solver/certificates.js"),
  small: () => import("./solver/small.js"),
  fasterpam: () => import("./solver/fasterpam.js"),
  pairs: () => import("./pairs/index.js"),
  roads: () => import("./roads/index.js"),
  reuse: () => import("./reuse/index.js"),
  branch: () => import("./branch/index.js"),
  limits: () => import("./limits.js"),
  million: () => import("./million/index.js"),
  startup: () => import("./startup.js"),
  batch: () => import("./batch.js"),
  dashboard: () => import("./dashboard/index.js"),
};

const command = new Command("npm run bench --")
  .description("Measures siteq and prints Markdown tables. Run it on an otherwise idle machine.")
  .addArgument(
    new Argument("[suites...]", "default: solver with --data or --only, else all").choices(Object.keys(SUITES)),
  )
  .option(
    "--data <dir>",
    "a folder of public instances with a published.csv, for the suites solver, network, covering, threads, pace and reuse; for roads, a folder of streets",
  )
  .option(
    "--only <pattern>",
    'solver instances whose "group/name" matches, or the parts, shapes and sweeps whose name does',
  )
  .option("--seconds <limit>", "the time limit of each solve, in the suites that have one", parseNumber)
  .option(
    "--against <dir>",
    "another built checkout, as the peer in the suites solver, scale, pace, startup and sharing",
  )
  .option("--quick", "fewer and shorter runs")
  .parse();
const {
  data,
  only,
  quick = false,
  ...more
} = command.opts<Omit<Partial<BenchOptions>, "only"> & { data?: string; only?: string }>();
const chosen = command.args.length > 0 ? command.args : data || only ? ["solver"] : Object.keys(SUITES);

console.log(`${cpus().length} cores of ${cpus()[0]?.model.trim()}, Node ${process.version}`);
for (const name of chosen) {
  console.log(`\n## ${name}\n`);
  await (await SUITES[name]()).run({ ...more, quick, dataDir: data, only: only ? new RegExp(only) : undefined });
}
