import { type Command, InvalidArgumentError } from "commander";
import type { ApiFlags } from "../actions/api.js";
import type { BackupFlags } from "../actions/backup.js";
import type { UpFlags } from "../actions/up.js";
import type { WorkerFlags } from "../actions/worker.js";
import { helpFooter } from "../exit.js";
import { parseNumber, threadsOption, wholeNumber } from "../flags.js";

const SLOT_THREADS = "the cores for each slot's solve (default: 1)";

function parseSeconds(text: string): number {
  const seconds = parseNumber(text);
  if (seconds >= 0) return seconds;
  throw new InvalidArgumentError("It must be at least 0.");
}

/** The upper limit is within what a Node timer takes. */
function parseLife(text: string): number {
  const seconds = parseNumber(text);
  if (seconds > 0 && seconds <= 2_000_000) return seconds;
  throw new InvalidArgumentError("It must be above 0, and at most 2000000.");
}

/** Node reads an empty host as every address. */
function parseHost(text: string): string {
  if (text.trim()) return text.trim();
  throw new InvalidArgumentError("It must not be empty.");
}

function addAddressFlags(command: Command): Command {
  return command
    .option(
      "--port <number>",
      "the port to listen on; 0 takes a free one (default: PORT, or 8080)",
      wholeNumber(0, 65_535),
    )
    .option(
      "--host <address>",
      "the address to listen on; beyond loopback it needs SITEQ_API_KEYS",
      parseHost,
      "127.0.0.1",
    )
    .option("--allow-no-keys", "listen beyond loopback without keys, open to whoever can reach the port");
}

export function registerServers(program: Command): void {
  addAddressFlags(program.command("up"))
    .summary("run the whole service on this machine")
    .description("Run the API, the dashboard, a worker, and an embedded Redis unless REDIS_URL is set.")
    .option("--workers <count>", "solver slots (default: the cores, divided by --threads)", wholeNumber(0, 1024))
    .addOption(threadsOption(SLOT_THREADS))
    .option("--data-dir <folder>", "where the embedded Redis keeps jobs (default: .siteq)")
    .addHelpText(
      "after",
      helpFooter(["siteq up", "SITEQ_API_KEYS=team:a-long-secret siteq up --host 0.0.0.0 --workers 8"]),
    )
    .action(async (flags: UpFlags) => (await import("../actions/up.js")).up(flags));

  addAddressFlags(program.command("api"))
    .summary("run the API alone")
    .description("Run the API and the dashboard on REDIS_URL. It keeps no state, so any number can run.")
    .addHelpText("after", helpFooter(["REDIS_URL=redis://127.0.0.1:6379 siteq api --port 8081"]))
    .action(async (flags: ApiFlags) => (await import("../actions/api.js")).api(flags));

  program
    .command("worker")
    .summary("run a worker alone")
    .description("Solve jobs and send webhooks from REDIS_URL. SIGTERM or Ctrl-C hands running jobs back.")
    .option("--concurrency <count>", "solver slots (default: the cores, divided by --threads)", wholeNumber(1, 1024))
    .addOption(threadsOption(SLOT_THREADS))
    .option("--idle-exit <seconds>", "exit once there has been no work for this long", parseSeconds)
    .option("--max-seconds <seconds>", "hand the jobs back and exit within this time of the start", parseLife)
    .option("--port <number>", "serve /healthz on this port; 0 takes a free one", wholeNumber(0, 65_535))
    .option("--host <address>", "the address of that port", parseHost, "127.0.0.1")
    .option("--on-request", "work only during a POST /work, which the two times then apply to (port: PORT, or 8080)")
    .option("--allow-no-keys", "take such requests from beyond loopback without SITEQ_WAKE_SECRET")
    .addHelpText(
      "after",
      helpFooter([
        "REDIS_URL=redis://127.0.0.1:6379 siteq worker --concurrency 4 --idle-exit 30",
        "SITEQ_WAKE_SECRET=a-long-secret siteq worker --on-request --host 0.0.0.0 --max-seconds 280",
      ]),
    )
    .action(async (flags: WorkerFlags) => (await import("../actions/worker.js")).worker(flags));

  program
    .command("backup")
    .summary("copy the data of a running siteq up")
    .description("Copy the data folder of a running siteq up, without stopping it. The copy is a data folder too.")
    .argument("<folder>", "a new folder for the copy")
    .option("--data-dir <folder>", "the data folder to copy (default: .siteq)")
    .addHelpText("after", helpFooter(["siteq backup backups/monday", "siteq up --data-dir backups/monday"]))
    .action(async (folder: string, flags: BackupFlags) => (await import("../actions/backup.js")).backup(folder, flags));
}
